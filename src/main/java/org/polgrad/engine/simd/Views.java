package org.polgrad.engine.simd;

import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/** Picks and joins own no memory: they are lists of other nodes' rows. */
final class Views {
  private Views() {}

  static boolean isView(Node node) {
    return node.op() == Op.PICK || node.op() == Op.CONCAT;
  }

  /** The node of which this is a slice, or itself. */
  static Node whole(Node node) {
    Node whole = node;
    while (whole.isSlice()) {
      whole = whole.arg(0);
    }
    return whole;
  }

  /** Whether each block of so many elements lies in consecutive rows, as a layer needs them. */
  static boolean liesInBlocks(Node node, int size) {
    if (node.op() != Op.PICK) {
      return !isView(node);
    }
    int[] indices = node.indices();
    for (int i = 1; i < indices.length; i++) {
      if (i % size != 0 && indices[i] != indices[i - 1] + 1) {
        return false;
      }
    }
    return !isView(whole(node.arg(0)));
  }
}
