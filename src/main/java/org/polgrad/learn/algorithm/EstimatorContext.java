package org.polgrad.learn.algorithm;

import java.util.Optional;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Runner;

/** What every estimator is built from. The workspace holds the trainables' parameters. */
public record EstimatorContext(
    Trainables trainables,
    Calibration calibration,
    int paths,
    Workspace workspace,
    Precision precision) {
  public PolicyModel model() {
    return trainables.model();
  }

  Problem problem() {
    return model().problem();
  }

  /** Why a runner's last run was not finite. */
  Optional<String> fault(Runner runner) {
    return runner.fault(Parameter.split(trainables.parameters(), workspace.weights()), precision);
  }
}
