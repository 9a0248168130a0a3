package org.polgrad.learn.loop;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Imitation;
import org.polgrad.learn.algorithm.Pathwise;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.learn.calibrate.Calibrator;
import org.polgrad.learn.recovery.Recovery;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.Examples;

/** The one training loop, for every policy, estimator and update rule. */
public final class Trainer {

  private final Trainables trainables;
  private final PolicyModel model;

  private final ResolvedTraining resolved;
  private final Engine engine;
  private final Listener listener;
  private final Calibrator calibrator;
  private final Selection selection;
  private final Counters counters = new Counters();
  private final List<Metrics> curve = new ArrayList<>();
  private final double[] onlineCosts;
  private final double explored;
  private final Start.@Nullable Warm given;
  private final Recovery recovery;
  private CalibratedPhase phase;

  private Trainer(
      ResolvedTraining resolved,
      Engine engine,
      Calibrator calibrator,
      Start start,
      Listener listener) {
    this.resolved = resolved;
    this.trainables = resolved.trainables;
    this.model = trainables.model();
    this.engine = engine;
    this.calibrator = calibrator;
    this.listener = listener;
    selection = new Selection(model, resolved.keepsLast());
    onlineCosts = new double[resolved.paths.online() ? resolved.updates : 0];
    explored = start.explored();
    given = start.warm();
    boolean cuts =
        resolved.paths.window() == null
            && resolved.paths.sample() == null
            && model.problem().objective().risk().isAdditive();
    // An online run cannot leave a period out, so there the first failure is the last.
    int patience = resolved.paths.online() ? 1 : Math.min(Recovery.HOPELESS, resolved.updates);
    recovery =
        new Recovery(
            cuts && !resolved.calibratesOnce(),
            !resolved.calibratesOnce(),
            patience,
            start.expendable());
    TrainingState state = start.state();
    phase =
        state != null
            ? CalibratedPhase.restore(resolved, engine, calibrator, state)
            : CalibratedPhase.first(resolved, engine, calibrator, start, 0, 0);
  }

  public static Trained train(PolicyModel model, Setup setup, Start start, Listener listener) {
    Consumer<RunFailedException> fatal =
        failure -> {
          throw failure;
        };
    return requireNonNull(trainUntilFailure(model, setup, start, listener, fatal));
  }

  /**
   * If it diverges, says so to a consumer, and ends with the best policy so far, if there is one.
   */
  public static @Nullable Trained trainUntilFailure(
      PolicyModel model,
      Setup setup,
      Start start,
      Listener listener,
      Consumer<RunFailedException> failures) {
    TrainingSpec spec = setup.spec();
    boolean fixed = model.weightCount() == 0;
    Algorithm algorithm =
        fixed ? new Pathwise() : spec.estimator().choose(model, setup.scales().jumps()).algorithm();
    Trainables trainables = new Trainables(model, algorithm, start.examples());
    Calibrator calibrator =
        new Calibrator(
            trainables,
            spec.paths(),
            setup.engines().probing(),
            setup.scales(),
            spec.seed(),
            start.earlierUpdates(spec.updates()));
    if (fixed) {

      FrozenPolicy policy = Freezer.freeze(model, model.unitScaling(), new double[0]);
      listener.hear(new Event.Improved(policy, 0));
      return new Trained(policy, 0, 0, 0, List.of(), false, null);
    }
    ResolvedTraining resolved = new ResolvedTraining(trainables, spec, start);
    int done = start.state() == null ? 0 : start.state().ownUpdates();
    if (done > resolved.updates) {
      throw spec.error(
          Text.format(
              "the run has already made %d updates, more than the %d asked for",
              done, resolved.updates),
          "'training.updates' may only be raised.");
    }
    Trainer trainer = new Trainer(resolved, setup.engines().main(), calibrator, start, listener);
    try {
      return trainer.run(start);
    } catch (DivergedException diverged) {
      failures.accept(diverged.failure);
      return trainer.selection.isEmpty() ? null : trainer.result(trainer.selection.leader(), false);
    } finally {
      trainer.phase.close();
    }
  }

  /** A policy that imitates some examples, under default settings. */
  public static FrozenPolicy imitate(
      PolicyModel model, Setup setup, Examples examples, Start.@Nullable Warm from) {
    return train(
            model,
            setup.with(setup.spec().defaultsFor(Imitation.TYPE)),
            new Start(from, examples, null),
            Listener.NONE)
        .policy();
  }

