package org.polgrad.solve.linear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A linear program whose variables are made in time order, so that each row reads only recent ones.
 */
final class LinearProgram {
  private static final int MOST_SCALING_PASSES = 30;

  /** Big-M limits and penalties are no guide to the units, so those come from this low quantile. */
  private static final double SMALL = 0.1;

  /** coefficients · x ≤ limit, or = limit for a row that has an unknown for its multiplier. */
  record Row(int[] variables, double[] coefficients, double limit, int multiplier) {
    boolean isEquality() {
      return multiplier >= 0;
    }

    double times(double[] x) {
      double sum = 0;
      for (int i = 0; i < variables.length; i++) {
        sum += coefficients[i] * x[variables[i]];
      }
      return sum;
    }

    /** The size of its terms, which bounds their rounding. */
    double magnitude(double[] x) {
      double sum = Math.abs(limit);
      for (int i = 0; i < variables.length; i++) {
        sum += Math.abs(coefficients[i] * x[variables[i]]);
      }
      return sum;
    }

    void addTo(double[] target, double factor) {
      for (int i = 0; i < variables.length; i++) {
        target[variables[i]] += factor * coefficients[i];
      }
    }

    /** For variables in these units, with 1 as its largest coefficient. */
    Row scaled(double[] units) {
      double[] own = new double[variables.length];
      double largest = 0;
      for (int i = 0; i < own.length; i++) {
        own[i] = coefficients[i] * units[variables[i]];
        largest = Math.max(largest, Math.abs(own[i]));
      }
      for (int i = 0; i < own.length; i++) {
        own[i] /= largest;
      }
      return new Row(variables, own, limit / largest, multiplier);
    }
  }

  final List<Row> rows = new ArrayList<>();
  private final Map<Integer, Double> costs = new HashMap<>();
  private double fixedCost;
  private int unknowns;
  private double[] point = new double[0];

  int variable() {
    return unknowns++;
  }

  /** Requires a value to be at most zero. */
  void atMostZero(Affine value) {
    if (!value.isConstant() && Double.isFinite(value.constant())) {
      rows.add(row(value, -1));
    }
  }

  void zero(Affine value) {
    if (!value.isConstant()) {
      rows.add(row(value, unknowns++));
    }
  }

  void charge(double weight, Affine cost) {
    fixedCost += weight * cost.constant();
    cost.terms()
        .forEach(
            (variable, coefficient) -> costs.merge(variable, weight * coefficient, Double::sum));
  }

  private static Row row(Affine value, int multiplier) {
    return new Row(
        value.terms().keySet().stream().mapToInt(variable -> variable).toArray(),
        value.terms().values().stream().mapToDouble(each -> each).toArray(),
        -value.constant(),
        multiplier);
  }

  /** The cost of each unknown. */
  double[] costs() {
    return IntStream.range(0, unknowns).mapToDouble(i -> costs.getOrDefault(i, 0.0)).toArray();
  }

  /** The variables at the optimum. */
  double[] point() {
    return point;
  }

  /**
   * The least cost, as its dual certifies it: to rounding, never above the true one. Empty if the
   * program is unbounded, infeasible, too wide, or beyond the digits of a double.
   */
  OptionalDouble solve() {
    double[] units = columnUnits();
    double size = small(rows.stream().mapToDouble(row -> row.scaled(units).limit()));
    Arrays.setAll(units, i -> size * units[i]);
    double[] cost = costs();
    double costUnit = small(IntStream.range(0, unknowns).mapToDouble(i -> cost[i] * units[i]));
    Arrays.setAll(cost, i -> cost[i] * units[i] / costUnit);
    List<Row> scaled = rows.stream().map(row -> row.scaled(units)).toList();
    InteriorPointLp.Solution found =
        InteriorPointLp.solve(scaled, cost, fixedCost / costUnit).orElse(null);
    if (found == null) {
      return OptionalDouble.empty();
    }
    point = IntStream.range(0, unknowns).mapToDouble(i -> found.point()[i] * units[i]).toArray();
    return OptionalDouble.of(found.bound() * costUnit);
  }

  static double quantile(DoubleStream values, double level) {
    double[] sizes = values.map(Math::abs).filter(size -> size > 0).sorted().toArray();
    return sizes.length == 0 ? 1 : sizes[(int) (level * sizes.length)];
  }

  private static double small(DoubleStream values) {
    return quantile(values, SMALL);
  }

  /** Units that bring the logarithms of each row's coefficients together (Curtis and Reid 1972). */
  private double[] columnUnits() {
    List<Row> ties = rows.stream().filter(row -> row.variables().length > 1).toList();
    List<double[]> sizes =
        ties.stream()
            .map(
                row ->
                    Arrays.stream(row.coefficients())
                        .map(each -> Math.log(Math.abs(each)))
                        .toArray())
            .toList();
    double[] logs = new double[unknowns];
    double moved = Double.POSITIVE_INFINITY;
    for (int pass = 0; pass < MOST_SCALING_PASSES && moved > 0.3; pass++) {
      double[] misses = new double[unknowns];
      int[] counts = new int[unknowns];
      for (int r = 0; r < ties.size(); r++) {
        int[] variables = ties.get(r).variables();
        double[] own = sizes.get(r);
        double mean = 0;
        for (int i = 0; i < own.length; i++) {
          mean += (own[i] + logs[variables[i]]) / own.length;
        }
        for (int i = 0; i < own.length; i++) {
          misses[variables[i]] += own[i] + logs[variables[i]] - mean;
          counts[variables[i]]++;
        }
      }
      moved = 0;
      for (int i = 0; i < unknowns; i++) {
        double step = misses[i] / Math.max(1, counts[i]);
        logs[i] -= step;
        moved = Math.max(moved, Math.abs(step));
      }
    }
    return Arrays.stream(logs).map(Math::exp).toArray();
  }
}
