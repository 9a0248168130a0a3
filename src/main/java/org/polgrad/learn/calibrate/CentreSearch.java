package org.polgrad.learn.calibrate;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.polgrad.simulate.probe.Trace;

/** Finds the best constant numeric decisions: by powers of ten, and then by smaller factors. */
final class CentreSearch {
  /** The first rollouts show lead times up to a third of this; longer ones get longer rollouts. */
  private static final int FIRST_PERIODS = 48;

  private static final int MOST_PERIODS = 500;
  private static final int SMALLEST_POWER = -6;

  /** Training does the rest once the centre is known to this factor. */
  private static final double FINEST_FACTOR = 1.1;

  /** Changes in cost below these shares of its size and of its dispersion are rounding. */
  private static final double TOTAL_ROUNDING = 1e-6;

  private static final double PERIOD_ROUNDING = 1e-7;

  /** A period's cost has clearly risen once it has by this share of its dispersion. */
  private static final double CLEAR_RISE = 0.25;

  private static final double STEP_BACK = 1.33;
  private static final int MOST_STEPS_BACK = 24;

  private final ConstantPolicy policy;
  private final double[] centre;
  private int periods = FIRST_PERIODS;
  private double best;

  CentreSearch(ConstantPolicy policy) {
    this.policy = policy;
    this.centre = policy.centre;
  }

  /** A rollout of the length that the search has found to be enough. */
  Trace rollout() {
    return policy.rollouts.run(periods);
  }

  /** Moves the centre, and returns the periods before each decision can do some good. */
  int run() {
    ConstantPolicy.Block all = new ConstantPolicy.Block(0, centre.length);
    policy.move(all, value -> 0);
    periods = rollout().stablePeriods(policy.state);
    int delay = searchPowers(all);
    while (3 * delay > periods
        && periods >= FIRST_PERIODS
        && periods < Math.min(MOST_PERIODS, policy.rollouts.longest())) {
      periods *= 3;
      policy.move(all, value -> 0);
      delay = searchPowers(all);
    }
    refine(all);
    for (int i = 0; policy.numeric.size() > 1 && i < policy.numeric.size(); i++) {
      searchPowers(policy.numeric.get(i));
      refine(policy.numeric.get(i));
    }
    if (policy.finestBlocks().size() > policy.numeric.size()) {
      policy.finestBlocks().forEach(this::refine);
    }
    policy.numeric.stream().filter(this::isOnPlateau).forEach(this::backToEdge);
    return policy.numeric.stream()
        .filter(block -> policy.numeric.size() > 1)
        .mapToInt(this::firstMissed)
        .reduce(delay < periods ? delay : 0, Math::max);
  }

  /**
   * The first period in which it costs to leave one decision at zero; 0 if it never does. Far up a
   * supply chain that is much later than the first good that any decision does.
   */
  private int firstMissed(ConstantPolicy.Block block) {
    Trace with = rollout();
    double[] before = centre.clone();
    policy.move(block, value -> 0);
    double[] change = rollout().difference(with, value -> value);
    System.arraycopy(before, 0, centre, 0, centre.length);
    double felt = CLEAR_RISE * with.dispersion();
    return IntStream.range(0, Math.min(periods, change.length))
        .filter(period -> change[period] > felt)
        .findFirst()
        .orElse(0);
  }

  /**
   * Whether ten times as much changes nothing although no limit cuts it, as when a supplier can
   * send only what it has. Such a centre says nothing of the units.
   */
  private boolean isOnPlateau(ConstantPolicy.Block block) {
    double[] before = centre.clone();
    double[] made = rollout().scale(policy.decided).centre();
    policy.move(block, value -> 10 * value);
    Trace larger = rollout();
    System.arraycopy(before, 0, centre, 0, centre.length);
    double[] grown = larger.scale(policy.decided).centre();
    return Math.abs(larger.total() - best) <= TOTAL_ROUNDING * Math.abs(best)
        && IntStream.range(block.from(), block.to())
            .allMatch(i -> made[i] != 0 && grown[i] / made[i] > 5);
  }

  private void backToEdge(ConstantPolicy.Block block) {
    double limit = best + CLEAR_RISE * rollout().dispersion() * periods;
    double[] last = centre.clone();
    for (int step = 0; step < MOST_STEPS_BACK && rollout().total() <= limit; step++) {
      last = centre.clone();
      policy.move(block, value -> value / STEP_BACK);
    }
    System.arraycopy(last, 0, centre, 0, centre.length);
    best = rollout().total();
  }

  /** Tries each power of ten, and returns the first period in which any of them beats the start. */
  private int searchPowers(ConstantPolicy.Block block) {
    Trace start = rollout();
    best = start.total();
    int delay = periods;
    double tolerance = PERIOD_ROUNDING * start.dispersion();
    for (int sign : new int[] {1, -1}) {
      double[] previous = new double[0];
      for (int power = SMALLEST_POWER - 1; power <= policy.largestPower; power++) {
        double[] before = centre.clone();
        double tried = power < SMALLEST_POWER ? 0 : sign * Math.pow(10, power);
        policy.move(block, value -> tried);
        if (Arrays.equals(centre, previous)) {
          System.arraycopy(before, 0, centre, 0, centre.length);
          continue;
        }
        previous = centre.clone();
        double[] change = keepIfBetter(before).difference(start, value -> value);
        for (int period = 0; period < Math.min(delay, change.length); period++) {
          delay = change[period] < -tolerance ? period : delay;
        }
      }
    }
    return delay;
  }

  /** Only the coarsest factor is repeated, since a finer one is then within one step. */
  private void refine(ConstantPolicy.Block block) {
    double coarsest = Math.sqrt(10);
    for (double factor = coarsest; factor > FINEST_FACTOR; factor = Math.sqrt(factor)) {
      for (double step : new double[] {factor, 1 / factor}) {
        double last;
        do {
          last = best;
          double[] before = centre.clone();
          policy.move(block, value -> value * step);
          keepIfBetter(before);
        } while (best < last && factor == coarsest);
      }
    }
  }

  private Trace keepIfBetter(double[] before) {
    Trace trace = rollout();
    if (trace.total() < (Double.isFinite(best) ? best - TOTAL_ROUNDING * Math.abs(best) : best)) {
      best = trace.total();
    } else {
      System.arraycopy(before, 0, centre, 0, centre.length);
    }
    return trace;
  }
}