  private Trained run(Start start) {
    // Before any path has warmed up, an average cannot be set beside the later ones. A search keeps
    // its own earlier policy.
    boolean readsTooLow =
        explored > 0 && start.expendable() && model.problem().horizon().isAverage();
    if (start.state() != null) {
      resume(start.state());
    }
    // A policy that was given is a candidate too, so training cannot make it worse.
    else if (resolved.updates == 0 || (start.warm() != null && !readsTooLow)) {
      validate();
    } else if (start.warm() != null) {
      selection.reserve(candidate(phase.validate(0)), phase.objectiveSize);
    }
    while (counters.update < resolved.updates) {
      if (listener.stopsAt(counters.update, resolved.updates)) {
        return stop();
      }
      update();
      listener.hear(
          new Event.Updated(
              ++counters.update,
              resolved.updates,
              counters.steps,
              (double) counters.update / resolved.updates));
      if (resolved.validatesAt(counters.update) && !validate()) {
        return result(selection.leader(), false);
      }
    }
    requireCandidate();
    Selection.Candidate winner =
        selection.winner(
            phase.warmedUp(counters.update).orElse(model.problem()),
            engine,
            phase.calibration.window().periods(),
            counters.steps,
            resolved.seed);
    if (trainables.critic() != null
        && !resolved.keepsLast()
        && model.body().canRescale()
        && PathSource.of(model.problem()).canRedraw()) {
      winner = offset(winner);
    }
    boolean rugged = resolved.ranksOnTraining() && resolved.hasStepUnits() && resolved.updates > 0;
    return result(
        rugged ? RandomRefinement.of(winner, phase, model, resolved.seed) : winner, false);
  }

