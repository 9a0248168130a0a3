package org.polgrad.learn.loop;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.EstimatorContext;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.learn.calibrate.Calibrator;
import org.polgrad.learn.optimizer.WeightUpdate;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.Examples;

/** The programs that train under one calibration, and their state on the device. */
final class CalibratedPhase implements AutoCloseable {
  /** Enough path-periods to rank policies on common draws, and few beside those of training. */
  static final int VALIDATION_STEPS = 64_000;

  private static final String COMPARES = "compares choices";

  final Calibration calibration;
  final int firstUpdate;
  final int endUpdate;
  final int paths;
  private final int batchFactor;
  private final Function<Problem, Evaluator> validatorOn;
  private final boolean isFitted;
  private final boolean compares;

  /** How often the run has gone back from a divergence. */
  final int retreats;

  /** A size for an objective that is near zero. */
  final double objectiveSize;

  final Workspace workspace;
  final Estimator estimator;
  final WeightUpdate update;

  /** An online run has none. */
  final @Nullable Evaluator validator;

  /** What ranks policies, where validation does not. */
  final @Nullable Evaluator ranker;

  CalibratedPhase(
      ResolvedTraining training, Engine engine, Calibration measured, int update, int retreats) {
    this(training, engine, measured, update, retreats, engine.batchFactor());
  }

  private CalibratedPhase(
      ResolvedTraining training,
      Engine engine,
      Calibration calibration,
      int firstUpdate,
      int retreats,
      int batchFactor) {
    Trainables trainables = training.trainables;
    this.retreats = retreats;
    isFitted = trainables.model().spec().isFitted();
    compares = trainables.algorithm().comparesChoices();
    this.batchFactor = batchFactor;
    this.calibration = calibration;
    this.firstUpdate = firstUpdate;
    endUpdate =
        training.calibratesOnce()
            ? training.updates
            : Calibrator.nextUpdate(calibration, firstUpdate, training.updates);
    paths = training.batch(calibration.window(), batchFactor);
    workspace = engine.open(trainables.parameterNodes());
    EstimatorContext context =
        new EstimatorContext(
            trainables, calibration, paths, workspace, engine.precision(), training.opening);
    estimator = trainables.algorithm().estimator(context);
    update =
        estimator.update(
            () -> training.rates.descent(calibration, workspace, firstUpdate, retreats));

    Problem problem = trainables.model().problem();
    objectiveSize =
        calibration.costUnit()
            * (problem.horizon().isAverage() ? 1 : problem.horizon().periodsThatMatter(0.1));
    Controller acting = trainables.model().acting(calibration.scaling());
    PathSource source = PathSource.of(problem);

    validatorOn =
        started ->
            new Evaluator(
                started,
                acting,
                source.validation(Use.LEARNING_CURVE, acting, VALIDATION_STEPS, 0, training.seed),
                workspace);
    validator = training.paths.online() ? null : validatorOn.apply(problem);
    ranker =
        training.ranksOnTraining()
            ? new Evaluator(
                problem,
                acting,
                source.training(Use.LEARNING_CURVE, acting, VALIDATION_STEPS, 0, training.seed),
                workspace)
            : null;
  }

  /**
   * The phase that begins a run, or begins it again, from fresh weights or from those that it was
   * given.
   */
  static CalibratedPhase first(
      ResolvedTraining training,
      Engine engine,
      Calibrator calibrator,
      Start start,
      int update,
      int retreats) {
    Trainables trainables = training.trainables;
    PolicyModel model = trainables.model();
    double[] weights = trainables.initialWeights(training.seed);
    Start.Warm warm = start.warm();
    Scaling given = warm == null ? null : warm.scaling();
    if (warm != null) {
      System.arraycopy(warm.weights(), 0, weights, 0, warm.weights().length);
    }
    int updates = training.calibratesOnce() ? 0 : training.updates;
    Calibration calibration =
        given == null
            ? calibrator.first(weights, update, updates)
            : calibrator.warm(weights, given, update, updates);
    Examples examples = start.examples();
    if (examples != null) {
      Scale decisions = calibration.scaling().decisions();
      calibration =
          calibration.forExamples(given != null ? given : examples.scaling(model, decisions));
    }
    if (given != null) {
      double[] rescaled =
          model.body().rescale(trainables.policyPart(weights), given, calibration.scaling());
      System.arraycopy(rescaled, 0, weights, 0, rescaled.length);
    }
    CalibratedPhase phase = new CalibratedPhase(training, engine, calibration, update, retreats);
    phase.workspace.setWeights(
        trainables.withValue(weights, warm == null ? null : warm.value(), calibration));
    return phase;
  }

  /**
   * The problem to validate on after an update. From a cold start, an average that settles slowly
   * would read far too low.
   */
  Optional<Problem> warmedUp(int done) {
    return done > firstUpdate ? estimator.warmedUp() : Optional.empty();
  }

  /** Takes the updates that are done. An online run has no validation. */
  CostSample validate(int done) {
    if (validator == null) {
      return CostSample.independent(new double[0]);
    }
    return warmedUp(done).map(validatorOn).orElse(validator).run().sample();
  }

  void save(TrainingState state) {
    state.put("calibration", calibration);
    state.put("stage", firstUpdate);
    if (isFitted) {
      state.put(TrainingState.FITTED, 1);
    }
    if (compares) {
      state.put(COMPARES, 1);
    }
    if (retreats > 0) {
      state.put("retreats", retreats);
    }
    if (batchFactor > 1) {
      state.put("batch factor", batchFactor);
    }
    state.put("weights", workspace.weights());
    state.put("optimizer", update.state());
    List<double[]> memory = estimator.memory();
    for (int i = 0; i < memory.size(); i++) {
      state.put("estimator." + i, memory.get(i));
    }
  }

  static CalibratedPhase restore(
      ResolvedTraining training, Engine engine, Calibrator calibrator, TrainingState state) {
    // Two names of head credit once stood for other estimators. Of their runs, the policy goes on.
    if (training.trainables.algorithm().comparesChoices() && !state.has(COMPARES)) {
      double[] policy = training.trainables.policyPart(state.get("weights"));
      Start.Warm warm = new Start.Warm(policy, state.calibration("calibration").scaling(), null);
      return first(
          training, engine, calibrator, new Start(warm, null, null), state.ownUpdates(), 0);
    }
    CalibratedPhase phase =
        new CalibratedPhase(
            training,
            engine,
            state.calibration("calibration"),
            (int) state.get("stage")[0],
            state.has("retreats") ? (int) state.get("retreats", 1)[0] : 0,
            state.has("batch factor") ? (int) state.get("batch factor", 1)[0] : 1);
    phase.workspace.setWeights(state.get("weights", phase.workspace.weights().length));
    phase.update.setState(state.get("optimizer", phase.update.state().length));
    List<double[]> memory = phase.estimator.memory();
    for (int i = 0; i < memory.size(); i++) {
      System.arraycopy(
          state.get("estimator." + i, memory.get(i).length),
          0,
          memory.get(i),
          0,
          memory.get(i).length);
    }
    return phase;
  }

  @Override
  public void close() {
    workspace.close();
  }
}
