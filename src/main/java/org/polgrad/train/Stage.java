package org.polgrad.train;

import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.fill;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.data.Dataset;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Plan;
import org.polgrad.expr.Node;
import org.polgrad.gradient.Calibration;
import org.polgrad.gradient.Estimator;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Setup;
import org.polgrad.optimizer.UpdateRule;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.problem.Problem;
import org.polgrad.random.Purpose;
import org.polgrad.simulation.Window;

/** The programs that train under one calibration, and their state on the device. */
final class Stage implements AutoCloseable {
  private static final int VALIDATION_STEPS = 64_000;

  final Calibration calibration;
  final int firstUpdate;
  final int endUpdate;
  final int paths;
  final Workspace workspace;
  final Estimator estimator;
  final UpdateRule rule;
  final Workspace.Stepper stepper;

  /** An online run has none. */
  final @Nullable Evaluator validator;

  /** What ranks policies, where validation does not. */
  final @Nullable Evaluator ranker;

  Stage(
      Learner learner, Schedule schedule, Engine engine, Calibration calibration, int firstUpdate) {
    PolicyModel model = learner.model();
    Problem problem = model.problem();
    TrainingSpec spec = schedule.spec;
    Window window = calibration.window();
    this.calibration = calibration;
    this.firstUpdate = firstUpdate;
    endUpdate =
        schedule.calibratesOnce()
            ? schedule.updates
            : Calibrator.nextUpdate(calibration, firstUpdate, schedule.updates);
    paths = schedule.paths(window);
    workspace = engine.open(learner.parameterNodes());
    List<Parameter> parameters = learner.parameters();
    estimator =
        learner.estimator(
            new Setup(
                model,
                calibration,
                paths,
                spec.tuning(),
                parameters,
                workspace,
                engine.precision()));
    double costUnit =
        calibration.costUnit() * (problem.horizon().isAverage() ? 1 : window.learning());
    rule =
        new UpdateRule(
            schedule.optimizer,
            schedule.stepsize,
            stepUnits(
                learner, schedule, schedule.ownUnits ? new double[] {1} : calibration.stepUnits()),
            schedule.ownUnits ? 1 : costUnit,
            Parameter.join(parameters, Parameter::min),
            Parameter.join(parameters, Parameter::max));
    stepper = workspace.lower(rule.graph());
    List<Node> acting = model.acting(calibration.scaling());
    long key = Purpose.VALIDATION.key(spec.seed(), 0);
    validator =
        spec.online()
            ? null
            : new Evaluator(
                problem,
                acting,
                Plan.validation(problem, acting, VALIDATION_STEPS, 0, key),
                workspace);
    ranker =
        schedule.ranksOnTraining(model) && !spec.online()
            ? new Evaluator(
                problem,
                acting,
                Plan.onData(problem, acting, Dataset.Part.TRAINING, key, null),
                workspace)
            : null;
  }

  /** The critic learns at a network's usual rate, whatever the policy's is. */
  private static double[] stepUnits(Learner learner, Schedule schedule, double[] policyUnits) {
    int policy = learner.model().weightCount();
    int all = learner.parameterNodes().stream().mapToInt(Node::size).sum();
    double criticUnit = schedule.optimizer.defaultRate() / schedule.baseRate;
    return all == policy
        ? policyUnits
        : concat(fill(constant(policyUnits), policy), fill(constant(criticUnit), all - policy))
            .values();
  }

  void save(TrainingState state) {
    state.put("calibration", calibration);
    state.put("stage", firstUpdate);
    state.put("weights", workspace.weights());
    state.put("optimizer", stepper.state());
    List<double[]> memory = estimator.memory();
    for (int i = 0; i < memory.size(); i++) {
      state.put("estimator." + i, memory.get(i));
    }
  }

  static Stage restore(Learner learner, Schedule schedule, Engine engine, TrainingState state) {
    Stage stage =
        new Stage(
            learner,
            schedule,
            engine,
            state.calibration("calibration"),
            (int) state.get("stage")[0]);
    stage.workspace.setWeights(state.get("weights", stage.workspace.weights().length));
    stage.stepper.setState(state.get("optimizer", stage.stepper.state().length));
    List<double[]> memory = stage.estimator.memory();
    for (int i = 0; i < memory.size(); i++) {
      System.arraycopy(
          state.get("estimator." + i, memory.get(i).length),
          0,
          memory.get(i),
          0,
          memory.get(i).length);
    }
    return stage;
  }

  @Override
  public void close() {
    workspace.close();
  }
}
