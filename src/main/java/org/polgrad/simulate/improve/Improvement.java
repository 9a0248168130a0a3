package org.polgrad.simulate.improve;

import java.util.List;
import org.polgrad.simulate.paths.Interval;

/**
 * What the improvement test found: the gain of one step of policy iteration, in percent of the
 * objective. It is an estimate, and no bound.
 *
 * @param decided false if the budget ended before the interval was clear of the threshold
 * @param errors the states in which the policy errs most, the worst first
 */
public record Improvement(
    double percent, Interval interval, boolean decided, List<Mistake> errors) {
  /** A smaller gain, in percent, is not worth a warning. */
  public static final double THRESHOLD = 1;

  /** A state, the policy's decisions in it, better ones, and what they save. */
  public record Mistake(
      double[] state, int time, double[] decision, double[] better, double gain) {}

  /** Whether it shows a gain above the threshold. */
  public boolean isMaterial() {
    return percent > THRESHOLD && interval.low() > 0;
  }
}
