package org.polgrad.train;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Sample;
import org.polgrad.gradient.Calibration;
import org.polgrad.gradient.Examples;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Method;
import org.polgrad.gradient.Route;
import org.polgrad.optimizer.Clipping;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scaling;
import org.polgrad.simulation.Window;
import org.polgrad.support.BadInputException;
import org.polgrad.support.RunFailedException;

/** The one training loop, for every policy, estimator and update rule. */
public final class Trainer {
  private static final int MOST_SKIPS_IN_A_ROW = 20;

  /** A scaled gradient this long, this many times in a row, has exploded. */
  private static final double EXPLODED_NORM = 1e7;

  private static final int MOST_EXPLOSIONS = 3;
  private static final int SHORTEST_TAMED_WINDOW = 24;

  private final Learner learner;
  private final PolicyModel model;
  private final TrainingSpec spec;
  private final Schedule schedule;
  private final Engine engine;
  private final Listener listener;
  private final Calibrator calibrator;
  private final Selection selection;
  private final Counters counters = new Counters();
  private final List<Metrics> curve = new ArrayList<>();
  private final double[] onlineCosts;
  private Stage stage;

  private Trainer(
      Learner learner,
      TrainingSpec spec,
      Engine engine,
      Calibrator calibrator,
      Start start,
      Listener listener) {
    this.learner = learner;
    this.model = learner.model();
    this.spec = spec;
    this.engine = engine;
    this.calibrator = calibrator;
    this.listener = listener;
    schedule = new Schedule(learner, spec);
    selection = new Selection(model, schedule.keepsLast());
    onlineCosts = new double[spec.online() ? schedule.updates : 0];
    TrainingState state = start.state();
    if (state != null && state.update() > schedule.updates) {
      throw new BadInputException(
          spec.place(),
          "the run has already made "
              + state.update()
              + " updates, more than the "
              + schedule.updates
              + " asked for",
          "'training.updates' may only be raised.");
    }
    stage =
        state != null
            ? Stage.restore(learner, schedule, engine, state)
            : firstStage(learner, schedule, engine, calibrator, start);
  }

  public static Trained train(
      PolicyModel model,
      TrainingSpec spec,
      Engines engines,
      Pilot.Findings pilot,
      Start start,
      Listener listener) {
    boolean fixed = model.weightCount() == 0;
    Learner learner =
        new Learner(
            model,
            fixed
                ? new Route(Method.PATHWISE, Set.of(), Map.of())
                : Route.choose(spec.estimator(), spec.tuning(), spec.place(), model, pilot.jumps()),
            start.examples());
    Calibrator calibrator = new Calibrator(learner, spec, engines.scout(), pilot);
    if (fixed) {
      calibrator.requireFeasible();
      FrozenPolicy policy = Freezer.freeze(model, Scaling.none(model), new double[0]);
      listener.improved(policy, 0);
      return new Trained(policy, 0, 0, 0, List.of(), false, null);
    }
    Trainer trainer = new Trainer(learner, spec, engines.main(), calibrator, start, listener);
    try {
      return trainer.run(start);
    } finally {
      trainer.stage.close();
    }
  }

  private static Stage firstStage(
      Learner learner, Schedule schedule, Engine engine, Calibrator calibrator, Start start) {
    double[] weights = learner.initialWeights(schedule.spec.seed());
    Start.Warm warm = start.warm();
    Scaling given = warm == null ? null : warm.scaling();
    if (warm != null) {
      System.arraycopy(warm.weights(), 0, weights, 0, warm.weights().length);
    }
    int updates = schedule.calibratesOnce() ? 0 : schedule.updates;
    Calibration calibration =
        given == null
            ? calibrator.first(weights, updates)
            : calibrator.warm(weights, given, updates);
    Examples examples = start.examples();
    if (examples != null) {
      calibration =
          calibration.forExamples(
              given != null
                  ? given
                  : examples.scaling(learner.model(), calibration.scaling().decisions()));
    }
    if (given != null) {
      System.arraycopy(
          learner.model().body().rescale(learner.policyPart(weights), given, calibration.scaling()),
          0,
          weights,
          0,
          learner.model().weightCount());
    }
    Stage stage = new Stage(learner, schedule, engine, calibration, 0);
    stage.workspace.setWeights(weights);
    return stage;
  }

  private Trained run(Start start) {
    if (start.state() != null) {
      resume(start.state());
    }
    // A policy that was given is a candidate too, so training cannot make it worse.
    else if (schedule.updates == 0 || start.warm() != null) {
      validate();
    }
    while (counters.update < schedule.updates) {
      if (listener.stopsAt(counters.update, schedule.updates)) {
        return stop();
      }
      update();
      listener.updated(++counters.update, schedule.updates);
      if (schedule.validatesAt(counters.update)) {
        validate();
      }
    }
    requireCandidate();
    Selection.Candidate winner =
        selection.winner(engine, stage.calibration.window().periods(), counters.steps, spec.seed());
    boolean rugged = stage.ranker != null && !schedule.ownUnits && schedule.updates > 0;
    return result(rugged ? Polish.of(winner, stage, model, spec.seed()) : winner, false);
  }

