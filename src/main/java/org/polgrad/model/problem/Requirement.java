package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;

/**
 * A condition on the decisions. A policy meets it whenever any decision can.
 *
 * @param cause what it means when a policy cannot
 * @param excess by how much each element misses it; not positive when met
 * @param magnitude the size of the terms in each element, which bounds their rounding error
 */
public record Requirement(Place place, String cause, Node excess, Node magnitude)
    implements Placed {
  /** A miss of this share of the magnitude is more than rounding. */
  public static final double TOLERANCE = 1e-4;

  /** Not zero where the requirement is missed by more than rounding. */
  public Node broken(Problem problem, Node decisionSpread) {
    Map<Node, Node> typical = new HashMap<>();
    List<Node> spreads = problem.perDecision(decisionSpread);
    for (int i = 0; i < spreads.size(); i++) {
      typical.put(problem.decisions().get(i).input(), spreads.get(i));
    }
    Node scale = add(magnitude, Rewriter.replacing(typical).apply(magnitude));
    return sum(less(mul(scale, TOLERANCE), excess));
  }
}
