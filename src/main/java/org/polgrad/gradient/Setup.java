package org.polgrad.gradient;

import java.util.Map;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Node;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Problem;
import org.polgrad.simulation.Window;

/**
 * What every estimator is built from.
 *
 * @param costUnit how much a period's cost typically varies
 * @param paths the paths per update
 */
public record Setup(
    PolicyModel model,
    Scaling scaling,
    Window window,
    double costUnit,
    int paths,
    Workspace workspace,
    Precision precision) {
  public Problem problem() {
    return model.problem();
  }

  Map<Node, double[]> weights() {
    return Parameter.split(model.body().parameters(), workspace.weights());
  }
}
