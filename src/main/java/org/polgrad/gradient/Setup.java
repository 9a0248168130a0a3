package org.polgrad.gradient;

import java.util.List;
import java.util.Map;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Node;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.problem.Problem;

/**
 * What every estimator is built from.
 *
 * @param paths the paths per update
 * @param parameters what the workspace holds
 */
public record Setup(
    PolicyModel model,
    Calibration calibration,
    int paths,
    Tuning tuning,
    List<Parameter> parameters,
    Workspace workspace,
    Precision precision) {
  /** For an estimator that neither samples nor has a critic. */
  public Setup(
      PolicyModel model,
      Calibration calibration,
      int paths,
      Workspace workspace,
      Precision precision) {
    this(
        model, calibration, paths, Tuning.DEFAULT, model.body().parameters(), workspace, precision);
  }

  Problem problem() {
    return model.problem();
  }

  Map<Node, double[]> weights() {
    return Parameter.split(parameters, workspace.weights());
  }
}
