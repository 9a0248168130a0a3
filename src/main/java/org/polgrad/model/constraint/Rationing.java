package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.Arrays;
import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/**
 * The layer of a packing group. Each row that is overdrawn cuts all its variables by one factor,
 * and the rows take turns as in Sinkhorn's scaling, so that what one row cuts frees room in the
 * others. It takes a fixed number of plain operations, and a feasible point stays where it is.
 */
final class Rationing {
  /** Twice as many gave a transport problem's policy 0.1% more. */
  private static final int SWEEPS = 5;

  private Rationing() {}

  static Node of(Group group, Node point) {
    List<DisjointRows> sets = DisjointRows.of(group);
    Node wanted = group.aboveLow(point);
    Node given = wanted;
    Node[] shares = new Node[sets.size()];
    Arrays.fill(shares, Nodes.ONE);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      // A row judges what the other rows leave, so that it can give back what it cut before.
      Node[] later = new Node[sets.size()];
      later[sets.size() - 1] = Nodes.ONE;
      for (int i = sets.size() - 2; i >= 0; i--) {
        later[i] = mul(later[i + 1], shares[i + 1]);
      }
      given = wanted;
      for (int i = 0; i < sets.size(); i++) {
        shares[i] = sets.get(i).share(mul(given, later[i]));
        given = mul(given, shares[i]);
      }
    }
    // The last rows are met.
    return add(group.low(), DisjointRows.cut(sets.subList(0, sets.size() - 1), given));
  }
}
