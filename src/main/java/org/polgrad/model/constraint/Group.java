package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.log;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Text;

/**
 * Variables that rows tie together, and that no row ties to any other. Each group is projected on
 * its own, by the cheapest method that fits its rows.
 *
 * @param variables their positions in the decision vector
 * @param rows the equalities first
 * @param slacks 1 for the slack of each equality that has one, and 0 for the other variables
 * @param bounded whether any of the variables has a bound
 */
public record Group(
    int[] variables, List<Row> rows, Node low, Node high, Node slacks, boolean bounded, Kind kind) {
  private static final int MOST_VARIABLES = 2000;
  private static final int MOST_COEFFICIENTS = 200_000;
  private static final double FIRST_SLACK = 0.1;

  /** How a group is projected. */
  public enum Kind {
    BUDGET,
    SIMPLEX,
    AFFINE,
    /** Upper limits with constant weights, none negative, on variables that are not negative. */
    PACKING,
    /** The same with equalities, each of which has a slack or is one of the {@link Hubs}. */
    TRANSPORT,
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
    Map<Integer, List<Row>> byRoot = new LinkedHashMap<>();
    for (Row row : rows) {
      byRoot
          .computeIfAbsent(root.applyAsInt(row.variables()[0]), key -> new ArrayList<>())
          .add(row);
    }
    for (List<Row> tied : byRoot.values()) {
      int[] variables =
          tied.stream()
              .flatMapToInt(row -> Arrays.stream(row.variables()))
              .distinct()
              .sorted()
              .toArray();
      if (variables.length > MOST_VARIABLES
          || (long) variables.length * tied.size() > MOST_COEFFICIENTS) {
        String cause = "constraints tie %d variables together by %d rows";
        String limits =
            Text.format(
                "The limits are %d variables and %d coefficients.",
                MOST_VARIABLES, MOST_COEFFICIENTS);
        throw tied.get(0).source().error(Text.format(cause, variables.length, tied.size()), limits);
      }
      Node low = gathered(lows, variables);
      Node high = gathered(highs, variables);
      List<Row> ordered =
          tied.stream()
              .map(Row::positive)
              .sorted(Comparator.comparing(row -> !row.equality()))
              .toList();
      boolean bounded = !low.isAll(-Solver.UNBOUNDED) || !high.isAll(Solver.UNBOUNDED);
      Group general =
          new Group(
              variables,
              ordered,
              low,
              high,
              slacks(variables, ordered, highs),
              bounded,
              Kind.POLYHEDRON);
      groups.add(general.as(general.cheapestKind()));
    }
    return groups;
  }

  private static Node gathered(List<Node> bounds, int[] variables) {
    Node far = constant(Solver.UNBOUNDED);
    UnaryOperator<Node> finite = bound -> bound.isConstant() ? clip(bound, neg(far), far) : bound;
    return concat(Arrays.stream(variables).mapToObj(bounds::get).map(finite).toList());
  }

  public int size() {
    return variables.length;
  }

  private Kind cheapestKind() {
    if (!bounded && equalities() == rows.size() && matrix().isConstant()) {
      return Kind.AFFINE;
    }
    if (rows.size() == 1) {
      return equalities() == 1 ? Kind.SIMPLEX : Kind.BUDGET;
    }
    // Rationing counts from the lower bounds, so one far below zero would cost it its digits.
    List<Row> limits = rows.stream().filter(row -> !Hubs.isHub(row)).toList();
    if (lowestConstant() >= 0
        && limits.stream().allMatch(row -> less(Nodes.ZERO, row.coefficients()).isAll(1))
        && sum(slacks).isAll((double) limits.stream().filter(Row::equality).count())
        && (limits.size() == rows.size() || (low.isAll(0) && Hubs.stages(rows).isPresent()))) {
      return equalities() == 0 ? Kind.PACKING : Kind.TRANSPORT;
    }
    return Kind.POLYHEDRON;
  }

  /**
   * An equality's slack is the last of its variables that stands in no other row and has no upper
   * bound, such as the demand that is not met. It can take up whatever the others leave.
   */
  private static Node slacks(int[] variables, List<Row> rows, List<Node> highs) {
    double[] marks = new double[variables.length];
    for (Row row : rows.stream().filter(each -> each.equality() && !Hubs.isHub(each)).toList()) {
      Arrays.stream(row.variables())
          .filter(
              variable ->
                  rows.stream().noneMatch(other -> !other.equals(row) && other.reads(variable)))
          .filter(variable -> highs.get(variable).isAll(Double.POSITIVE_INFINITY))
          .max()
          .ifPresent(variable -> marks[Arrays.binarySearch(variables, variable)] = 1);
    }
    return constant(marks);
  }

  private Group as(Kind other) {
    return new Group(variables, rows, low, high, slacks, bounded, other);
  }

  /** The same with a layer that gives the nearest point, where its own only comes near it. */
  public Group nearest() {
    return kind == Kind.PACKING || kind == Kind.TRANSPORT ? as(Kind.POLYHEDRON) : this;
  }

  Group within(Node lower, Node upper) {
    return new Group(variables, rows, lower, upper, slacks, bounded, kind);
  }

  /** How far the nearest point of the box lies above the lower bounds. */
  Node aboveLow(Node point) {
    return sub(clip(point, low, high), low);
  }

  /** Where a row's variables stand among the group's. */
  int[] positions(Row row) {
    return Arrays.stream(row.variables())
        .map(variable -> Arrays.binarySearch(variables, variable))
        .toArray();
  }

  /** A feasible point near the given one, with no gradient. */
  public Node project(Node point) {
    return switch (kind) {
      case AFFINE -> affine(affine(point));
      case PACKING, TRANSPORT -> projectSmoothly(point);
      case BUDGET, SIMPLEX, POLYHEDRON -> solve(point, false);
    };
  }

  /** The same point with its gradient. */
  public Node projectSmoothly(Node point) {
    return switch (kind) {
      case AFFINE -> affine(point);
      case PACKING -> Rationing.of(this, point);
      case TRANSPORT -> Transport.of(this, point);
      case BUDGET, SIMPLEX, POLYHEDRON -> solveSmoothly(point);
    };
  }

  /**
   * The nearest point with its gradient. Near it the active set is fixed, so the projection is z −
   * K (A z − b), where z holds the active bounds, and elsewhere the point less Aᵀ μ. Gradients
   * reach the point, the bounds, the limits and the coefficients through that formula.
   */
  private Node solveSmoothly(Node point) {
    int n = size();
    int m = rows.size();
    Node solved = solve(point, true);
    Node side = slice(solved, n, n);
    Node matrix = matrix();
    Node pulled =
        matrix.isConstant()
            ? point
            : sub(
                point, sumBlocks(mul(matrix, pick(slice(solved, 2 * n, m), m * n, i -> i / n)), n));
    Node onFace = where(side, where(less(side, Nodes.ZERO), low, high), pulled);
    Node residual = sub(m == 1 ? sum(mul(matrix, onFace)) : product(matrix, m, onFace), limits());
    Node gains = slice(solved, 2 * n + m, m * n);
    Node repeated = m == 1 ? residual : pick(residual, m * n, i -> i / n);
    Node local = sub(onFace, sumBlocks(mul(gains, repeated), n));

    return add(slice(solved, 0, n), sub(local, detach(local)));
  }

  private Node solve(Node point, boolean jacobian) {
    return Solver.of(size(), rows.size(), equalities(), jacobian)
        .on(concat(point, low, high, matrix(), limits()));
  }

  private Node affine(Node point) {
    double[] entries = matrix().values();
    // Rows of equal length keep the rank from depending on their units.
    double[] lengths = new double[rows.size()];
    double[][] scaled = new double[rows.size()][];
    for (int i = 0; i < scaled.length; i++) {
      double[] row = Arrays.copyOfRange(entries, i * size(), (i + 1) * size());
      lengths[i] = Math.sqrt(Arrays.stream(row).map(entry -> entry * entry).sum());
      scaled[i] = div(constant(row), constant(lengths[i])).values();
    }
    RealMatrix inverse =
        new SingularValueDecomposition(new Array2DRowRealMatrix(scaled)).getSolver().getInverse();
    Node flat = concat(Stream.of(inverse.getData()).map(Nodes::constant).toList());
    Node misses = sub(product(matrix(), rows.size(), point), limits());
    return sub(point, product(flat, size(), div(misses, constant(lengths))));
  }

  private int equalities() {
    return (int) rows.stream().filter(Row::equality).count();
  }

  /** The coefficients, row by row, over all the group's variables. */
  public Node matrix() {
    return concat(rows, this::coefficients);
  }

  private Node coefficients(Row row) {
    IntUnaryOperator found = i -> Arrays.binarySearch(row.variables(), variables[i]);
    int zero = row.variables().length;
    return pick(
        concat(row.coefficients(), Nodes.ZERO), size(), found.andThen(at -> at < 0 ? zero : at));
  }

  public Node limits() {
    return concat(rows, Row::limit);
  }

  /**
   * Whether it is an amount to share out above finite lower bounds, with constant positive weights.
   */
  public boolean isShareable() {
    return rows.size() == 1
        && lowestConstant() > -Solver.UNBOUNDED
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

  /** The least of the constants that the lower bounds are made from. */
  private double lowestConstant() {
    return Graphs.find(Op.CONST, List.of(low)).stream()
        .flatMapToDouble(bound -> Arrays.stream(bound.values()))
        .min()
        .orElse(0);
  }
}
