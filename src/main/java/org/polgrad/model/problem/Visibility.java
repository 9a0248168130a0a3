package org.polgrad.model.problem;

import java.util.List;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;

/** The look-ahead check: what a feature, a bound or a formula may read. */
public final class Visibility {
  private Visibility() {}

  /**
   * Refuses a value that reads a decision, this period's draws, or data that is not always known.
   */
  public static void require(Node value, Source source, List<Node> decisions, Dataset data) {
    check(value, source, decisions, data);
    for (Node leaf : Graphs.find(Op.DATA, List.of(value))) {
      Dataset.Varying known = data.varying().get(leaf.window().column());
      if (known != null && leaf.window().from() + leaf.size() - 1 > known.least()) {
        throw source.error(
            Text.format(
                "there is a look-ahead: at some times %s is known only up to row %s",
                leaf.window().column(), row(known.least())),
            "A bound or a constraint may read only rows that are always known.");
      }
    }
  }

  /**
   * The same for a policy's value, from which rows that are known only at times are hidden at the
   * others.
   */
  public static Node visible(Node value, Source source, List<Node> decisions, Dataset data) {
    check(value, source, decisions, data);
    return KnownRows.hidden(value, data);
  }

  /** Refuses a limit that reads a hidden state, since the feasible decision would show it. */
  static void requireOpenLimits(Problem problem) {
    for (State state : problem.states().stream().filter(State::hidden).toList()) {
      for (Requirement limit : problem.requirements()) {
        if (Graphs.reads(limit.excess(), state.input())) {
          throw limit.error(
              "this limit reads the hidden state '" + state.name() + "', so a decision would too",
              "Maybe cut the decision's effect in the cost and in 'next' instead, with min( ).");
        }
      }
    }
  }

  private static void check(Node value, Source source, List<Node> decisions, Dataset data) {
    for (Node node : Graphs.order(List.of(value))) {
      if (decisions.contains(node)) {
        throw source.error(
            "the decision '" + node.name() + "' is read before it is made",
            "Maybe use the state here, and tie decisions together under 'constraints'.");
      }
      if (node.op() == Op.NOISE) {
        String draw = node.noise().stream().replaceAll(".*\\.|#.*", "");
        throw source.error(
            "there is a look-ahead: '" + draw + "' is drawn only after the decision",
            "Maybe state it under 'observed' if it is seen first, or keep its last value in a"
                + " state.");
      }
      if (node.op() == Op.DATA) {
        String name = node.window().column();
        int last = node.window().from() + node.size() - 1;
        int known = data.everKnown(name);
        if (last > known) {
          String cause = "it reads %s at row %s, but only rows up to %s are known when deciding";
          String fix =
              "Maybe set 'known: %d' on the column if that is true, or read earlier rows with"
                  + " window(%s, %d, %d).";
          throw source.error(
              "there is a look-ahead: " + Text.format(cause, name, row(last), row(known)),
              Text.format(fix, last, name, known, known + 1));
        }
      }
    }
  }

  static String row(int offset) {
    return offset == 0 ? "t" : Text.format("t%+d", offset);
  }
}
