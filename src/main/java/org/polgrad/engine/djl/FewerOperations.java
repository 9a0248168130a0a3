package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;

/**
 * Rewrites a scan and its backward pass, once no derivative is left to take, into fewer tensor
 * operations with the same values.
 */
final class FewerOperations implements BinaryOperator<Node> {
  /** A pick of more runs than this is one gather, which is cheaper than joining the runs. */
  private static final int MOST_RUNS = 4;

  private final boolean staysFinite;

  /**
   * The backward variables, and the rewritten nodes that depend on one. Only these run in the
   * backward loop.
   */
  private final Set<Node> backward;

  /** Each operation on given arguments, so that it is computed once. */
  private final Map<List<Object>, Node> computed = new HashMap<>();

  /** Takes whether every gradient is finite, so that a product with zero is zero. */
  private FewerOperations(boolean staysFinite, List<Node> variables) {
    this.backward = new HashSet<>(variables);
    this.staysFinite = staysFinite;
  }

  static Rewriter of(List<Node> roots, List<Node> backwardVariables) {
    Predicate<Node> divides = node -> node.op() == Op.DIV && !node.arg(1).isConstant();
    Set<Op> partial = Set.of(Op.SQRT, Op.LOG, Op.EXP, Op.POW);
    boolean finite =
        Graphs.order(roots).stream().noneMatch(divides.or(node -> partial.contains(node.op())));
    return new Rewriter(new FewerOperations(finite, backwardVariables));
  }

  @Override
  public Node apply(Node original, Node node) {
    return known(regrouped(known(simplified(original, node))));
  }

  /** The node, or an equal one that was met before. */
  private Node known(Node node) {
    if (node.isConstant()) {
      return node.size() > 1
          ? node
          : computed.computeIfAbsent(List.of(node.values()[0]), absent -> node);
    }
    if (node.op().isLeaf() || node.op() == Op.CALL || node.op() == Op.TENSOR) {
      return node;
    }
    Node same = computed.get(key(node));
    if (same == null) {
      Node own = node.with(node.args().stream().map(this::known).toList());
      same = own.op().isLeaf() ? own : computed.computeIfAbsent(key(own), absent -> own);
      if (!Collections.disjoint(backward, same.args())) {
        backward.add(same);
      }
    }
    return same;
  }

  private static List<Object> key(Node node) {
    return List.of(
        node.op(),
        node.size(),
        node.args(),
        node.op() == Op.PICK ? Arrays.toString(node.indices()) : "");
  }

  /**
   * Gathers the terms and the factors that the backward loop does not change, so that they leave
   * it.
   */
  private Node regrouped(Node node) {
    if (!backward.contains(node) || !Set.of(Op.ADD, Op.MUL, Op.NEG).contains(node.op())) {
      return node;
    }
    if (node.op() == Op.NEG) {
      Node product = node.arg(0);
      return product.op() == Op.MUL && fixedPart(product) != null
          ? mul(movingPart(product), neg(requireNonNull(fixedPart(product))))
          : node;
    }
    for (int side = 0; side < 2; side++) {
      Node inner = node.arg(side);
      Node other = node.arg(1 - side);
      Node fixed = inner.op() == node.op() && backward.contains(inner) ? fixedPart(inner) : null;
      if (fixed != null && !backward.contains(other)) {
        return map(node.op(), movingPart(inner), map(node.op(), fixed, other));
      }
      if (fixed != null && node.op() == Op.ADD) {
        return add(regrouped(known(add(movingPart(inner), other))), fixed);
      }
      if (inner.op() == Op.NEG
          && backward.contains(inner)
          && (node.op() == Op.ADD || !backward.contains(other))) {
        return node.op() == Op.ADD ? sub(other, inner.arg(0)) : mul(inner.arg(0), neg(other));
      }
    }
    return node;
  }

  private @Nullable Node fixedPart(Node pair) {
    return pair.args().stream().filter(arg -> !backward.contains(arg)).findFirst().orElse(null);
  }

  private Node movingPart(Node pair) {
    return pair.arg(backward.contains(pair.arg(0)) ? 0 : 1);
  }

  private Node simplified(Node original, Node node) {
    List<Node> args = node.args();
    return switch (node.op()) {
      case LABEL, DETACH -> args.get(0);
      case ADD ->
          isOnlyForGradient(original.args().get(original.args().size() - 1))
              ? fill(args.get(0), node.size())
              : joinedSum(node);
      case PICK -> args.get(0).op() == Op.CONCAT ? fromParts(node) : node;
      // A mask that the forward pass decides is then made for all periods at once.
      case SHARE ->
          staysFinite && !args.get(2).isConstant()
              ? mul(args.get(2), map(Op.SHARE, args.get(0), args.get(1), Nodes.ONE))
              : node;
      case IF ->
          staysFinite && args.get(0).op() == Op.RELU && args.get(2).isAll(0)
              ? mul(args.get(1), less(Nodes.ZERO, args.get(0)))
              : node;
      default -> node;
    };
  }

  /** A multiple of x − detach(x) has a gradient, but its value is zero. */
  private static boolean isOnlyForGradient(Node term) {
    return term.op() == Op.MUL
        ? term.args().stream().anyMatch(FewerOperations::isOnlyForGradient)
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