  private Selection.Candidate offset(Selection.Candidate found) {
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      Controller acting = model.acting(found.scaling());
      EvaluationPaths plan =
          PathSource.of(model.problem())
              .validation(Use.OFFSETS, acting, CalibratedPhase.VALIDATION_STEPS, 0, resolved.seed);
      Evaluator paths = new Evaluator(model.problem(), acting, plan, workspace);
      return Offsets.of(
          found,
          trainables,
          weights -> {
            workspace.setWeights(weights);
            return paths.run().sample();
          });
    }
  }

  private Trained stop() {
    listener.hear(new Event.Checkpoint(this::snapshot, curve));
    selection.offer(candidate(phase.validate(counters.update)));
    requireCandidate();
    return result(selection.leader(), true);
  }

  private void requireCandidate() {
    if (selection.isEmpty()) {
      Map<Node, double[]> weights =
          Parameter.split(trainables.parameters(), phase.workspace.weights());
      Optional<String> fault = requireNonNull(phase.validator).fault(weights, engine.precision());
      throw failure("no policy had a finite cost on validation", fault);
    }
  }

  private Trained result(Selection.Candidate winner, boolean stopped) {
    FrozenPolicy policy =
        selection
            .freeze(winner)
            .withValue(trainables.frozenValue(phase.workspace.weights(), phase.calibration));
    listener.hear(new Event.Improved(policy, winner.update()));
    int windows = trainables.algorithm().windowsPerUpdate(model.weightCount());
    Trained.Online online =
        resolved.paths.online()
            ? new Trained.Online(phase.calibration.window(), phase.paths, windows, onlineCosts)
            : null;
    List<Metrics> rows = List.copyOf(curve);
    return new Trained(
        policy, winner.update(), counters.update, counters.steps, rows, stopped, online);
  }

  private void update() {
    int update = counters.update;
    if (update >= phase.endUpdate) {
      enter(
          calibrator.again(phase.calibration, phase.workspace.weights(), update, resolved.updates),
          update);
    }
    double cost =
        phase.estimator.estimate(
            resolved.key(update),
            update - phase.firstUpdate,
            explored + (1 - explored) * update / resolved.updates);
    double norm = phase.update.norm();
    counters.steps += phase.estimator.steps();
    if (resolved.paths.online()) {
      onlineCosts[update] = cost;
    }
    boolean finite = Double.isFinite(cost) && Double.isFinite(norm);
    counters.spoiltInARow =
        finite && Recovery.isTame(norm, counters.typicalNorm) ? 0 : counters.spoiltInARow + 1;
    counters.skipped += finite ? 0 : 1;
    boolean blameless =
        !finite
            && counters.spoiltInARow >= Recovery.HOPELESS
            && !phase.calibration.unstable()
            && phase.estimator.fault().isPresent();
    switch (recovery.after(
        new Recovery.Health(finite, counters.spoiltInARow, 0, phase.retreats, blameless))) {
      case GO_ON -> {
        counters.add(cost, norm);
        phase.update.apply(update, norm, counters.typicalNorm);
      }
      case SKIP -> {}
      case SHORTEN -> shorten(Double.isFinite(cost));
      case RETREAT -> retreat(update + 1);
      case STOP ->
          throw failure(
              Text.format(
                  "training stopped at update %s after %s non-finite updates in a row",
                  update + 1, counters.spoiltInARow),
              phase.estimator.fault());
    }
  }

  /** Tells a failure of training from one of the files that a listener writes. */
  private static final class DivergedException extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private final RunFailedException failure;

    DivergedException(String message) {
      failure = new RunFailedException(message);
    }
  }

  private static DivergedException failure(String what, Optional<String> fault) {
    String overflow =
        "every value was finite, but the gradient overflowed. Maybe lower 'training.window' or"
            + " 'training.rate'.";
    return new DivergedException(what + ": " + fault.orElse(overflow));
  }

  /**
   * Goes back to the best weights with smaller steps; if there are none or that has failed before,
   * to those that it began with.
   */
  private void retreat(int firstUpdate) {
    Selection.Candidate best =
        selection.isEmpty() || phase.retreats > 0 ? null : selection.leader();
    Start from =
        new Start(
            best == null ? given : new Start.Warm(best.weights(), best.scaling(), null),
            null,
            null);
    phase.close();
    phase =
        CalibratedPhase.first(resolved, engine, calibrator, from, firstUpdate, phase.retreats + 1);

    counters.typicalNorm = 0;
    counters.spoiltInARow = 0;
  }

  /**
   * Where the probes see no explosion, a finite cost with an exploded gradient still quarters the
   * window.
   */
  private void shorten(boolean finiteCost) {
    Window window = phase.calibration.window();
    int update = counters.update + 1;
    Calibration measured =
        calibrator.again(phase.calibration, phase.workspace.weights(), update, resolved.updates);
    if (measured.window().periods() < window.periods()) {
      enter(measured, update);
    } else if (finiteCost && window.periods() >= 4 * Window.SHORTEST) {
      enter(phase.calibration.with(window.shortenedTo(window.periods() / 4)), update);
    }
  }

  private void enter(Calibration calibration, int firstUpdate) {
    double[] weights =
        trainables.rescale(phase.workspace.weights(), phase.calibration, calibration);
    phase.close();
    phase = new CalibratedPhase(resolved, engine, calibration, firstUpdate, phase.retreats);
    phase.workspace.setWeights(weights);
    counters.typicalNorm = 0;
    counters.spoiltInARow = 0;
  }

  /** Returns whether the run is worth going on with. */
  private boolean validate() {
    CostSample sample = phase.validate(counters.update);
    Selection.Candidate candidate = candidate(sample);
    selection.fallBack(candidate.cost());
    boolean best = selection.offer(candidate);
    double rate = counters.update == 0 ? 0 : phase.update.rate(counters.update - 1);
    double error = sample.costs().length < 2 ? Double.NaN : sample.standardError();
    Metrics row = counters.close(model.problem().sign(), sample.estimate(), error, rate);

    curve.add(row);
    if (!selection.isEmpty() && counters.update < resolved.updates) {
      Recovery.Action action =
          recovery.after(
              Recovery.Health.validated(
                  candidate.cost(),
                  selection.leader().cost(),
                  Math.min(phase.objectiveSize, selection.firstSize()),
                  phase.retreats));
      if (action == Recovery.Action.STOP) {
        return false;
      }
      if (action == Recovery.Action.RETREAT) {
        retreat(counters.update);
      }
    }
    listener.hear(new Event.Checkpoint(this::snapshot, curve));
    if (best) {
      listener.hear(new Event.Improved(selection.freeze(candidate), counters.update));
    }
    listener.hear(new Event.Validated(row));
    return true;
  }

  private Selection.Candidate candidate(CostSample validation) {
    double[] weights = trainables.policyPart(phase.workspace.weights());
    if (engine.precision() == Precision.FLOAT32 && !model.isFormula()) {
      Arrays.setAll(weights, i -> (float) weights[i]);
    }
    double cost = (phase.ranker == null ? validation : phase.ranker.run().sample()).estimate();
    return new Selection.Candidate(counters.update, cost, phase.calibration.scaling(), weights);
  }

  private TrainingState snapshot() {
    TrainingState state = new TrainingState();
    counters.save(state);
    phase.save(state);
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
    listener.hear(new Event.Checkpoint(() -> state, curve));
    if (!selection.isEmpty()) {
      listener.hear(
          new Event.Improved(selection.freeze(selection.leader()), selection.leader().update()));
    }
  }
}
