package org.polgrad.baseline.linear;

import static org.polgrad.core.graph.Nodes.fill;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Nodes;

/**
 * A linear program whose variables are made in time order, solved by Mehrotra's interior-point
 * method. Each row reads only recent variables, so the Newton system has a narrow profile and the
 * work grows linearly with the periods. A general simplex code does not use that.
 */
final class InteriorPointLp {
  private static final int MOST_ITERATIONS = 200;
  private static final double TOLERANCE = 1e-9;
  private static final double REGULARISATION = 1e-10;
  private static final long MOST_ENTRIES = 30_000_000;

  /** coefficients · x ≤ limit, or = limit for a row that has an unknown for its multiplier. */
  private record Row(int[] variables, double[] coefficients, double limit, int multiplier) {
    double times(double[] x) {
      double sum = 0;
      for (int i = 0; i < variables.length; i++) {
        sum += coefficients[i] * x[variables[i]];
      }
      return sum;
    }

    void addTo(double[] target, double factor) {
      for (int i = 0; i < variables.length; i++) {
        target[variables[i]] += factor * coefficients[i];
      }
    }
  }

  private final List<Row> inequalities = new ArrayList<>();
  private final List<Row> equalities = new ArrayList<>();
  private final Map<Integer, Double> costs = new HashMap<>();
  private double fixedCost;
  private int unknowns;

  /** The lower triangle of the Newton system, each row from its first entry on; then its LDLᵀ. */
  private double[][] profile = new double[0][];

  private double[] point = new double[0];

  int variable() {
    return unknowns++;
  }

  /** Requires a value to be at most zero. */
  void atMostZero(Affine value) {
    if (!value.isConstant() && Double.isFinite(value.constant())) {
      inequalities.add(row(value, -1));
    }
  }

  void zero(Affine value) {
    if (!value.isConstant()) {
      equalities.add(row(value, unknowns++));
    }
  }

  void charge(double weight, Affine cost) {
    fixedCost += weight * cost.constant();
    cost.terms()
        .forEach(
            (variable, coefficient) -> costs.merge(variable, weight * coefficient, Double::sum));
  }

  private static Row row(Affine value, int multiplier) {
    double scale = value.terms().values().stream().mapToDouble(Math::abs).max().orElseThrow();
    return new Row(
        value.terms().keySet().stream().mapToInt(variable -> variable).toArray(),
        value.terms().values().stream().mapToDouble(each -> each / scale).toArray(),
        -value.constant() / scale,
        multiplier);
  }

  /** The variables at the optimum. */
  double[] point() {
    return point;
  }

