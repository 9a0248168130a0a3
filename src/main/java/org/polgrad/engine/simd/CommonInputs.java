package org.polgrad.engine.simd;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.dense;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.graph.Nodes.pick;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/**
 * Splits a layer that many items share, so that the inputs common to all of them are multiplied
 * once: W x = W_own x_own + W_common x_common.
 */
final class CommonInputs implements BinaryOperator<Node> {
  /** Some entries of a parameter, which stand in the graph as a parameter of their own. */
  record Part(Node whole, int[] entries) {}

  final Map<Node, Part> parts = new HashMap<>();

  @Override
  public Node apply(Node original, Node node) {
    if (node.op() != Op.DENSE || node.items() == 1 || node.arg(1).op() != Op.PICK) {
      return node;
    }
    int items = node.items();
    int rows = node.size() / items;
    int width = node.arg(1).size() / items;
    int[] sources = node.arg(1).indices();
    boolean[] varies = new boolean[width];
    for (int i = width; i < sources.length; i++) {
      varies[i % width] |= sources[i] != sources[i % width];
    }
    int[] own = IntStream.range(0, width).filter(j -> varies[j]).toArray();
    int[] common = IntStream.range(0, width).filter(j -> !varies[j]).toArray();
    if (own.length == 0 || common.length == 0) {
      return node;
    }
    Node vector = node.arg(1).arg(0);
    Node once =
        dense(
            columns(node.arg(0), width, common),
            rows,
            pick(vector, common.length, j -> sources[common[j]]),
            node.args().size() > 2 ? node.arg(2) : null);
    Node each =
        dense(
            columns(node.arg(0), width, own),
            rows,
            pick(vector, inColumns(items, width, own).map(i -> sources[i]).toArray()),
            null);
    return add(each, pick(once, node.size(), i -> i % rows));
  }

  private Node columns(Node matrix, int width, int[] columns) {
    int[] entries = inColumns(matrix.size() / width, width, columns).toArray();
    if (matrix.isConstant()) {
      return pick(matrix, entries);
    }
    Part part = new Part(matrix, entries);
    for (Map.Entry<Node, Part> known : parts.entrySet()) {
      if (known.getValue().whole() == matrix
          && Arrays.equals(known.getValue().entries(), entries)) {
        return known.getKey();
      }
    }
    Node leaf = param(matrix.name(), entries.length);
    parts.put(leaf, part);
    return leaf;
  }

  private static IntStream inColumns(int rows, int width, int[] columns) {
    return IntStream.range(0, rows * columns.length)
        .map(i -> i / columns.length * width + columns[i % columns.length]);
  }
}
