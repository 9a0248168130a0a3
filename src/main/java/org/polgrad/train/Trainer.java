package org.polgrad.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.polgrad.engine.Precision;
import org.polgrad.expr.Node;
import org.polgrad.gradient.Calibration;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Method;
import org.polgrad.gradient.Route;
import org.polgrad.optimizer.Clipping;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.policy.Scaling;
import org.polgrad.random.Purpose;
import org.polgrad.simulation.Window;
import org.polgrad.support.RunFailedException;

/** The one training loop, for every policy, estimator and update rule. */
public final class Trainer {
  private static final int NETWORK_UPDATES = 2000;
  private static final int FORMULA_UPDATES = 600;
  private static final int VALIDATIONS = 20;
  private static final int VALIDATIONS_ON_DATA = 100;
  private static final int MOST_SKIPS_IN_A_ROW = 20;

  /** A scaled gradient this long, this many times in a row, has exploded. */
  private static final double EXPLODED_NORM = 1e7;

  private static final int MOST_EXPLOSIONS = 3;
  private static final int SHORTEST_TAMED_WINDOW = 24;

  /**
   * A fresh optimizer takes full steps in every weight, so the rate rises over this many updates.
   */
  private static final int RAMP = 15;

  /** A formula's few parameters are measured in units that matter, and bear longer steps. */
  private static final double FORMULA_RATE = 5;

  /** Score-function gradients are noisier, and a head that saturates early stops exploring. */
  private static final double SCORE_RATE = 0.3;

  private final Learner learner;
  private final PolicyModel model;
  private final TrainingSpec spec;
  private final Engines engines;
  private final Listener listener;
  private final int updates;
  private final double baseRate;
  private final Calibrator calibrator;
  private final Selection selection;
  private final List<Metrics> curve = new ArrayList<>();

  private Stage stage;
  private int update;
  private long steps;
  private int skipped;
  private int skipsInARow;
  private int explosionsInARow;
  private double typicalNorm;

  private Trainer(
      PolicyModel model,
      TrainingSpec spec,
      Engines engines,
      Pilot.Findings pilot,
      Listener listener) {
    this.learner =
        new Learner(
            model, Route.choose(spec.estimator(), spec.place(), model.problem(), pilot.jumps()));
    this.model = model;
    this.spec = spec;
    this.engines = engines;
    this.listener = listener;
    this.updates =
        Objects.requireNonNullElse(
            spec.updates(),
            model.isFormula() && learner.route().scored().isEmpty()
                ? FORMULA_UPDATES
                : NETWORK_UPDATES);
    baseRate = baseRate(learner, spec);
    selection = new Selection(model);
    calibrator = new Calibrator(learner, spec, engines.scout(), pilot);
    double[] weights = learner.initialWeights(spec.seed());
    stage =
        new Stage(
            learner,
            spec,
            engines.main(),
            calibrator.first(weights, usesOwnUnits(model, spec) ? 0 : updates),
            0,
            updates);
    stage.workspace.setWeights(weights);
  }

  public static Trained train(
      PolicyModel model,
      TrainingSpec spec,
      Engines engines,
      Pilot.Findings pilot,
      Listener listener) {
    long began = System.nanoTime();
    if (model.weightCount() == 0) {
      // Nothing is to be learned, but measuring finds a state with no feasible decision.
      new Calibrator(
              new Learner(model, new Route(Method.PATHWISE, Set.of(), Map.of())),
              spec,
              engines.scout(),
              pilot)
          .first(new double[0], 0);
      FrozenPolicy fixed = Freezer.freeze(model, Scaling.none(model), new double[0]);
      listener.improved(fixed, 0);
      return new Trained(fixed, Double.NaN, 0, 0, 0, List.of());
    }
    Trainer trainer = new Trainer(model, spec, engines, pilot, listener);
    try {
      return trainer.run(began);
    } finally {
      trainer.stage.close();
    }
  }

  /** A formula with a stated rate is stepped as a textbook would: nothing is scaled or ramped. */
  static boolean usesOwnUnits(PolicyModel model, TrainingSpec spec) {
    return model.isFormula() && spec.rate() != null;
  }

  private Trained run(long began) {
    int interval =
        Math.max(
            1,
            updates
                / (model.problem().data() != null
                    ? VALIDATIONS_ON_DATA
                    : updates < 1000 ? VALIDATIONS / 2 : VALIDATIONS));
    if (updates == 0) {
      validate(Double.NaN, Double.NaN, Double.NaN);
    }
    while (update < updates) {
      trainUntil(Math.min(updates, (update / interval + 1) * interval));
    }
    if (selection.isEmpty()) {
      throw failure(
          "no policy had a finite cost on validation",
          stage.validator.fault(weightsByParameter(), engines.main().precision()));
    }
    Selection.Candidate winner =
        selection.winner(engines.main(), stage.calibration.window().periods(), steps, spec.seed());
    FrozenPolicy policy = selection.freeze(winner);
    listener.improved(policy, winner.update());
    return new Trained(
        policy,
        model.problem().sign() * winner.cost(),
        updates,
        steps,
        (System.nanoTime() - began) / 1e9,
        List.copyOf(curve));
  }

