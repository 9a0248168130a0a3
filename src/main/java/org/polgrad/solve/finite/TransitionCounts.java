package org.polgrad.solve.finite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.polgrad.model.problem.Horizon;
import org.polgrad.simulate.evaluate.Concentration;
import org.polgrad.simulate.paths.CostRange;
import org.polgrad.simulate.paths.Interval;

/**
 * What has been seen of a discounted problem, and value bounds by extended value iteration. It
 * works in gains, which run from 0 to the width of the cost's range, so values run from 0 to {@link
 * #most}. A stop leads to a state of known value.
 */
final class TransitionCounts {
  /** How the uncertainty of one pair of state and decision is bounded. */
  enum Bound {
    HOEFFDING,
    BERNSTEIN,
    WEISSMAN
  }

  /** The outcomes of one decision in one state. For each successor: a count, Σ gain and Σ gain². */
  static final class Pair {
    final double[] decision;
    int[] targets = new int[0];
    double[] sums = new double[0];
    double count;
    private final Map<Integer, Integer> positions = new HashMap<>();

    Pair(double[] decision) {
      this.decision = decision;
    }

    private void add(int target, double gain) {
      int at = positions.computeIfAbsent(target, absent -> targets.length);
      if (at == targets.length) {
        targets = Arrays.copyOf(targets, at + 1);
        sums = Arrays.copyOf(sums, 3 * at + 3);
        targets[at] = target;
      }
      count++;
      sums[3 * at]++;
      sums[3 * at + 1] += gain;
      sums[3 * at + 2] += gain * gain;
    }

    double chance(int successor) {
      return sums[3 * successor] / count;
    }

    /** The mean of gain + discount × value. */
    double mean(double[] values, double discount) {
      double sum = 0;
      for (int i = 0; i < targets.length; i++) {
        sum += sums[3 * i + 1] + discount * sums[3 * i] * values[targets[i]];
      }
      return sum / count;
    }

    /** Its second moment, given the values' own. */
    double meanSquare(double[] values, IntToDoubleFunction squares, double discount) {
      double sum = 0;
      for (int i = 0; i < targets.length; i++) {
        sum +=
            sums[3 * i + 2]
                + discount
                    * (2 * sums[3 * i + 1] * values[targets[i]]
                        + discount * sums[3 * i] * squares.applyAsDouble(targets[i]));
      }
      return sum / count;
    }

    double variance(double[] values, double discount) {
      return Math.max(
          0,
          meanSquare(values, state -> values[state] * values[state], discount)
              - Math.pow(mean(values, discount), 2));
    }
  }

  /** State 0 is the one after a stop. */
  static final int OVER = 0;

  private static final int START_DRAWS = 200_000;

  final Generative model;
  final double discount;
  final double most;
  final List<Pair[]> pairs = new ArrayList<>();
  final List<Integer> codes = new ArrayList<>();

  /** The first state as a pair with no gain, no discount and no cost in calls. */
  final Pair start = new Pair(new double[0]);

  private final CostRange range;
  private final IntFunction<List<double[]>> decisions;
  private final Map<Integer, Integer> numbers = new HashMap<>();

  /** Takes the decisions to consider in each state, by its code. */
  TransitionCounts(Generative model, CostRange range, IntFunction<List<double[]>> decisions) {
    requireDiscounted(model, range);
    this.model = model;
    this.range = range;
    this.decisions = decisions;
    this.discount = model.problem.horizon().discount();
    this.most = range.width() / (1 - discount);
    numbers.put(Generative.OVER, OVER);
    codes.add(Generative.OVER);
    pairs.add(new Pair[0]);
    for (int i = 0; i < (model.startsAtRandom() ? START_DRAWS : 1); i++) {
      start.add(number(model.start()), 0);
    }
  }

  static void requireDiscounted(Generative model, CostRange range) {
    Horizon horizon = model.problem.horizon();
    if (horizon.isFinite() || horizon.isAverage()) {
      throw range.error(
          "this method bounds a discounted total over an infinite horizon",
          "Maybe use 'hoeffding' or 'bernstein' on a finite horizon.");
    }
  }

  private int number(int code) {
    return numbers.computeIfAbsent(
        code,
        absent -> {
          codes.add(code);
          pairs.add(decisions.apply(code).stream().map(Pair::new).toArray(Pair[]::new));
          return codes.size() - 1;
        });
  }

  int states() {
    return codes.size();
  }

  /** The gain of each period after a stop. */
  double idleGain() {
    return range.high();
  }

  /** Calls the simulator once, and returns the next state. */
  int sample(int state, int action) {
    Pair pair = pairs.get(state)[action];
    int next = number(model.step(codes.get(state), 0, pair.decision));
    range.require(model.cost());
    pair.add(next, range.high() - model.cost());
    return next;
  }

  /** The interval of the cost, from bounds on the gain. */
  Interval toCost(double lowGain, double highGain) {
    return new Interval(
        range.high() / (1 - discount) - highGain, range.high() / (1 - discount) - lowGain);
  }

  /** The half-width for a mean of so many values between 0 and a limit. */
  static double halfWidth(Bound bound, double count, double variance, double limit, double risk) {
    if (count <= 0) {
      return limit;
    }
    return bound == Bound.BERNSTEIN
        ? Concentration.bernstein(count, variance, limit, risk)
        : Concentration.hoeffding(count, limit, risk);
  }

