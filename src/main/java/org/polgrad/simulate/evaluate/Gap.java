package org.polgrad.simulate.evaluate;

import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;

/** How much worse a policy is than a baseline, in percent of the baseline's size. */
public record Gap(double percent, Interval interval) {
  /** A baseline this small beside the excess is zero but for rounding, and has no percentages. */
  private static final double ROUNDING = 1e-7;

  /** Against a baseline that ran on the same paths. The interval is the delta method's. */
  public static Gap paired(CostSample policy, CostSample baseline, double confidence) {
    double base = baseline.estimate();
    double ratio = policy.estimate() / base;
    Interval residual = policy.minus(ratio, baseline).interval(confidence);
    return of(policy.estimate() - base, residual, base);
  }

  /** Against a known value, from a sample of the policy's excess over it. */
  public static Gap of(double excess, Interval sampled, double base) {
    double toPercent = 100 / (Math.abs(base) < ROUNDING * Math.abs(excess) ? 0 : Math.abs(base));
    return new Gap(
        excess * toPercent, Interval.around(excess * toPercent, sampled.halfWidth() * toPercent));
  }
}
