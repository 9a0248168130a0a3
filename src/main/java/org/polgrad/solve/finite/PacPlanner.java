package org.polgrad.solve.finite;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Use;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.CostRange;
import org.polgrad.simulate.paths.Interval;

/**
 * Plans with a simulator until an interval on the optimal value is narrow enough (Taleghan, Hall,
 * Albers and Dietterich). Round t may fail with probability δ / (t (t + 1)), so all rounds together
 * fail with at most δ.
 */
public final class PacPlanner {
  private static final int FIRST_BATCH = 100;
  private static final double BATCH_SHARE = 0.02;

  /** How samples are placed, and how the lower bound is found. */
  public enum Mode {
    /** Local bounds above, whole-path bounds below, and whichever sampling shrinks them faster. */
    LGCV,
    /** Local Bernstein bounds and local sampling alone. */
    DDV,
    /** Local Hoeffding bounds, sampled along the paths that meet the most uncertainty. */
    FIECHTER
  }

  /** A policy, an interval on the optimal cost, and the calls that it took. */
  public record Certificate(Controller decisions, Interval optimum, double estimate, long calls) {}

  /** A whole-path lower bound, with what it rests on. */
  private record Paths(double lower, int periods, double count, double variance) {}

  private final Generative model;
  private final TransitionCounts samples;
  private final Mode mode;
  private final TransitionCounts.Bound bound;
  private final KeyedRandom random;
  private final int periods;
  private double[] upper = new double[0];
  private double[] lower = new double[0];

  public PacPlanner(Problem problem, ExactSpec spec, CostRange range, Mode mode, long seed) {
    this.model = new Generative(problem, spec, Use.PLANNER_CALLS.key(seed));
    this.samples = new TransitionCounts(model, range, code -> model.actions(code, 0));
    this.mode = mode;
    this.bound =
        mode == Mode.FIECHTER ? TransitionCounts.Bound.HOEFFDING : TransitionCounts.Bound.BERNSTEIN;
    this.random = new KeyedRandom(Use.PLANNER_CHOICES.key(seed));
    this.periods = problem.horizon().periodsThatMatter(1e-3);
  }

  /** Stops when the interval is this wide, or the calls run out. */
  public Certificate plan(double width, long budget, double confidence) {
    for (long round = 1; ; round++) {
      double risk = (1 - confidence) / (round * (round + 1.0)) / (mode == Mode.LGCV ? 2 : 1);
      double each =
          risk
              / ((model.space.points() + 1.0)
                  * samples.pairs.stream().mapToInt(row -> row.length).max().orElseThrow());
      int[] hopeful = new int[samples.states()];
      int[] safe = new int[samples.states()];
      upper =
          samples.iterate(
              upper, (pair, later) -> samples.bound(pair, later, bound, each, 1), hopeful);
      lower =
          samples.iterate(
              lower, (pair, later) -> samples.bound(pair, later, bound, each, -1), safe);
      double high = samples.bound(samples.start, upper, bound, each, 1);
      double low = samples.bound(samples.start, lower, bound, each, -1);
      Paths paths = mode == Mode.LGCV ? wholePaths(hopeful, risk) : new Paths(0, 0, 0, 0);
      if (high - Math.max(low, paths.lower()) <= width || model.calls() >= budget) {
        return result(paths.lower() > low ? hopeful : safe, Math.max(low, paths.lower()), high);
      }
      long batch = Math.max(FIRST_BATCH, (long) (BATCH_SHARE * model.calls()));
      if (mode == Mode.FIECHTER) {
        explore(each, Math.min(budget, model.calls() + batch));
      } else {
        samples.draw(hopeful, allocation(hopeful, paths, batch, each, risk), budget);
      }
    }
  }

  private Certificate result(int[] policy, double low, double high) {
    Map<Long, double[]> table = new HashMap<>();
    for (int state = 1; state < policy.length; state++) {
      table.put((long) samples.codes.get(state), samples.pairs.get(state)[policy[state]].decision);
    }
    double[] values =
        samples.iterate(
            lower,
            (pair, later) -> pair.count == 0 ? 0 : pair.mean(later, samples.discount),
            new int[policy.length]);
    double estimate = Math.max(low, Math.min(high, samples.start.mean(values, 1)));
    return new Certificate(
        DecisionTable.inGraph(model.problem, model.space, table),
        samples.toCost(low, high),
        samples.toCost(estimate, estimate).low(),
        model.calls());
  }

