package org.polgrad.core.graph;

import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Rewrites a graph so that backpropagation never multiplies a zero by an infinity or a NaN. It
 * works on the graph, so that every engine gets the same gradients. Values do not change.
 */
public final class Guards {
  /**
   * With the partial operations, those whose derivative reads a value, and so turns a zero adjoint
   * into NaN.
   */
  private static final Set<Op> READS_VALUES =
      Set.of(Op.MUL, Op.DIV, Op.SIN, Op.COS, Op.TANH, Op.SIGMOID, Op.SOFTPLUS);

  private Guards() {}

  /** A rewriter for these roots. */
  public static Rewriter of(Collection<Node> roots) {
    Set<Node> suspect = Graphs.downstream(roots, Guards::canBeNonFinite);
    List<Node> branches = new ArrayList<>();
    for (Node choice : Graphs.find(Op.IF, roots)) {
      branches.addAll(choice.args().subList(1, 3));
    }
    suspect.retainAll(new HashSet<>(Graphs.order(branches)));
    return new Rewriter((original, copy) -> guard(copy, suspect.contains(original)));
  }

  private static Node guard(Node node, boolean suspect) {
    List<Node> args = new ArrayList<>(node.args());
    // A root has an infinite slope at zero; zero is taken instead, as for relu.
    if (node.op() == Op.SQRT || node.op() == Op.POW) {
      args.set(0, gate(node.arg(0), node.arg(0)));
    }
    if (suspect
        && (READS_VALUES.contains(node.op())
            || (node.op().isPartial() && node.op().passesGradient(0)))) {
      Node usable = finite(node);
      args.replaceAll(arg -> gate(usable, arg));
    }
    return node.with(args);
  }

  /** The value itself, with a gradient only where the gate is open. */
  private static Node gate(Node open, Node value) {
    return value.isConstant() ? value : where(open, value, detach(value));
  }

  private static boolean canBeNonFinite(Node node) {
    return node.op().isPartial()
        || (node.op() == Op.DIV && (!node.arg(1).isConstant() || !not(node.arg(1)).isAll(0)))
        || (node.isConstant() && !Arrays.stream(node.values()).allMatch(Double::isFinite));
  }
}
