package org.polgrad.baseline.finite;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Solves the infinite-horizon equations of a reachable model, with bounds on the error. */
final class Bellman {
  private static final double TOLERANCE = 1e-9;
  private static final int MOST_SWEEPS = 200_000;

  /** Policy iteration evaluates each policy by this many sweeps (Puterman's modified form). */
  private static final int EVALUATION_SWEEPS = 20;

  /** Staying put this often makes a periodic chain converge, and changes no average. */
  private static final double LAZINESS = 0.1;

  /** The optimum from the start, how far off it may be, and each state's best transition. */
  record Solution(double value, double error, int[] choices) {}

  private final Reachable model;
  private final double discount;
  private final ToDoubleFunction<Transition> cost;
  private final int[] choices;
  private final double[] values;
  private final double[] changes;

  private Bellman(Reachable model, double discount, ToDoubleFunction<Transition> cost) {
    this.model = model;
    this.discount = discount;
    this.cost = cost;
    this.choices = new int[model.codes().length];
    this.values = new double[model.points()];
    this.changes = new double[choices.length];
  }

  /** A discount of 1 means the long-run average, by relative values. */
  static Solution solve(
      Reachable model,
      double discount,
      ToDoubleFunction<Transition> cost,
      boolean policyIteration) {
    Bellman bellman = new Bellman(model, discount, cost);
    Solution solution = bellman.improve();
    double scale = Arrays.stream(bellman.changes).map(Math::abs).average().orElse(0);
    for (int sweep = 0;
        sweep < MOST_SWEEPS
            && solution.error() > TOLERANCE * Math.max(Math.abs(solution.value()), 1e-3 * scale);
        sweep++) {
      for (int i = 0; policyIteration && i < EVALUATION_SWEEPS; i++, sweep++) {
        bellman.sweep(false);
      }
      solution = bellman.improve();
    }
    return solution;
  }

  /** The least and greatest change of a full sweep bound the optimum (Odoni; MacQueen). */
  private Solution improve() {
    sweep(true);
    DoubleSummaryStatistics change = Arrays.stream(changes).summaryStatistics();
    if (discount == 1) {
      return new Solution(
          (change.getMin() + change.getMax()) / 2,
          (change.getMax() - change.getMin()) / 2,
          choices);
    }
    return new Solution(
        model.start().expected(values, 0),
        discount / (1 - discount) * Math.max(-change.getMin(), change.getMax()),
        choices);
  }

  private void sweep(boolean greedy) {
    IntStream states = IntStream.range(0, choices.length);
    (greedy && choices.length > 2000 ? states.parallel() : states)
        .forEach(
            state -> {
              Transition[] row = model.rows()[state];
              double best = quality(row[choices[state]]);
              for (int choice = 0; greedy && row.length > 1 && choice < row.length; choice++) {
                double quality = quality(row[choice]);
                choices[state] = quality < best ? choice : choices[state];
                best = Math.min(best, quality);
              }
              changes[state] = best - values[model.codes()[state]];
            });
    for (int state = 0; state < choices.length; state++) {
      values[model.codes()[state]] +=
          discount < 1 ? changes[state] : (1 - LAZINESS) * (changes[state] - changes[0]);
    }
  }

  private double quality(Transition transition) {
    return cost.applyAsDouble(transition) + discount * transition.expected(values, 0);
  }
}