  /**
   * The samples are worth as many whole paths as the state that they cover worst. The mean and
   * variance of a path's gain come from the chances seen, at the length that gives the best bound.
   */
  private Paths wholePaths(int[] policy, double risk) {
    double[] counts = new double[periods];
    double[] visits = new double[policy.length];
    int[] period = {0};
    samples.walk(
        policy,
        periods,
        mass -> {
          double count = model.startsAtRandom() ? samples.start.count : Double.POSITIVE_INFINITY;
          for (int state = 1; state < visits.length; state++) {
            visits[state] += mass[state];
            count =
                visits[state] > 0
                    ? Math.min(count, samples.pairs.get(state)[policy[state]].count / visits[state])
                    : count;
          }
          counts[period[0]++] = count;
        });
    double[] means = new double[policy.length];
    double[] squares = new double[policy.length];
    Paths best = new Paths(0, periods, counts[periods - 1], samples.most * samples.most / 4);
    for (int length = 1; length <= periods && counts[length - 1] > 0; length++) {
      double[] laterMeans = means.clone();
      double[] laterSquares = squares.clone();
      means[TransitionCounts.OVER] =
          Math.max(0, samples.idleGain()) + samples.discount * laterMeans[TransitionCounts.OVER];
      squares[TransitionCounts.OVER] = means[TransitionCounts.OVER] * means[TransitionCounts.OVER];
      for (int state = 1; state < policy.length; state++) {
        TransitionCounts.Pair pair = samples.pairs.get(state)[policy[state]];
        means[state] = pair.count == 0 ? 0 : pair.mean(laterMeans, samples.discount);
        squares[state] =
            pair.count == 0
                ? 0
                : pair.meanSquare(laterMeans, next -> laterSquares[next], samples.discount);
      }
      double mean = samples.start.mean(means, 1);
      double variance =
          Math.max(0, samples.start.meanSquare(means, next -> squares[next], 1) - mean * mean);
      double bottom =
          mean
              - TransitionCounts.halfWidth(bound, counts[length - 1], variance, samples.most, risk);
      best = bottom > best.lower() ? new Paths(bottom, length, counts[length - 1], variance) : best;
    }
    return best;
  }

  /** Local or whole-path sampling, whichever promises to shrink the interval more for each call. */
  private long[] allocation(int[] policy, Paths paths, long batch, double each, double risk) {
    double[] occupancy = samples.occupancy(policy, periods, samples.discount);
    long[] local =
        samples.allocate(
            policy,
            Arrays.stream(occupancy).map(visits -> Math.pow(visits, 2.0 / 3)).toArray(),
            batch);
    if (mode == Mode.DDV) {
      return local;
    }
    double[] visits = samples.occupancy(policy, paths.periods(), 1);
    long[] global = samples.allocate(policy, visits, batch);
    double localGain = 0;
    double count = Double.POSITIVE_INFINITY;
    for (int state = 1; state < policy.length; state++) {
      TransitionCounts.Pair pair = samples.pairs.get(state)[policy[state]];
      double variance = pair.count == 0 ? 0 : pair.variance(upper, samples.discount);
      localGain +=
          occupancy[state]
              * (capped(pair.count, variance, each)
                  - capped(pair.count + local[state], variance, each));
      count =
          visits[state] > 0 ? Math.min(count, (pair.count + global[state]) / visits[state]) : count;
    }
    double globalGain =
        capped(paths.count(), paths.variance(), risk) - capped(count, paths.variance(), risk);
    return globalGain * Arrays.stream(local).sum() > localGain * Arrays.stream(global).sum()
        ? global
        : local;
  }

  private double capped(double count, double variance, double risk) {
    return Math.min(
        samples.most, TransitionCounts.halfWidth(bound, count, variance, samples.most, risk));
  }

  /**
   * Follows the policy that gathers the most uncertainty, from the start, until the calls are
   * spent.
   */
  private void explore(double risk, long until) {
    int[] policy = new int[samples.states()];
    double[] none = new double[policy.length];
    samples.iterate(
        none,
        (pair, later) ->
            pair.count == 0
                ? samples.most
                : (1 - samples.discount) * capped(pair.count, 0, risk)
                    + pair.mean(later, samples.discount)
                    - pair.mean(none, 0),
        policy);
    while (model.calls() < until) {
      int state = samples.start.targets[random.nextInt(samples.start.targets.length)];
      do {
        state = samples.sample(state, state < policy.length ? policy[state] : 0);
      } while (state != TransitionCounts.OVER
          && model.calls() < until
          && random.nextOpen() < samples.discount);
    }
  }
}
