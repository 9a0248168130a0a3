package org.polgrad.constraint;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.clip;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.detach;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.exp;
import static org.polgrad.expr.Nodes.extreme;
import static org.polgrad.expr.Nodes.less;
import static org.polgrad.expr.Nodes.log;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.pick;
import static org.polgrad.expr.Nodes.product;
import static org.polgrad.expr.Nodes.slice;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.sum;
import static org.polgrad.expr.Nodes.sumBlocks;
import static org.polgrad.expr.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Op;

/**
 * Variables that rows tie together, and that no row ties to any other. Each group is projected on
 * its own, by the cheapest exact method.
 *
 * @param variables their positions in the decision vector
 * @param rows the equalities first
 * @param bounded whether any of the variables has a bound
 */
public record Group(int[] variables, List<Row> rows, Node low, Node high, boolean bounded) {
  private static final int MOST_VARIABLES = 2000;
  private static final int MOST_COEFFICIENTS = 200_000;
  private static final double FIRST_SLACK = 0.1;

  /** How a group is projected. */
  public enum Kind {
    BUDGET,
    SIMPLEX,
    AFFINE,
    POLYHEDRON
  }

  /** Splits rows into groups. A bound that is missing is an infinite constant. */
  public static List<Group> of(List<Row> rows, List<Node> lows, List<Node> highs) {
    int[] leader = IntStream.range(0, lows.size()).toArray();
    IntUnaryOperator root =
        variable -> {
          int top = variable;
          while (leader[top] != top) {
            top = leader[top];
          }
          return top;
        };
    for (Row row : rows) {
      for (int variable : row.variables()) {
        leader[root.applyAsInt(variable)] = root.applyAsInt(row.variables()[0]);
      }
    }
    List<Group> groups = new ArrayList<>();
    for (List<Row> tied :
        rows.stream()
            .collect(
                Collectors.groupingBy(
                    row -> root.applyAsInt(row.variables()[0]),
                    LinkedHashMap::new,
                    Collectors.toList()))
            .values()) {
      int[] variables =
          tied.stream()
              .flatMapToInt(row -> Arrays.stream(row.variables()))
              .distinct()
              .sorted()
              .toArray();
      if (variables.length > MOST_VARIABLES
          || (long) variables.length * tied.size() > MOST_COEFFICIENTS) {
        throw tied.get(0)
            .source()
            .error(
                "constraints tie "
                    + variables.length
                    + " variables together by "
                    + tied.size()
                    + " rows",
                "The limits are "
                    + MOST_VARIABLES
                    + " variables and "
                    + MOST_COEFFICIENTS
                    + " coefficients.");
      }
      Node low = gathered(lows, variables);
      Node high = gathered(highs, variables);
      List<Row> ordered =
          tied.stream().sorted(Comparator.comparing(row -> !row.equality())).toList();
      groups.add(
          new Group(
              variables,
              ordered,
              low,
              high,
              !low.isAll(-Solver.UNBOUNDED) || !high.isAll(Solver.UNBOUNDED)));
    }
    return groups;
  }

  private static Node gathered(List<Node> bounds, int[] variables) {
    return concat(
        Arrays.stream(variables)
            .mapToObj(bounds::get)
            .map(
                bound ->
                    bound.isConstant()
                        ? clip(bound, constant(-Solver.UNBOUNDED), constant(Solver.UNBOUNDED))
                        : bound)
            .toList());
  }

  public int size() {
    return variables.length;
  }

  public Kind kind() {
    if (!bounded && equalities() == rows.size() && matrix().isConstant()) {
      return Kind.AFFINE;
    }
    return rows.size() > 1 ? Kind.POLYHEDRON : equalities() == 1 ? Kind.SIMPLEX : Kind.BUDGET;
  }

  /** The nearest feasible point, with no gradient. */
  public Node project(Node point) {
    return kind() == Kind.AFFINE ? affine(affine(point)) : solve(point, low, high, false);
  }

