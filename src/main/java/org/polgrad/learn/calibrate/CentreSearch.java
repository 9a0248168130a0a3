package org.polgrad.learn.calibrate;

import java.util.Arrays;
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

  /** Moves the centre, and returns the periods before a decision can first do some good. */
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
    return delay < periods ? delay : 0;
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
