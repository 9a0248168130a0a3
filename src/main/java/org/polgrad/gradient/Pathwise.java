package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.mul;

import java.util.List;
import java.util.Set;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Scan;
import org.polgrad.expr.Node;

/** Backpropagates through the policy, the feasibility layer, the transition and the cost. */
public class Pathwise extends WindowEstimator {
  public Pathwise(Setup setup) {
    super(setup, Set.of());
  }

  @Override
  Scan.Loss loss(Node cost, Node terminal) {
    return new Scan.Loss(
        mul(add(cost, weighted(loop.close(exploration.penalty()))), paths.costFactor()),
        terminal,
        List.of());
  }

  @Override
  double advantage(Batch batch) {
    return Double.NaN;
  }
}
