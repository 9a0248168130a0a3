package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/**
 * The layer of a transport group, in a fixed number of plain operations. Each row that is overdrawn
 * raises a price, which takes the same from each of its variables per unit of weight. The rows take
 * turns, and so come near the Euclidean projection. Cuts in proportion then make the point
 * feasible, and balance any hubs. The slack of each other equality gets what its row has left. A
 * feasible point stays where it is.
 */
final class Transport {
  /** Twice as many gave a policy for ten plants and ten markets 0.15% more. */
  private static final int SWEEPS = 8;

  /** A flow below this share of the mean one counts as none. */
  private static final double NEGLIGIBLE = 1e-4;

  private Transport() {}

  static Node of(Group group, Node point) {
    List<DisjointRows> sets = DisjointRows.of(group);
    List<DisjointRows> hubs =
        Hubs.stages(group.rows()).orElseThrow().stream()
            .map(stage -> new DisjointRows(group, stage))
            .toList();
    Node slacks = group.slacks();
    Node given =
        DisjointRows.cut(sets, priced(group, sets, hubs, mul(group.aboveLow(point), not(slacks))));
    // Going upstream leaves no hub with more than it sends, and going downstream none with less.
    for (int stage = hubs.size() - 1; stage >= 0; stage--) {
      given = hubs.get(stage).balanced(given, 1);
    }
    for (DisjointRows stage : hubs) {
      given = stage.balanced(given, -1);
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
  private static Node priced(
      Group group, List<DisjointRows> limits, List<DisjointRows> hubs, Node wanted) {
    List<DisjointRows> sets = Stream.concat(limits.stream(), hubs.stream()).toList();
    Node[] prices = new Node[sets.size()];
    Arrays.fill(prices, Nodes.ZERO);
    // A hub's step often ends with a flow at exactly zero, where rounding must not decide the next
    // one.
    Node least = hubs.isEmpty() ? Nodes.ZERO : mul(detach(sum(wanted)), NEGLIGIBLE / wanted.size());
    Node net = wanted;
    for (int step = 0; step < SWEEPS * sets.size(); step++) {
      int i = step % sets.size();
      DisjointRows rows = sets.get(i);
      Node free = add(prices[i], div(rows.excess(relu(net)), rows.slopes(less(least, net))));
      Node price = i < limits.size() ? relu(free) : free;
      net = sub(net, rows.charged(sub(price, prices[i])));
      prices[i] = price;
    }
    return hubs.isEmpty() ? relu(net) : min(relu(net), group.aboveLow(group.high()));
  }
}