  /**
   * The same point with its gradient. Near it the active set is fixed, so the projection is z − K
   * (A z − b), where z holds the active bounds, and elsewhere the point less Aᵀ μ. Gradients reach
   * the point, the bounds, the limits and the coefficients through that formula.
   */
  public Node projectSmoothly(Node point) {
    if (kind() == Kind.AFFINE) {
      return affine(point);
    }
    int n = size();
    int m = rows.size();
    Node solved = solve(point, low, high, true);
    Node side = slice(solved, n, n);
    Node matrix = matrix();
    Node pulled =
        matrix.isConstant()
            ? point
            : sub(
                point, sumBlocks(mul(matrix, pick(slice(solved, 2 * n, m), m * n, i -> i / n)), n));
    Node onFace = where(side, where(less(side, Nodes.ZERO), low, high), pulled);
    Node residual = sub(m == 1 ? sum(mul(matrix, onFace)) : product(matrix, m, onFace), limits());
    Node local =
        sub(
            onFace,
            sumBlocks(
                mul(
                    slice(solved, 2 * n + m, m * n),
                    m == 1 ? residual : pick(residual, m * n, i -> i / n)),
                n));
    return add(slice(solved, 0, n), sub(local, detach(local)));
  }

  Node solve(Node point, Node lower, Node upper, boolean jacobian) {
    return Solver.of(size(), rows.size(), equalities(), jacobian)
        .on(concat(point, lower, upper, matrix(), limits()));
  }

  private Node affine(Node point) {
    double[] entries = matrix().values();
    // Rows of equal length keep the rank from depending on their units.
    double[] lengths =
        IntStream.range(0, rows.size())
            .mapToDouble(
                row ->
                    Math.sqrt(
                        Arrays.stream(entries, row * size(), (row + 1) * size())
                            .map(entry -> entry * entry)
                            .sum()))
            .toArray();
    RealMatrix scaled =
        new Array2DRowRealMatrix(
            IntStream.range(0, rows.size())
                .mapToObj(
                    row ->
                        Arrays.stream(entries, row * size(), (row + 1) * size())
                            .map(entry -> entry / lengths[row])
                            .toArray())
                .toArray(double[][]::new));
    Node inverse =
        constant(
            Arrays.stream(new SingularValueDecomposition(scaled).getSolver().getInverse().getData())
                .flatMapToDouble(Arrays::stream)
                .toArray());
    return sub(
        point,
        product(
            inverse,
            size(),
            div(sub(product(matrix(), rows.size(), point), limits()), constant(lengths))));
  }

  private int equalities() {
    return (int) rows.stream().filter(Row::equality).count();
  }

  /** The coefficients, row by row, over all the group's variables. */
  public Node matrix() {
    return concat(
        rows.stream()
            .map(
                row ->
                    pick(
                        concat(row.coefficients(), Nodes.ZERO),
                        size(),
                        i -> {
                          int position = Arrays.binarySearch(row.variables(), variables[i]);
                          return position < 0 ? row.variables().length : position;
                        }))
            .toList());
  }

  public Node limits() {
    return concat(rows.stream().map(Row::limit).toList());
  }

  /**
   * Whether it is an amount to share out above finite lower bounds, with constant positive weights.
   */
  public boolean isShareable() {
    boolean floored =
        Graphs.find(Op.CONST, List.of(low)).stream()
            .allMatch(
                bound ->
                    Arrays.stream(bound.values()).allMatch(value -> value > -Solver.UNBOUNDED));
    return rows.size() == 1
        && floored
        && matrix().isConstant()
        && Arrays.stream(matrix().values()).allMatch(weight -> weight > 0);
  }

  /**
   * Shares the amount out by a softmax of the scores. A budget keeps one more share as slack.
   *
   * @param typical positive values whose proportions zero scores give
   */
  public Node share(Node scores, Node typical) {
    Node spent = mul(matrix(), typical);
    Node shifted = add(scores, log(div(spent, sum(spent))));
    Node all = kind() == Kind.BUDGET ? concat(shifted, constant(Math.log(FIRST_SLACK))) : shifted;
    Node weights = exp(sub(all, detach(extreme(Op.MAX, all))));
    Node amount = sub(limits(), sum(mul(matrix(), low)));
    return add(low, div(mul(slice(weights, 0, size()), div(amount, sum(weights))), matrix()));
  }
}
