package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.detach;
import static org.polgrad.expr.Nodes.equal;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.not;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.sum;
import static org.polgrad.expr.Nodes.where;

import java.util.List;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;

/**
 * The likelihood-ratio gradient of a long-run average over cycles (Marbach and Tsitsiklis 2001). A
 * decision is weighed by the differential cost until the next visit to the recurrent state. The
 * window's tail lets the cycles that its learning periods began come to their end.
 */
final class Regenerative extends WindowEstimator {
  Regenerative(Setup setup, Route route) {
    super(setup, route.scored());
  }

  @Override
  Scan.Loss loss(Node cost, Node terminal) {
    Node away =
        sum(
            not(
                equal(
                    loop.close(setup.problem().nextState()),
                    constant(setup.calibration().recurrent()))));
    Node later = input("rest of the cycle", 1);
    Node untilReturn = add(detach(sub(cost, average)), where(away, later, Nodes.ZERO));
    Node each =
        add(
            mul(loop.close(exploration.policy.logProbability()), untilReturn),
            loop.close(exploration.penalty()));
    return new Scan.Loss(
        mul(each, paths.costFactor()),
        Nodes.ZERO,
        List.of(new Carry(later, Nodes.ZERO, untilReturn)));
  }

  @Override
  double advantage(Batch batch) {
    return setup.calibration().costUnit();
  }
}
