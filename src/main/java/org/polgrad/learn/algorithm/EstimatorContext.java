package org.polgrad.learn.algorithm;

import java.util.Optional;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Runner;

/**
 * What every estimator is built from. The workspace holds the trainables' parameters.
 *
 * @param opening the progress by which a policy has had its first updates, in all its runs
 */
public record EstimatorContext(
    Trainables trainables,
    Calibration calibration,
    int paths,
    Workspace workspace,
    Precision precision,
    double opening) {
  /** For a run that stands alone. */
  public EstimatorContext(
      Trainables trainables,
      Calibration calibration,
      int paths,
      Workspace workspace,
      Precision precision) {
    this(trainables, calibration, paths, workspace, precision, 0.5);
  }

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
