package org.polgrad.solve.linear;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Mehrotra's interior-point method, on a scaled program. The Newton system has a narrow profile, so
 * the work grows linearly with the periods. A general simplex code does not use that.
 */
final class InteriorPointLp {
  private static final int MOST_ITERATIONS = 300;

  /** It ends at the first of these relative errors, or at the second if it no longer gains. */
  private static final double TOLERANCE = 1e-9;

  private static final double LOOSE_TOLERANCE = 1e-5;
  private static final int PATIENCE = 6;
  private static final double REGULARISATION = 1e-10;
  private static final long MOST_ENTRIES = 30_000_000;

  /** A point, a value that no feasible point is below, and how far from optimal both may be. */
  record Solution(double[] point, double bound, double error) {}

  private final LinearProgram.Row[] inequalities;
  private final LinearProgram.Row[] equalities;
  private final double[] cost;
  private final double fixedCost;
  private final ProfileMatrix newton;

  /** The variables, with the equalities' multipliers among them. */
  private final double[] x;

  private final double[] slack;
  private final double[] dual;

  /** For a variable, the Lagrangian's slope; for a multiplier, what its equality misses by. */
  private final double[] residual;

  private final double[] infeasible;

  private InteriorPointLp(
      List<LinearProgram.Row> rows, double[] cost, double fixedCost, ProfileMatrix newton) {
    inequalities = rows.stream().filter(row -> !row.isEquality()).toArray(LinearProgram.Row[]::new);
    equalities =
        rows.stream().filter(LinearProgram.Row::isEquality).toArray(LinearProgram.Row[]::new);
    this.cost = cost;
    this.fixedCost = fixedCost;
    this.newton = newton;
    x = new double[cost.length];
    residual = new double[cost.length];
    infeasible = new double[inequalities.length];
    // It converges from a start that is larger than the solution, with equal products.
    double size = LinearProgram.quantile(rows.stream().mapToDouble(LinearProgram.Row::limit), 0.5);
    double product = size * Math.max(1, Arrays.stream(cost).map(Math::abs).max().orElse(1));
    slack = Stream.of(inequalities).mapToDouble(row -> size + Math.abs(row.limit())).toArray();
    dual = Arrays.stream(slack).map(each -> product / each).toArray();
  }

  static Optional<Solution> solve(List<LinearProgram.Row> rows, double[] cost, double fixedCost) {
    int[] first = IntStream.range(0, cost.length).toArray();
    for (LinearProgram.Row row : rows) {
      for (int unknown : row.isEquality() ? new int[] {row.multiplier()} : row.variables()) {
        first[unknown] = Math.min(first[unknown], row.variables()[0]);
      }
    }
    return IntStream.range(0, first.length).mapToLong(i -> i - first[i] + 1).sum() > MOST_ENTRIES
        ? Optional.empty()
        : new InteriorPointLp(rows, cost, fixedCost, new ProfileMatrix(first)).iterate();
  }

  private Optional<Solution> iterate() {
    Solution best = measure();
    int idle = 0;
    for (int iteration = 0;
        iteration < MOST_ITERATIONS && best.error() > TOLERANCE && idle < PATIENCE;
        iteration++) {
      step();
      Solution now = measure();

      if (Double.isNaN(now.error())) {
        break;
      }
      idle = best.error() < LOOSE_TOLERANCE && now.error() > best.error() / 2 ? idle + 1 : 0;
      best = now.error() < best.error() ? now : best;
    }
    return Optional.of(best).filter(found -> found.error() < LOOSE_TOLERANCE);
  }

  /**
   * Any feasible x costs at least −limits · multipliers + residual · x. The last term is charged in
   * full for a point twice as large as this one, and one unit more.
   */
  private Solution measure() {
    System.arraycopy(cost, 0, residual, 0, cost.length);
    double bound = fixedCost;
    double missed = 0;
    for (int i = 0; i < inequalities.length; i++) {
      LinearProgram.Row row = inequalities[i];
      row.addTo(residual, dual[i]);
      bound -= dual[i] * row.limit();
      double excess = row.times(x) - row.limit();
      infeasible[i] = excess + slack[i];
      missed = Math.max(missed, excess / (1 + row.magnitude(x)));
    }
    for (LinearProgram.Row row : equalities) {
      row.addTo(residual, x[row.multiplier()]);
      bound -= x[row.multiplier()] * row.limit();
    }
    double value = fixedCost;
    double turnover = 1;
    for (int i = 0; i < x.length; i++) {
      double rounding = 4 * Math.ulp(cost[i]);
      bound -= Math.max(0, Math.abs(residual[i]) - rounding) + 2 * Math.abs(residual[i] * x[i]);
      value += cost[i] * x[i];
      turnover += Math.abs(cost[i] * x[i]);
    }
    for (LinearProgram.Row row : equalities) {
      residual[row.multiplier()] = row.times(x) - row.limit();
      missed = Math.max(missed, Math.abs(residual[row.multiplier()]) / (1 + row.magnitude(x)));
    }
    // Terms that cancel leave only so many digits.
    double size = Math.abs(value) + Math.max(1, 1e-4 * turnover);
    return new Solution(x.clone(), bound, Math.max(missed, Math.abs(value - bound) / size));
  }

