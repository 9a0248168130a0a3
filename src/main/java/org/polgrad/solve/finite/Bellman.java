package org.polgrad.solve.finite;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Solves the infinite-horizon equations of a reachable model, with bounds on the error. */
final class Bellman {
  private static final int MOST_SWEEPS = 200_000;

  /**
   * Policy iteration evaluates each policy by so many sweeps, more as it goes on (Puterman's
   * modified form).
   */
  private static final int LEAST_EVALUATIONS = 20;

  private static final int MOST_EVALUATIONS = 200;

  /** Staying put this often makes a periodic chain converge, and changes no average. */
  private static final double LAZINESS = 0.1;

  /** Averages that differ between states obey their equation once it misses by this share. */
  private static final double BALANCED = 1e-11;

  /** Fetching a transition takes as long as this many of its multiplications. */
  private static final int OVERHEAD = 30;

  private static final int LEAST_PARALLEL = 2000;

  /** The optimum from the start, how far off it may be, and each state's best transition. */
  record Solution(double value, double error, int[] choices) {}

  private final Reachable model;
  private final double discount;
  private final double[][] costs;
  private final int[] choices;
  private final double[] values;
  private final double[] changes;
  private final double[] expected;
  private double multiplications;

  private Bellman(Reachable model, double discount, ToDoubleFunction<Transition> cost) {
    this.model = model;
    this.discount = discount;
    costs =
        Stream.of(model.rows())
            .map(row -> Stream.of(row).mapToDouble(cost).toArray())
            .toArray(double[][]::new);
    choices = new int[model.codes().length];
    values = new double[model.points()];
    changes = new double[choices.length];
    expected = new double[model.laws().size()];
  }

  /** A discount of 1 means the long-run average, by relative values. */
  static Solution solve(
      Reachable model,
      double discount,
      ToDoubleFunction<Transition> cost,
      boolean policyIteration,
      Effort effort) {
    Bellman bellman = new Bellman(model, discount, cost);
    Solution solution = bellman.improve(Double.POSITIVE_INFINITY);
    double scale = Arrays.stream(bellman.changes).map(Math::abs).average().orElse(0);
    for (int sweep = 0;
        sweep < MOST_SWEEPS
            && bellman.multiplications < effort.multiplications()
            && solution.error()
                > effort.tolerance() * Math.max(Math.abs(solution.value()), 1e-3 * scale);
        sweep++) {
      if (policyIteration) {
        int sweeps = Math.min(MOST_EVALUATIONS, Math.max(LEAST_EVALUATIONS, sweep / 4));
        bellman.evaluate(sweeps);
        sweep += sweeps;
      }
      solution = bellman.improve(solution.error());
    }
    return solution;
  }

  /** The least and greatest change of a full sweep bound the optimum (Odoni; MacQueen). */
  private Solution improve(double errorBefore) {
    expect(values);
    each(
        choices.length,
        state -> {
          double best = quality(state, choices[state]);
          for (int choice = 0; choice < costs[state].length; choice++) {
            double quality = quality(state, choice);
            choices[state] = quality < best ? choice : choices[state];
            best = Math.min(best, quality);
          }
          changes[state] = best - values[model.codes()[state]];
        });
    multiplications += Stream.of(costs).mapToLong(row -> row.length).sum();
    step();
    DoubleSummaryStatistics change = Arrays.stream(changes).summaryStatistics();
    double largest = Math.max(-change.getMin(), change.getMax());
    if (discount < 1) {
      return new Solution(
          model.start().expected(values, 0), discount / (1 - discount) * largest, choices);
    }
    Solution middle =
        new Solution(
            (change.getMin() + change.getMax()) / 2,
            (change.getMax() - change.getMin()) / 2,
            choices);
    return middle.error() < (1 - BALANCED) * errorBefore
        ? middle
        : byEndClasses(largest).orElse(middle);
  }

  /**
   * With several end classes the bracket stays open, and the changes tend to each state's own
   * average g. They are that once g = min P g, with the chosen transitions attaining the least.
   */
  private Optional<Solution> byEndClasses(double largest) {
    double[] averages = new double[values.length];
    for (int state = 0; state < changes.length; state++) {
      averages[model.codes()[state]] = changes[state];
    }
    expect(averages);
    double slack = BALANCED * largest;
    for (int state = 0; state < changes.length; state++) {
      int[] laws = model.lawNumbers()[state];
      double least = Arrays.stream(laws).mapToDouble(law -> expected[law]).min().orElseThrow();
      if (least < changes[state] - slack
          || expected[laws[choices[state]]] > changes[state] + slack) {
        return Optional.empty();
      }
    }
    return Optional.of(new Solution(model.start().expected(averages, 0), 0, choices));
  }

  /** Sweeps with the chosen transitions alone, which are laid out in flat arrays for speed. */
  private void evaluate(int sweeps) {
    int[] ends = new int[choices.length + 1];
    for (int state = 0; state < choices.length; state++) {
      ends[state + 1] = ends[state] + model.rows()[state][choices[state]].targets().length;
    }
    int[] targets = new int[ends[choices.length]];
    double[] chances = new double[targets.length];
    double[] own = new double[choices.length];
    for (int state = 0; state < choices.length; state++) {
      Transition chosen = model.rows()[state][choices[state]];
      System.arraycopy(chosen.targets(), 0, targets, ends[state], chosen.targets().length);
      System.arraycopy(chosen.chances(), 0, chances, ends[state], chosen.chances().length);
      own[state] = costs[state][choices[state]];
    }
    int[] codes = model.codes();
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (int state = 0; state < own.length; state++) {
        double sum = 0;
        for (int i = ends[state]; i < ends[state + 1]; i++) {
          sum += chances[i] * values[targets[i]];
        }
        changes[state] = own[state] + discount * sum - values[codes[state]];
      }
      step();
    }
    multiplications += (double) sweeps * (targets.length + 2 * own.length);
  }

  private void expect(double[] ofStates) {
    each(expected.length, law -> expected[law] = model.laws().get(law).expected(ofStates, 0));
    multiplications +=
        model.laws().stream().mapToDouble(law -> law.targets().length + OVERHEAD).sum();
  }

  private static void each(int count, IntConsumer work) {
    IntStream numbers = IntStream.range(0, count);
    (count > LEAST_PARALLEL ? numbers.parallel() : numbers).forEach(work);
  }

  private void step() {
    for (int state = 0; state < choices.length; state++) {
      values[model.codes()[state]] +=
          discount < 1 ? changes[state] : (1 - LAZINESS) * (changes[state] - changes[0]);
    }
  }

  private double quality(int state, int choice) {
    return costs[state][choice] + discount * expected[model.lawNumbers()[state][choice]];
  }
}
