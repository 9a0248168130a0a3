package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Arrays;
import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/**
 * The layer of a transport group, in a fixed number of plain operations. Each row that is overdrawn
 * raises a price, which takes the same from each of its variables per unit of weight. The rows take
 * turns, and so come near the Euclidean projection. Cuts in proportion then make the point
 * feasible, and the slack of each equality gets what its row has left. A feasible point stays where
 * it is.
 */
final class Transport {
  /** Twice as many gave a policy for ten plants and ten markets 0.15% more. */
  private static final int SWEEPS = 8;

  private Transport() {}

  static Node of(Group group, Node point) {
    List<DisjointRows> sets = DisjointRows.of(group);
    Node slacks = group.slacks();
    Node given =
        priced(sets, mul(sub(clip(point, group.low(), group.high()), group.low()), not(slacks)));
    // A cut breaks no other row.
    for (DisjointRows rows : sets) {
      given = mul(given, rows.share(given));
    }
    Node result = add(group.low(), given);
    for (DisjointRows rows : sets) {
      Node weights = rows.totals(slacks);
      if (!weights.isAll(0)) {
        Node left = div(relu(neg(rows.excess(given))), where(weights, weights, Nodes.ONE));
        result = add(result, mul(slacks, rows.perVariable(left, Nodes.ZERO)));
      }
    }
    return result;
  }

  /** Ascent on the projection's dual, by a Newton step for one set of rows at a time. */
  private static Node priced(List<DisjointRows> sets, Node wanted) {
    Node[] prices = new Node[sets.size()];
    Arrays.fill(prices, Nodes.ZERO);
    Node net = wanted;
    for (int step = 0; step < SWEEPS * sets.size(); step++) {
      int i = step % sets.size();
      DisjointRows rows = sets.get(i);
      Node price =
          relu(add(prices[i], div(rows.excess(relu(net)), rows.slopes(less(Nodes.ZERO, net)))));
      net = sub(net, rows.charged(sub(price, prices[i])));
      prices[i] = price;
    }
    return relu(net);
  }
}