  private void step() {
    factor();
    double gap = IntStream.range(0, slack.length).mapToDouble(i -> slack[i] * dual[i]).sum();
    double[][] guess = direction(i -> slack[i] * dual[i]);
    double primal = reach(slack, guess[1]);
    double other = reach(dual, guess[2]);
    IntToDoubleFunction product =
        i -> (slack[i] + primal * guess[1][i]) * (dual[i] + other * guess[2][i]);
    double target =
        Math.pow(IntStream.range(0, slack.length).mapToDouble(product).sum() / gap, 3)
            * gap
            / slack.length;
    double[][] step = direction(i -> slack[i] * dual[i] + guess[1][i] * guess[2][i] - target);
    double length = 0.99 * Math.min(reach(slack, step[1]), reach(dual, step[2]));
    double[][] all = {x, slack, dual};
    for (int part = 0; part < all.length; part++) {
      for (int i = 0; i < all[part].length; i++) {
        all[part][i] += length * step[part][i];
      }
    }
  }

  /** Builds and factors [GᵀDG + ρ, Aᵀ; A, −ρ]. */
  private void factor() {
    newton.clear();
    for (int i = 0; i < x.length; i++) {
      // A fixed ρ would hold back a variable that has far to go.
      newton.add(i, i, REGULARISATION / (1 + Math.abs(x[i])));
    }
    for (int i = 0; i < slack.length; i++) {
      int[] variables = inequalities[i].variables();
      double[] coefficients = inequalities[i].coefficients();
      for (int a = 0; a < variables.length; a++) {
        for (int b = 0; b <= a; b++) {
          newton.add(
              variables[a], variables[b], dual[i] / slack[i] * coefficients[a] * coefficients[b]);
        }
      }
    }
    for (LinearProgram.Row row : equalities) {
      newton.add(
          row.multiplier(),
          row.multiplier(),
          -2 * REGULARISATION / (1 + Math.abs(x[row.multiplier()])));
      for (int a = 0; a < row.variables().length; a++) {
        newton.add(row.multiplier(), row.variables()[a], row.coefficients()[a]);
      }
    }
    newton.factor();
  }

  /**
   * The Newton steps of x, the slacks and the duals. A second solve takes out the first's error.
   */
  private double[][] direction(IntToDoubleFunction complementarity) {
    double[] step = new double[x.length];
    double[] slackStep = new double[slack.length];
    double[] dualStep = new double[slack.length];
    for (int i = 0; i < slack.length; i++) {
      slackStep[i] = -infeasible[i];
      dualStep[i] = -(complementarity.applyAsDouble(i) + dual[i] * slackStep[i]) / slack[i];
    }
    for (int pass = 0; pass < 2; pass++) {
      double[] change = remainder(step, dualStep);
      newton.solve(change);
      Arrays.setAll(step, i -> step[i] + change[i]);
      for (int i = 0; i < slack.length; i++) {
        double moved = inequalities[i].times(change);
        slackStep[i] -= moved;
        dualStep[i] += dual[i] / slack[i] * moved;
      }
    }
    return new double[][] {step, slackStep, dualStep};
  }

  /** Minus the residual that these steps would leave. */
  private double[] remainder(double[] step, double[] dualStep) {
    double[] left = Arrays.stream(residual).map(each -> -each).toArray();
    for (int i = 0; i < slack.length; i++) {
      inequalities[i].addTo(left, -dualStep[i]);
    }
    for (LinearProgram.Row row : equalities) {
      row.addTo(left, -step[row.multiplier()]);
      left[row.multiplier()] -= row.times(step);
    }
    return left;
  }

  /** How far along a step positive values stay positive, up to the whole step. */
  private static double reach(double[] values, double[] step) {
    double reach = 1;
    for (int i = 0; i < values.length; i++) {
      reach = step[i] < 0 ? Math.min(reach, -values[i] / step[i]) : reach;
    }
    return reach;
  }
}
