package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.log;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.List;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.model.problem.Decision;

/**
 * Maps a standardised score smoothly into a decision's box. A score of 0 gives about its centre.
 */
public final class Squash {
  private Squash() {}

  /** Whether no element of the box lacks a bound that another has. */
  public static boolean fits(Decision decision) {
    return Stream.of(decision.min(), decision.max())
        .allMatch(
            bound ->
                bound == null
                    || Graphs.find(Op.CONST, List.of(bound)).stream()
                        .allMatch(part -> finite(part).isAll(1)));
  }

  static Node apply(Decision decision, Node score, Node centre, Node spread) {
    Node min = decision.min();
    Node max = decision.max();
    if (min != null && max != null) {
      Node shift = Nodes.ZERO;
      if (min.isConstant() && max.isConstant()) {
        Node tiny = mul(spread, 1e-3);
        shift = log(div(Nodes.max(sub(centre, min), tiny), Nodes.max(sub(max, centre), tiny)));
      }
      return add(min, mul(sub(max, min), map(Op.SIGMOID, add(score, shift))));
    }
    if (min != null) {
      return add(min, above(score, min.isConstant() ? sub(centre, min) : spread, spread));
    }
    return max != null
        ? sub(max, above(neg(score), max.isConstant() ? sub(max, centre) : spread, spread))
        : add(centre, mul(score, spread));
  }

  /** spread × softplus(score + shift), with the shift that makes a score of 0 give the distance. */
  private static Node above(Node score, Node distance, Node spread) {
    Node ratio = max(div(distance, spread), constant(0.1));
    return mul(
        spread, map(Op.SOFTPLUS, add(score, add(ratio, log(sub(Nodes.ONE, exp(neg(ratio))))))));
  }
}
