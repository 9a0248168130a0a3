package org.polgrad.app.compare;

import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;

/**
 * A policy under limits that have moved a little. Where one has tightened, the decisions are made
 * feasible. Where one has loosened, they move out as far as they would have moved in under the
 * opposite change, so what lay on a limit stays on it.
 */
final class MovedLimits {
  private MovedLimits() {}

  /** Takes the policy in the changed problem's terms, and the problem with the opposite change. */
  static Controller follow(Controller policy, Problem changed, Problem opposite) {
    Rewriter renamed = Rewriter.replacing(Map.of(opposite.time(), changed.time()));
    for (int i = 0; i < changed.states().size(); i++) {
      renamed.replace(opposite.states().get(i).input(), changed.states().get(i).input());
    }
    List<Node> own = policy.decisions();
    List<Node> pushedBack = opposite.feasibleNear(own).stream().map(renamed).toList();
    return policy.deciding(
        changed.feasibleNear(
            IntStream.range(0, own.size())
                .mapToObj(i -> sub(mul(own.get(i), 2), pushedBack.get(i)))
                .toList()));
  }
}
