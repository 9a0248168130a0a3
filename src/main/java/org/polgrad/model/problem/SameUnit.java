package org.polgrad.model.problem;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.data.SeriesSizes;

/**
 * Finds the values that are in the unit of a data column. What is added, compared or carried from
 * one period to the next shares its unit, and a product keeps that of the factor that is an amount.
 */
public final class SameUnit {
  private static final Set<Op> KEEPS =
      Set.of(
          Op.LABEL, Op.DETACH, Op.NEG, Op.ABS, Op.RELU, Op.FLOOR, Op.ROUND, Op.PICK, Op.SUM, Op.ADD,
          Op.SUB, Op.MIN, Op.MAX, Op.CONCAT);

  /** A union-find forest over nodes, and over the names of columns. */
  private final Map<Object, Object> parents = new HashMap<>();

  private SameUnit() {}

  /**
   * The sizes of a panel's series, by the first column that changes and is in the unit of a
   * decision.
   */
  static @Nullable SeriesSizes sizes(Problem problem, Dataset data, Panel panel) {
    for (Map.Entry<String, double[]> column : data.columns().entrySet()) {
      Set<String> names = new SameUnit().namesLike(column.getKey(), problem, data);
      if (!panel.isFixed(column.getValue())
          && problem.decisions().stream().anyMatch(each -> names.contains(each.name()))) {
        return SeriesSizes.of(panel, column.getKey(), column.getValue(), names);
      }
    }
    return null;
  }

  private Set<String> namesLike(String column, Problem problem, Dataset data) {
    List<Node> roots = new ArrayList<>(terms(problem.cost()));
    roots.addAll(terms(problem.terminal()));
    problem.requirements().forEach(each -> roots.add(each.excess()));
    problem.states().forEach(state -> roots.add(state.next()));
    problem.states().stream()
        .filter(state -> !state.next().isConstant())
        .forEach(state -> unite(state.input(), state.next()));
    // A choice, or a number between 0 and 1, is no amount.
    Predicate<Decision> large = each -> Arrays.stream(each.fixedMax()).anyMatch(max -> max > 1);
    List<Decision> amounts =
        problem.decisions().stream().filter(large.and(each -> !each.isCategorical())).toList();
    Set<Node> moved =
        Graphs.downstream(
            roots,
            node ->
                (node.op() == Op.DATA && node.window().column().equals(column))
                    || amounts.stream().anyMatch(each -> each.input() == node)
                    || problem.states().stream().anyMatch(state -> state.input() == node));
    for (Node node : Graphs.order(roots)) {
      List<Node> args = node.args();
      if (node.op() == Op.DATA) {
        unite(node, node.window().column());
      } else if (node.op() == Op.LT || node.op() == Op.LE || node.op() == Op.EQ) {
        if (args.stream().noneMatch(Node::isConstant)) {
          unite(args.get(0), args.get(1));
        }
      } else {
        List<Node> same =
            KEEPS.contains(node.op())
                ? args
                : switch (node.op()) {
                  case IF -> args.subList(1, 3);
                  case DIV -> args.subList(0, moved.contains(args.get(1)) ? 0 : 1);
                  case MUL ->
                      args.stream().allMatch(moved::contains)
                          ? List.<Node>of()
                          : args.stream().filter(moved::contains).toList();
                  case GATHER, POISSON, BINOMIAL -> args.subList(0, 1);
                  default -> List.<Node>of();
                };
        same.stream().filter(arg -> !arg.isConstant()).forEach(arg -> unite(node, arg));
      }
    }
    Map<String, Object> named = new HashMap<>();
    data.columns().keySet().forEach(name -> named.put(name, name));
    problem.states().forEach(state -> named.put(state.name(), state.input()));
    amounts.forEach(each -> named.put(each.name(), each.input()));
    named.values().removeIf(each -> !root(each).equals(root(column)));
    return Set.copyOf(named.keySet());
  }

  /** The terms of a cost are all money, which says nothing of the amounts in them. */
  private static List<Node> terms(Node cost) {
    return Set.of(Op.LABEL, Op.ADD, Op.SUB, Op.NEG).contains(cost.op())
        ? cost.args().stream().flatMap(arg -> terms(arg).stream()).toList()
        : List.of(cost);
  }

  private Object root(Object member) {
    Object root = member;
    while (parents.containsKey(root)) {
      root = parents.get(root);
    }
    return requireNonNull(root);
  }

  private void unite(Object one, Object other) {
    if (!root(one).equals(root(other))) {
      parents.put(root(one), root(other));
    }
  }

  /** A value with each part that is in the unit divided by a size. */
  public static Node relative(Node value, Set<String> names, Node size) {
    if (value.op() == Op.CONCAT || value.op() == Op.LABEL) {
      return concat(value.args(), part -> relative(part, names, size));
    }
    Map<Node, Double> powers = new HashMap<>();
    for (Node node : Graphs.order(List.of(value))) {
      double[] args =
          node.args().stream().mapToDouble(arg -> requireNonNull(powers.get(arg))).toArray();
      powers.put(
          node,
          KEEPS.contains(node.op())
              ? Arrays.stream(args).max().orElse(0)
              : switch (node.op()) {
                case DATA -> names.contains(node.window().column()) ? 1.0 : 0.0;
                case INPUT -> names.contains(node.name()) ? 1.0 : 0.0;
                case IF -> Math.max(args[1], args[2]);
                case GATHER -> args[0];
                case MUL, DENSE -> args[0] + args[1];
                case DIV -> args[0] - args[1];
                case SQRT -> args[0] / 2;
                case POW -> node.arg(1).isConstant() ? args[0] * node.arg(1).values()[0] : 0.0;
                default -> 0.0;
              });
    }
    double power = requireNonNull(powers.get(value));
    return power == 0 ? value : div(value, power == 1 ? size : map(Op.POW, size, constant(power)));
  }

  /** For each element of a proposal, the size if its decision is in the unit, and otherwise 1. */
  public static Node perProposal(Problem problem, Set<String> names, Node size) {
    return concat(
        problem.decisions(),
        each -> fill(names.contains(each.name()) ? size : Nodes.ONE, each.width()));
  }
}
