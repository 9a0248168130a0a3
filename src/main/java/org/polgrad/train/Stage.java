package org.polgrad.train;

import org.polgrad.engine.Engine;
import org.polgrad.gradient.Estimator;
import org.polgrad.evaluate.Evaluator;
import java.util.List;
import org.polgrad.expr.Node;
import java.util.Objects;
import org.polgrad.policy.Parameter;
import org.polgrad.gradient.Pathwise;
import org.polgrad.evaluate.Plan;
import org.polgrad.policy.PolicyModel;
import org.polgrad.random.Purpose;
import org.polgrad.gradient.Setup;
import org.polgrad.support.Tune;
import org.polgrad.optimizer.UpdateRule;
import org.polgrad.simulation.Window;
import org.polgrad.engine.Workspace;


/** The programs that train under one calibration, and their state on the device. */
final class Stage implements AutoCloseable {
  private static final int STEPS_PER_UPDATE = (int) Tune.get("steps", 6144);
  private static final int LEAST_PATHS = 128;
  private static final int MOST_PATHS = 2048;
  private static final int VALIDATION_STEPS = (int) Tune.get("vsteps", 64_000);

  final Calibration calibration;
  final int firstUpdate;
  final Workspace workspace;
  final Estimator estimator;
  final UpdateRule rule;
  final Workspace.Stepper stepper;
  final Evaluator validator;

  Stage(PolicyModel model, TrainingSpec spec, Engine engine, Calibration calibration, int firstUpdate) {
    this.calibration = calibration;
    this.firstUpdate = firstUpdate;
    Window window = calibration.window();
    workspace = engine.open(model.parameterNodes());
    int paths = Objects.requireNonNullElse(spec.batch(), Math.max(LEAST_PATHS, Math.min(MOST_PATHS, STEPS_PER_UPDATE / window.periods() / LEAST_PATHS * LEAST_PATHS)));
    estimator = new Pathwise(new Setup(model, calibration.scaling(), window, calibration.costUnit(), paths, workspace, engine.precision()));
    List<Parameter> parameters = model.body().parameters();
    boolean ownUnits = Trainer.usesOwnUnits(model, spec);
    double costUnit = calibration.costUnit() * (model.problem().horizon().isAverage() ? 1 : window.learning());
    rule = new UpdateRule(spec.optimizer(), ownUnits ? new double[] {1} : calibration.stepUnits(), ownUnits ? 1 : costUnit, Parameter.join(parameters, Parameter::min), Parameter.join(parameters, Parameter::max));
    stepper = workspace.lower(rule.graph());
    List<Node> acting = model.acting(calibration.scaling());
    validator = new Evaluator(model.problem(), acting, Plan.validation(model.problem(), acting, VALIDATION_STEPS, 0, Purpose.VALIDATION.key(spec.seed(), 0)), workspace);
  }

  @Override public void close() { workspace.close(); }
}