  private void trainUntil(int end) {
    double costs = 0;
    double norms = 0;
    double largestNorm = 0;
    int applied = 0;
    for (; update < end; update++) {
      if (update == stage.endUpdate) {
        recalibrate();
      }
      double cost =
          stage.estimator.estimate(
              Purpose.TRAINING.key(spec.seed(), update),
              update - stage.firstUpdate,
              (double) update / updates);
      double norm = stage.stepper.measure();
      steps += stage.estimator.steps();
      explosionsInARow =
          Double.isFinite(cost) && !(norm < EXPLODED_NORM) ? explosionsInARow + 1 : 0;
      if (explosionsInARow >= MOST_EXPLOSIONS && canShorten()) {
        shortenWindow();
      } else if (Double.isFinite(cost) && Double.isFinite(norm)) {
        step(norm);
        costs += cost;
        norms += norm;
        largestNorm = Math.max(largestNorm, norm);
        applied++;
      } else {
        skip();
      }
      listener.updated(update + 1, updates);
    }
    validate(costs / applied, norms / applied, largestNorm);
  }

  private void step(double norm) {
    skipsInARow = 0;
    typicalNorm = Clipping.typical(typicalNorm, norm);
    Double limit = spec.clip();
    double factor =
        limit != null
            ? Clipping.limited(norm, limit)
            : usesOwnUnits(model, spec) ? 1 : Clipping.adaptive(norm, typicalNorm);
    stage.stepper.step(stage.rule.knobs(rate(update), factor));
  }

  /**
   * A step in every weight moves a wide layer's output further, so wide networks take shorter ones.
   */
  static double baseRate(Learner learner, TrainingSpec spec) {
    PolicySpec policy = learner.model().spec();
    double factor =
        switch (policy.type()) {
          case FORMULA, TABLE -> FORMULA_RATE;
          case MLP, SHARED ->
              Math.min(1, 32.0 / policy.hidden().stream().mapToInt(width -> width).max().orElse(1))
                  * (learner.route().scored().isEmpty() ? 1 : SCORE_RATE);
          case LINEAR, BLOCK -> 1;
        };
    return Objects.requireNonNullElse(spec.rate(), spec.optimizer().defaultRate() * factor);
  }

  private double rate(int at) {
    double ramp =
        usesOwnUnits(model, spec)
            ? 1
            : Math.min(1, (at - stage.firstUpdate + 1.0) / Math.min(RAMP, 1 + updates / 10));
    return baseRate * ramp * spec.stepsize().factor(at, updates);
  }

  private void skip() {
    skipped++;
    if (++skipsInARow >= Math.min(MOST_SKIPS_IN_A_ROW, updates)) {
      throw failure(
          "training stopped at update "
              + (update + 1)
              + " after "
              + skipsInARow
              + " non-finite updates in a row",
          stage.estimator.fault());
    }
  }

  private static RunFailedException failure(String what, Optional<String> fault) {
    return new RunFailedException(
        what
            + ": "
            + fault.orElse(
                "every value was finite, but the gradient overflowed. Maybe lower"
                    + " 'training.window', or set 'training.precision: float64'."));
  }

  private void recalibrate() {
    enter(calibrator.again(stage.calibration, stage.workspace.weights(), update, updates), update);
  }

  private boolean canShorten() {
    return spec.window() == null
        && !usesOwnUnits(model, spec)
        && !stage.calibration.unstable()
        && stage.calibration.window().periods() > SHORTEST_TAMED_WINDOW;
  }

  /**
   * Bounded but chaotic dynamics multiply a gradient in every period, so only a shorter window
   * tames it.
   */
  private void shortenWindow() {
    Window window = stage.calibration.window();
    int periods = Math.max(SHORTEST_TAMED_WINDOW, window.periods() / 4);
    enter(
        stage.calibration.with(new Window(periods, periods - periods / 2, true, window.states())),
        update + 1);
  }

  private void enter(Calibration calibration, int firstUpdate) {
    double[] weights = learner.rescale(stage.workspace.weights(), stage.calibration, calibration);
    stage.close();
    stage = new Stage(learner, spec, engines.main(), calibration, firstUpdate, updates);
    stage.workspace.setWeights(weights);
    typicalNorm = 0;
    explosionsInARow = 0;
  }

  private void validate(double trainingCost, double meanNorm, double largestNorm) {
    double sign = model.problem().sign();
    double[] weights = learner.policyPart(stage.workspace.weights());
    if (engines.main().precision() == Precision.FLOAT32 && !model.isFormula()) {
      Arrays.setAll(weights, i -> (float) weights[i]);
    }
    Selection.Candidate candidate =
        new Selection.Candidate(
            update,
            stage.validator.run().sample().estimate(),
            stage.calibration.scaling(),
            weights);
    if (selection.offer(candidate)) {
      listener.improved(selection.freeze(candidate), update);
    }
    Metrics row =
        new Metrics(
            update,
            steps,
            sign * trainingCost,
            sign * candidate.cost(),
            meanNorm,
            largestNorm,
            updates == 0 ? 0 : rate(update - 1),
            skipped);
    curve.add(row);
    listener.validated(row);
  }

  private Map<Node, double[]> weightsByParameter() {
    return Parameter.split(learner.parameters(), stage.workspace.weights());
  }
}
