package org.polgrad.engine;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/** Rewrites that keep every value, for a scan and its backward pass with no derivative to take. */
public final class Simplifications {
  /** A pick of more runs than this is one gather, which is cheaper than joining the runs. */
  private static final int MOST_RUNS = 4;

  private Simplifications() {}

  /** Takes a node, and its copy on simplified arguments. */
  public static Node of(Node original, Node node) {
    return switch (node.op()) {
      case LABEL, DETACH -> node.arg(0);
      case ADD ->
          isOnlyForGradient(original.args().get(original.args().size() - 1))
              ? fill(node.arg(0), node.size())
              : joinedSum(node);
      case PICK -> node.arg(0).op() == Op.CONCAT ? fromParts(node) : node;
      // A guard chooses between a value and the same value without its gradient.
      case IF -> node.arg(1) == node.arg(2) ? fill(node.arg(1), node.size()) : node;
      default -> node;
    };
  }

  /** A multiple of x − detach(x) has a gradient, but its value is zero. */
  private static boolean isOnlyForGradient(Node term) {
    return term.op() == Op.MUL
        ? term.args().stream().anyMatch(Simplifications::isOnlyForGradient)
        : term.op() == Op.SUB && term.arg(1).op() == Op.DETACH && term.arg(1).arg(0) == term.arg(0);
  }

  /**
   * The gradient of a slice is a pick from it and a zero. As a join it can cancel against others.
   */
  private static Node fromParts(Node pick) {
    List<Node> parts = pick.arg(0).args();
    int[] starts = new int[parts.size() + 1];
    IntStream.range(0, parts.size()).forEach(i -> starts[i + 1] = starts[i] + parts.get(i).size());
    int[] indices = pick.indices();

    List<Node> pieces = new ArrayList<>();
    for (int from = 0; from < indices.length; ) {
      int found = Arrays.binarySearch(starts, indices[from]);
      int part = found >= 0 ? found : -found - 2;
      int to = from + 1;
      while (to < indices.length
          && indices[to] >= starts[part]
          && indices[to] < starts[part + 1]
          && (parts.get(part).isConstant() || indices[to] == indices[to - 1] + 1)) {
        to++;
      }
      pieces.add(
          Nodes.pick(
              parts.get(part),
              Arrays.stream(indices, from, to).map(index -> index - starts[part]).toArray()));
      if (pieces.size() > MOST_RUNS) {
        return pick;
      }
      from = to;
    }
    return concat(pieces);
  }

  /** Two joins of which one is zero wherever the other is not are a single join. */
  private static Node joinedSum(Node sum) {
    if (sum.args().stream().anyMatch(arg -> arg.op() != Op.CONCAT || arg.size() != sum.size())) {
      return sum;
    }
    Set<Integer> cuts = new TreeSet<>();
    for (Node join : sum.args()) {
      int at = 0;
      for (Node part : join.args()) {
        at += part.size();
        cuts.add(at);
      }
    }
    List<Node> pieces = new ArrayList<>();
    int from = 0;
    for (int to : cuts) {
      Node one = piece(sum.arg(0), from, to);
      Node other = piece(sum.arg(1), from, to);
      if (!one.isAll(0) && !other.isAll(0)) {
        return sum;
      }
      pieces.add(one.isAll(0) ? other : one);
      from = to;
    }
    return concat(pieces);
  }

  private static Node piece(Node join, int from, int to) {
    Node slice = slice(join, from, to - from);
    return slice.op() == Op.PICK && slice.arg(0).op() == Op.CONCAT ? fromParts(slice) : slice;
  }
}
