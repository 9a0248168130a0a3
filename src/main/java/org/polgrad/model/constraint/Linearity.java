package org.polgrad.model.constraint;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.Text;

/** Reads the rows of a constraint off its graph. */
public final class Linearity {
  private static final int MOST_ROWS = 2000;

  private Linearity() {}

  /**
   * The rows of excess ≤ 0, or of excess = 0.
   *
   * @param decisions the inputs that make up the decision vector, in order
   */
  public static List<Row> rows(Node excess, boolean equality, List<Node> decisions, Source source) {
    requireLinear(excess, Set.copyOf(decisions), source);
    if (excess.size() > MOST_ROWS) {
      throw source.error(
          "the constraint has " + excess.size() + " rows", "The limit is " + MOST_ROWS + ".");
    }
    Map<Node, Node> atZero = new HashMap<>();
    decisions.forEach(decision -> atZero.put(decision, zeros(decision.size())));
    Node limits = neg(Rewriter.replacing(atZero).apply(excess));
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < excess.size(); i++) {
      Derivatives slopes =
          new Derivatives(
              List.of(excess),
              List.of(equal(range(0, excess.size()), constant(i))),
              Set.copyOf(decisions));
      Node coefficients = concat(decisions, slopes::of);
      int[] variables = nonZero(coefficients);
      Node own = pick(coefficients, variables);
      if (own.isConstant() && !Arrays.stream(own.values()).allMatch(Double::isFinite)) {
        throw source.error("a coefficient is not finite", "Maybe it divides by zero.");
      }
      rows.add(new Row(variables, own, slice(limits, i, 1), equality, source));
    }
    return rows;
  }

  private static void requireLinear(Node excess, Set<Node> decisions, Source source) {
    Set<Node> varying = Graphs.downstream(List.of(excess), decisions::contains);
    for (Node node : varying) {
      List<Boolean> reads = node.args().stream().map(varying::contains).toList();
      boolean linear =
          switch (node.op()) {
            case INPUT, LABEL, NEG, ADD, SUB, PICK, CONCAT, SUM, DENSE -> true;
            case MUL -> !reads.get(0) || !reads.get(1);
            case DIV, GATHER -> !reads.get(1);
            case IF -> !reads.get(0);
            default -> false;
          };
      String what =
          node.op() == Op.MUL
              ? "decisions are multiplied together"
              : node.op() == Op.DIV
                  ? "it divides by a decision"
                  : "a decision goes through '" + Text.word(node.op()) + "'";
      if (!linear) {
        throw source.error(
            "the constraint is not linear in the decisions: " + what,
            "Maybe split it into linear ones, write a ball as norm(x) <= r, or charge for it in the"
                + " cost.");
      }
    }
  }

  /**
   * The elements that can differ from zero, judged from the graph where they depend on the state.
   */
  private static int[] nonZero(Node coefficients) {
    Map<Node, Node> patterns = new HashMap<>();
    for (Node node : Graphs.order(List.of(coefficients))) {
      List<Node> args = node.args().stream().map(arg -> requireNonNull(patterns.get(arg))).toList();
      Node pattern =
          switch (node.op()) {
            case CONST -> node;
            case PICK, CONCAT, SUM, DENSE, DENSE_BACK, MUL, ADD -> node.with(args);
            case SUB -> add(args.get(0), args.get(1));
            case IF -> add(args.get(1), args.get(2));
            case LABEL, NEG, DIV -> args.get(0);
            default -> Nodes.ONE;
          };
      patterns.put(node, fill(not(not(pattern)), node.size()));
    }
    double[] found = requireNonNull(patterns.get(coefficients)).values();
    return IntStream.range(0, found.length).filter(i -> found[i] != 0).toArray();
  }
}
