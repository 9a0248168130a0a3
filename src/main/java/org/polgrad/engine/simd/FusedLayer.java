package org.polgrad.engine.simd;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/**
 * A matrix product with what its kernel does on the way: a sum, then a relu or a relu's derivative.
 *
 * @param addend for one item or for all; the bias, if there is one
 * @param gate the relu whose zeros the result takes on
 * @param inner the nodes that need no instruction of their own
 */
record FusedLayer(
    Node product, Node addend, @Nullable Node gate, boolean rectified, List<Node> inner) {

  /**
   * The layer that computes a node, or null.
   *
   * @param isPrivate whether a node is still to be computed, and only its one user reads it
   */
  static @Nullable FusedLayer endingIn(Node node, Predicate<Node> isPrivate) {
    boolean rectified = node.op() == Op.RELU;
    boolean gated =
        node.op() == Op.IF
            && node.arg(0).op() == Op.RELU
            && node.arg(0).size() == node.size()
            && node.arg(2).isAll(0);
    if (!rectified && !gated) {
      return linear(node, isPrivate);
    }
    Node sums = node.arg(rectified ? 0 : 1);
    FusedLayer layer =
        isPrivate.test(sums) && sums.size() == node.size() ? linear(sums, isPrivate) : null;
    return layer == null
        ? null
        : new FusedLayer(
            layer.product,
            layer.addend,
            gated ? node.arg(0) : null,
            rectified,
            List.of(sums, layer.product));
  }

  private static @Nullable FusedLayer linear(Node node, Predicate<Node> isPrivate) {
    if (isProduct(node)) {
      Node bias = node.args().size() > 2 ? node.arg(2) : Nodes.zeros(rows(node));
      return new FusedLayer(node, bias, null, false, List.of());
    }
    for (int side = 0; side < 2 && node.op() == Op.ADD; side++) {
      Node product = node.arg(side);
      Node addend = node.arg(1 - side);
      if (isProduct(product)
          && product.args().size() == 2
          && isPrivate.test(product)
          && addend.size() == product.size()
          && Views.liesInBlocks(addend, rows(product))) {
        return new FusedLayer(product, addend, null, false, List.of(product));
      }
    }
    return null;
  }

  static boolean isProduct(Node node) {
    return node.op() == Op.DENSE || node.op() == Op.DENSE_BACK;
  }

  private static int rows(Node product) {
    return product.size() / product.items();
  }

  /** The input, the addend, and any gate. */
  List<Node> operands() {
    return gate == null ? List.of(product.arg(1), addend) : List.of(product.arg(1), addend, gate);
  }
}
