package org.polgrad.train;

import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.fill;

import java.util.List;
import java.util.Objects;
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
import org.polgrad.random.Purpose;
import org.polgrad.simulation.Window;

/** The programs that train under one calibration, and their state on the device. */
final class Stage implements AutoCloseable {
  private static final int STEPS_PER_UPDATE = 6144;
  private static final int LONG_WINDOW = 128;
  private static final int LEAST_PATHS = 128;
  private static final int MOST_PATHS = 2048;
  private static final int VALIDATION_STEPS = 64_000;

  final Calibration calibration;
  final int firstUpdate;
  final int endUpdate;
  final Workspace workspace;
  final Estimator estimator;
  final UpdateRule rule;
  final Workspace.Stepper stepper;
  final Evaluator validator;

  Stage(
      Learner learner,
      TrainingSpec spec,
      Engine engine,
      Calibration calibration,
      int firstUpdate,
      int updates) {
    PolicyModel model = learner.model();
    this.endUpdate =
        Trainer.usesOwnUnits(model, spec)
            ? updates
            : Calibrator.nextUpdate(calibration, firstUpdate, updates);
    this.calibration = calibration;
    this.firstUpdate = firstUpdate;
    Window window = calibration.window();
    workspace = engine.open(learner.parameterNodes());
    int paths = Objects.requireNonNullElse(spec.batch(), defaultPaths(window));
    List<Parameter> parameters = learner.parameters();
    estimator =
        learner.estimator(
            new Setup(
                model,
                calibration,
                paths,
                spec.lambda(),
                spec.entropy(),
                parameters,
                workspace,
                engine.precision()));
    boolean ownUnits = Trainer.usesOwnUnits(model, spec);
    double costUnit =
        calibration.costUnit() * (model.problem().horizon().isAverage() ? 1 : window.learning());
    rule =
        new UpdateRule(
            spec.optimizer(),
            stepUnits(learner, spec, ownUnits ? new double[] {1} : calibration.stepUnits()),
            ownUnits ? 1 : costUnit,
            Parameter.join(parameters, Parameter::min),
            Parameter.join(parameters, Parameter::max));
    stepper = workspace.lower(rule.graph());
    List<Node> acting = model.acting(calibration.scaling());
    validator =
        new Evaluator(
            model.problem(),
            acting,
            Plan.validation(
                model.problem(),
                acting,
                VALIDATION_STEPS,
                0,
                Purpose.VALIDATION.key(spec.seed(), 0)),
            workspace);
  }

  /** The critic learns at a network's usual rate, whatever the policy's is. */
  private static double[] stepUnits(Learner learner, TrainingSpec spec, double[] policyUnits) {
    int policy = learner.model().weightCount();
    int all = learner.parameterNodes().stream().mapToInt(Node::size).sum();
    double criticUnit = spec.optimizer().defaultRate() / Trainer.baseRate(learner, spec);
    return all == policy
        ? policyUnits
        : concat(fill(constant(policyUnits), policy), fill(constant(criticUnit), all - policy))
            .values();
  }

  /** Whole tiles, two at least. A long window has enough periods to make up for fewer paths. */
  private static int defaultPaths(Window window) {
    if (window.periods() > LONG_WINDOW) {
      return LEAST_PATHS / 2;
    }
    return Math.max(
        LEAST_PATHS,
        Math.min(MOST_PATHS, STEPS_PER_UPDATE / window.periods() / LEAST_PATHS * LEAST_PATHS));
  }

  @Override
  public void close() {
    workspace.close();
  }
}