  private Trained stop() {
    listener.checkpoint(this::snapshot, curve);
    selection.offer(candidate(measure(stage.validator)));
    requireCandidate();
    return result(selection.leader(), true);
  }

  private void requireCandidate() {
    if (selection.isEmpty()) {
      throw failure(
          "no policy had a finite cost on validation",
          requireNonNull(stage.validator)
              .fault(
                  Parameter.split(learner.parameters(), stage.workspace.weights()),
                  engine.precision()));
    }
  }

  private Trained result(Selection.Candidate winner, boolean stopped) {
    FrozenPolicy policy = selection.freeze(winner);
    listener.improved(policy, winner.update());
    return new Trained(
        policy,
        winner.update(),
        counters.update,
        counters.steps,
        List.copyOf(curve),
        stopped,
        spec.online()
            ? new Trained.Online(
                stage.calibration.window(),
                stage.paths,
                spec.tuning().measurements(learner.route().method(), model.weightCount()),
                onlineCosts)
            : null);
  }

  private void update() {
    int update = counters.update;
    if (update >= stage.endUpdate) {
      enter(
          calibrator.again(stage.calibration, stage.workspace.weights(), update, schedule.updates),
          update);
    }
    double cost =
        stage.estimator.estimate(
            schedule.key(update), update - stage.firstUpdate, (double) update / schedule.updates);
    double norm = stage.stepper.measure();
    counters.steps += stage.estimator.steps();
    if (spec.online()) {
      onlineCosts[update] = cost;
    }
    counters.explosionsInARow =
        Double.isFinite(cost) && !(norm < EXPLODED_NORM) ? counters.explosionsInARow + 1 : 0;
    if (counters.explosionsInARow >= MOST_EXPLOSIONS && canShorten()) {
      shortenWindow();
    } else if (Double.isFinite(cost) && Double.isFinite(norm)) {
      counters.skipsInARow = 0;
      counters.typicalNorm = Clipping.typical(counters.typicalNorm, norm);
      stage.stepper.step(
          stage.rule.knobs(
              schedule.rate(update, stage.firstUpdate),
              schedule.shortening(norm, counters.typicalNorm)));
      counters.add(cost, norm);
    } else {
      skip();
    }
  }

  /** An online run cannot leave a period out, so there the first failure is the last. */
  private void skip() {
    counters.skipped++;
    if (++counters.skipsInARow
        >= (spec.online() ? 1 : Math.min(MOST_SKIPS_IN_A_ROW, schedule.updates))) {
      throw failure(
          "training stopped at update "
              + (counters.update + 1)
              + " after "
              + counters.skipsInARow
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

  private boolean canShorten() {
    return spec.window() == null
        && spec.sample() == null
        && !schedule.calibratesOnce()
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
        counters.update + 1);
  }

  private void enter(Calibration calibration, int firstUpdate) {
    double[] weights = learner.rescale(stage.workspace.weights(), stage.calibration, calibration);
    stage.close();
    stage = new Stage(learner, schedule, engine, calibration, firstUpdate);
    stage.workspace.setWeights(weights);
    counters.typicalNorm = 0;
    counters.explosionsInARow = 0;
  }

  private void validate() {
    Sample sample = measure(stage.validator);
    Selection.Candidate candidate = candidate(sample);
    boolean best = selection.offer(candidate);
    double rate =
        counters.update == 0
            ? 0
            : schedule.rate(counters.update - 1, stage.firstUpdate)
                * stage.rule.lastShare(stage.stepper);
    Metrics row =
        counters.close(
            model.problem().sign(),
            sample.estimate(),
            sample.costs().length < 2 ? Double.NaN : sample.standardError(),
            rate);
    curve.add(row);
    listener.checkpoint(this::snapshot, curve);
    if (best) {
      listener.improved(selection.freeze(candidate), counters.update);
    }
    listener.validated(row);
  }

  private static Sample measure(@Nullable Evaluator evaluator) {
    return evaluator == null ? Sample.independent(new double[0]) : evaluator.run().sample();
  }

  private Selection.Candidate candidate(Sample validation) {
    double[] weights = learner.policyPart(stage.workspace.weights());
    if (engine.precision() == Precision.FLOAT32 && !model.isFormula()) {
      Arrays.setAll(weights, i -> (float) weights[i]);
    }
    return new Selection.Candidate(
        counters.update,
        (stage.ranker == null ? validation : measure(stage.ranker)).estimate(),
        stage.calibration.scaling(),
        weights);
  }

  private TrainingState snapshot() {
    TrainingState state = new TrainingState();
    counters.save(state);
    stage.save(state);
    selection.save(state);
    state.put("curve", Metrics.flatten(curve));
    state.put("online", Arrays.copyOf(onlineCosts, Math.min(onlineCosts.length, counters.update)));
    return state;
  }

  private void resume(TrainingState state) {
    counters.restore(state);
    selection.restore(state);
    curve.addAll(Metrics.unflatten(state.get("curve")));
    System.arraycopy(
        state.get("online"), 0, onlineCosts, 0, Math.min(onlineCosts.length, counters.update));
    listener.checkpoint(() -> state, curve);
    if (!selection.isEmpty()) {
      listener.improved(selection.freeze(selection.leader()), selection.leader().update());
    }
  }
}