  /** A bound on gain + discount × value: the upper for side 1, the lower for −1. */
  double bound(Pair pair, double[] values, Bound bound, double risk, int side) {
    double factor = pair == start ? 1 : discount;
    if (pair.count == 0) {
      return side > 0 ? most : 0;
    }
    double mean = pair.mean(values, factor);
    if (pair == start && !model.startsAtRandom()) {
      return mean;
    }
    double slack;
    if (bound == Bound.WEISSMAN) {
      double own =
          Concentration.bernstein(pair.count, pair.variance(values, 0), range.width(), risk / 2);
      slack = factor * shift(pair, values, risk / 2, side) + (pair == start ? 0 : own);
    } else {
      double variance = bound == Bound.BERNSTEIN ? pair.variance(values, factor) : 0;
      slack = halfWidth(bound, pair.count, variance, most, risk);
    }

    return Math.max(0, Math.min(most, mean + side * slack));
  }

  /** The most that the mean value moves within Weissman's L1 ball (Strehl and Littman 2008). */
  private double shift(Pair pair, double[] values, double risk, int side) {
    int outcomes = model.space.points() + (model.problem.canStop() ? 1 : 0);
    double mass =
        Math.min(1, Math.sqrt(2 * (outcomes * Math.log(2) - Math.log(risk)) / pair.count) / 2);
    // While some state is unseen, the mass may go to one of any value.
    double extreme =
        states() <= model.space.points()
            ? (side > 0 ? most : 0)
            : side
                * IntStream.range(model.problem.canStop() ? 0 : 1, states())
                    .mapToDouble(state -> side * values[state])
                    .max()
                    .orElseThrow();
    double shift = 0;
    for (int i :
        IntStream.range(0, pair.targets.length)
            .boxed()
            .sorted(Comparator.comparingDouble(each -> side * values[pair.targets[each]]))
            .toList()) {
      double moved = Math.min(mass, pair.chance(i));
      shift += moved * Math.abs(extreme - values[pair.targets[i]]);
      mass -= moved;
    }
    return shift;
  }

  /**
   * Iterates a bound on the best values, and records the decisions that attain it.
   *
   * @param from earlier values to start from
   */
  double[] iterate(double[] from, ToDoubleBiFunction<Pair, double[]> quality, int[] best) {
    double[] values = Arrays.copyOf(from, states());
    values[OVER] = Math.max(0, Math.min(most, idleGain() / (1 - discount)));
    double change = most;
    for (int sweep = 0;
        sweep < 100 / (1 - discount) && change > 1e-6 * most * (1 - discount);
        sweep++) {
      change = 0;
      for (int state = states() - 1; state > OVER; state--) {
        double value = Double.NEGATIVE_INFINITY;
        Pair[] row = pairs.get(state);
        for (int action = 0; action < row.length; action++) {
          double own = quality.applyAsDouble(row[action], values);
          // Among equals, the decision that has been tried least.
          best[state] =
              own > value || (own == value && row[action].count < row[best[state]].count)
                  ? action
                  : best[state];
          value = Math.max(value, own);
        }
        change = Math.max(change, Math.abs(value - values[state]));
        values[state] = value;
      }
    }
    return values;
  }

  /** The expected visits to each state in each of so many periods, under the chances seen. */
  void walk(int[] policy, int periods, Consumer<double[]> each) {
    double[] mass = new double[states()];
    for (int i = 0; i < start.targets.length; i++) {
      mass[start.targets[i]] = start.chance(i);
    }
    for (int period = 0; period < periods; period++) {
      each.accept(mass);
      double[] next = new double[mass.length];
      for (int state = OVER + 1; state < mass.length; state++) {
        Pair pair = pairs.get(state)[policy[state]];
        for (int i = 0; mass[state] > 0 && i < pair.targets.length; i++) {
          next[pair.targets[i]] += mass[state] * pair.chance(i);
        }
      }
      mass = next;
    }
  }

  /**
   * The visits to each state over so many periods, each weighed by a power of the given discount.
   */
  double[] occupancy(int[] policy, int periods, double fading) {
    double[] visits = new double[states()];
    double[] weight = {1};
    walk(
        policy,
        periods,
        mass -> {
          Arrays.setAll(visits, state -> visits[state] + weight[0] * mass[state]);
          weight[0] *= fading;
        });
    return visits;
  }

  /**
   * The new samples that bring a policy's counts closest to shares in proportion to some weights.
   */
  long[] allocate(int[] policy, double[] weights, long batch) {
    double total = IntStream.range(1, weights.length).mapToDouble(state -> weights[state]).sum();
    double planned =
        batch
            + IntStream.range(1, weights.length)
                .filter(state -> weights[state] > 0)
                .mapToDouble(state -> pairs.get(state)[policy[state]].count)
                .sum();
    double[] lacking = new double[weights.length];
    for (int state = 1; state < weights.length; state++) {
      lacking[state] =
          Math.max(0, planned * weights[state] / total - pairs.get(state)[policy[state]].count);
    }
    double scale = batch / Math.max(1e-9, Arrays.stream(lacking).sum());
    return Arrays.stream(lacking).mapToLong(each -> (long) Math.ceil(each * scale)).toArray();
  }

  /** Takes allocated samples, up to a total of calls. */
  void draw(int[] policy, long[] counts, long budget) {
    for (int state = 1; state < counts.length; state++) {
      for (long i = 0; i < counts[state] && model.calls() < budget; i++) {
        sample(state, policy[state]);
      }
    }
  }
}
