package org.polgrad.engine.simd;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/**
 * The elements of each node that some result depends on. The gradient of a network's input, for
 * one, is not needed for features that no decision moves.
 */
final class Demand {
  private final Map<Node, BitSet> needed = new HashMap<>();

  Demand(List<Node> roots) {
    roots.forEach(root -> of(root).set(0, root.size()));
    List<Node> order = Graphs.order(roots);
    for (int i = order.size() - 1; i >= 0; i--) {
      passOn(order.get(i));
    }
  }

  BitSet of(Node node) {
    return needed.computeIfAbsent(node, absent -> new BitSet());
  }

  private void passOn(Node node) {
    BitSet own = of(node);
    int at = 0;
    for (Node arg : own.isEmpty() ? List.<Node>of() : node.args()) {
      BitSet theirs = of(arg);
      if (node.op() == Op.PICK) {
        for (int i = own.nextSetBit(0); i >= 0; i = own.nextSetBit(i + 1)) {
          theirs.set(node.indices()[i]);
        }
      } else if (node.op() == Op.CONCAT) {
        theirs.or(own.get(at, at + arg.size()));
        at += arg.size();
      } else if (node.op().isElementwise() && arg.size() == node.size()) {
        theirs.or(own);
      } else if (node.op() == Op.SUM) {
        for (int i = 0; i < arg.size(); i++) {
          theirs.set(i, theirs.get(i) || own.get(i % node.size()));
        }
      } else {
        theirs.set(0, arg.size());
      }
    }
  }

  /** The places of the needed rows among a node's own, or among those of an operand as large. */
  static int[] only(BitSet rows, int[] places, int size) {
    if (places.length != size || rows.cardinality() == size) {
      return places;
    }
    int[] kept = rows.stream().toArray();
    Arrays.setAll(kept, i -> places[kept[i]]);
    return kept;
  }
}
