package org.polgrad.core.graph;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps one node for each operation on given arguments, so that it is computed once. */
public final class DistinctNodes {
  private record Key(Node node) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && node.isLike(key.node)
          && node.args().equals(key.node.args());
    }

    @Override
    public int hashCode() {
      return 31 * node.likeHash() + node.args().hashCode();
    }
  }

  private final Map<Key, Node> met = new HashMap<>();
  private final Consumer<Node> onFirst;

  /** The listener hears of each operation when it is first met, after its arguments. */
  public DistinctNodes(Consumer<Node> onFirst) {
    this.onFirst = onFirst;
  }

  /** The node, or an equal one that was met before. Draws of one stream are equal. */
  public Node of(Node node) {
    if (node.isConstant() || node.op() == Op.NOISE) {
      return met.computeIfAbsent(new Key(node), Key::node);
    }
    if (node.op().isLeaf() || node.op() == Op.CALL || node.op() == Op.TENSOR) {
      return node;
    }
    Node same = met.get(new Key(node));
    if (same == null) {
      Node own = node.with(node.args().stream().map(this::of).toList());
      same = own.op().isLeaf() ? own : met.computeIfAbsent(new Key(own), Key::node);
      onFirst.accept(same);
    }
    return same;
  }
}
