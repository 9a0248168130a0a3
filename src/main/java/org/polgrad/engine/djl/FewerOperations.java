package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.DistinctNodes;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.engine.Simplifications;

/**
 * Rewrites a scan and its backward pass, once no derivative is left to take, into fewer tensor
 * operations with the same values.
 */
final class FewerOperations implements BinaryOperator<Node> {
  private final boolean staysFinite;

  /**
   * The backward variables, and the rewritten nodes that depend on one. Only these run in the
   * backward loop.
   */
  private final Set<Node> backward;

  private final DistinctNodes distinct = new DistinctNodes(this::follow);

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
    return distinct.of(regrouped(distinct.of(simplified(original, node))));
  }

  private void follow(Node node) {
    if (!Collections.disjoint(backward, node.args())) {
      backward.add(node);
    }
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
        return add(regrouped(distinct.of(add(movingPart(inner), other))), fixed);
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
      // A mask that the forward pass decides is then made for all periods at once.
      case SHARE ->
          staysFinite && !args.get(2).isConstant()
              ? mul(args.get(2), map(Op.SHARE, args.get(0), args.get(1), Nodes.ONE))
              : node;
      case IF ->
          (staysFinite || isBelowTrainedLayer(args.get(1)))
                  && args.get(0).op() == Op.RELU
                  && args.get(2).isAll(0)
              ? mul(args.get(1), less(Nodes.ZERO, args.get(0)))
              : Simplifications.of(original, node);
      default -> Simplifications.of(original, node);
    };
  }

  /**
   * If such a gradient is not finite, neither is the layer's own, and the update is lost anyway.
   */
  private static boolean isBelowTrainedLayer(Node gradient) {
    return gradient.op() == Op.DENSE_BACK && gradient.arg(0).op() == Op.PARAM;
  }
}