  /** The least cost; empty if the program is unbounded, infeasible or too wide. */
  OptionalDouble solve() {
    if (!allocate()) {
      return OptionalDouble.empty();
    }
    double costUnit =
        costs.values().stream().mapToDouble(Math::abs).filter(size -> size > 0).average().orElse(1);
    double unit =
        Stream.concat(inequalities.stream(), equalities.stream())
            .mapToDouble(row -> Math.abs(row.limit()))
            .filter(size -> size > 0)
            .average()
            .orElse(1);
    double[] cost = new double[unknowns];
    costs.forEach((variable, value) -> cost[variable] = value / costUnit);
    int m = inequalities.size();
    double[] x = new double[unknowns];
    double[] slack =
        inequalities.stream().mapToDouble(row -> 1 + Math.abs(row.limit() / unit)).toArray();
    double[] dual = fill(Nodes.ONE, m).values().clone();
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      double[] residual = cost.clone();
      double[] infeasible = new double[m];
      for (int i = 0; i < m; i++) {
        inequalities.get(i).addTo(residual, dual[i]);
        infeasible[i] =
            inequalities.get(i).times(x) + slack[i] - inequalities.get(i).limit() / unit;
      }
      for (Row row : equalities) {
        row.addTo(residual, x[row.multiplier()]);
        residual[row.multiplier()] = row.times(x) - row.limit() / unit;
      }
      double value = dot(cost, x);
      double gap = dot(slack, dual);
      if (Math.max(largest(residual), largest(infeasible)) < 1e3 * TOLERANCE
          && gap <= TOLERANCE * (1 + Math.abs(value) + m / 100.0)) {
        point = Arrays.stream(x).map(each -> each * unit).toArray();
        return OptionalDouble.of(fixedCost + value * unit * costUnit);
      }
      factor(slack, dual);
      double[][] guess = direction(residual, infeasible, slack, dual, i -> slack[i] * dual[i]);
      double primal = reach(slack, guess[1]);
      double other = reach(dual, guess[2]);
      IntToDoubleFunction product =
          i -> (slack[i] + primal * guess[1][i]) * (dual[i] + other * guess[2][i]);
      double target = Math.pow(IntStream.range(0, m).mapToDouble(product).sum() / gap, 3) * gap / m;

      IntToDoubleFunction corrected = i -> slack[i] * dual[i] + guess[1][i] * guess[2][i] - target;
      double[][] step = direction(residual, infeasible, slack, dual, corrected);

      double length = 0.99 * Math.min(reach(slack, step[1]), reach(dual, step[2]));
      double[][] all = {x, slack, dual};
      for (int part = 0; part < all.length; part++) {
        for (int i = 0; i < all[part].length; i++) {
          all[part][i] += length * step[part][i];
        }
      }
    }
    return OptionalDouble.empty();
  }

  private boolean allocate() {
    int[] first = IntStream.range(0, unknowns).toArray();
    for (Row row : inequalities) {
      for (int variable : row.variables()) {
        first[variable] = Math.min(first[variable], row.variables()[0]);
      }
    }
    for (Row row : equalities) {
      first[row.multiplier()] = row.variables()[0];
    }
    if (IntStream.range(0, unknowns).mapToLong(i -> i - first[i] + 1).sum() > MOST_ENTRIES) {
      return false;
    }
    profile =
        IntStream.range(0, unknowns)
            .mapToObj(i -> new double[i - first[i] + 1])
            .toArray(double[][]::new);
    return true;
  }

  /** Builds [GᵀDG + ρ, Aᵀ; A, −ρ], which has an LDLᵀ in any order, and factors it in place. */
  private void factor(double[] slack, double[] dual) {
    for (double[] line : profile) {
      Arrays.fill(line, 0);
      line[line.length - 1] = REGULARISATION;
    }
    for (int i = 0; i < slack.length; i++) {
      Row row = inequalities.get(i);
      for (int a = 0; a < row.variables().length; a++) {
        for (int b = 0; b <= a; b++) {
          profile[row.variables()[a]][row.variables()[b] - first(row.variables()[a])] +=
              dual[i] / slack[i] * row.coefficients()[a] * row.coefficients()[b];
        }
      }
    }
    for (Row row : equalities) {
      double[] line = profile[row.multiplier()];
      line[line.length - 1] = -REGULARISATION;
      for (int a = 0; a < row.variables().length; a++) {
        line[row.variables()[a] - first(row.multiplier())] = row.coefficients()[a];
      }
    }
    for (int i = 0; i < unknowns; i++) {
      double[] line = profile[i];
      int from = first(i);
      double before = pivot(i);
      for (int j = from; j <= i; j++) {
        for (int k = Math.max(from, first(j)); k < j; k++) {
          line[j - from] -= line[k - from] * pivot(k) * profile[j][k - first(j)];
        }
        if (j < i) {
          line[j - from] /= pivot(j);
        }
      }
      // Cancellation can leave a pivot with the wrong sign.
      double least = Math.max(REGULARISATION, 1e-15 * Math.abs(before));
      line[i - from] = Math.copySign(Math.max(Math.signum(before) * pivot(i), least), before);
    }
  }

  /** The Newton steps of x, the slacks and the duals. */
  private double[][] direction(
      double[] residual,
      double[] infeasible,
      double[] slack,
      double[] dual,
      IntToDoubleFunction complementarity) {
    double[] step = Arrays.stream(residual).map(each -> -each).toArray();
    for (int i = 0; i < slack.length; i++) {
      inequalities
          .get(i)
          .addTo(step, (complementarity.applyAsDouble(i) - dual[i] * infeasible[i]) / slack[i]);
    }
    for (int i = 0; i < unknowns; i++) {
      for (int j = first(i); j < i; j++) {
        step[i] -= profile[i][j - first(i)] * step[j];
      }
    }
    for (int i = 0; i < unknowns; i++) {
      step[i] /= pivot(i);
    }
    for (int i = unknowns - 1; i >= 0; i--) {
      for (int j = first(i); j < i; j++) {
        step[j] -= profile[i][j - first(i)] * step[i];
      }
    }
    double[] slackStep = new double[slack.length];
    double[] dualStep = new double[slack.length];
    for (int i = 0; i < slack.length; i++) {
      slackStep[i] = -infeasible[i] - inequalities.get(i).times(step);
      dualStep[i] = -(complementarity.applyAsDouble(i) + dual[i] * slackStep[i]) / slack[i];
    }
    return new double[][] {step, slackStep, dualStep};
  }

  private int first(int unknown) {
    return unknown - profile[unknown].length + 1;
  }

  private double pivot(int unknown) {
    return profile[unknown][profile[unknown].length - 1];
  }

  /** How far along a step positive values stay positive, up to the whole step. */
  private static double reach(double[] values, double[] step) {
    double reach = 1;
    for (int i = 0; i < values.length; i++) {
      reach = step[i] < 0 ? Math.min(reach, -values[i] / step[i]) : reach;
    }
    return reach;
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }

  private static double largest(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElse(0);
  }
}
