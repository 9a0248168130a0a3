package org.polgrad.simulate.improve;

/** One alternative in one state, and what it has saved against the policy on common draws. */
final class Deviation {
  final double[] decision;
  private int count;
  private int stops;
  private double sum;
  private double squares;
  private double earlySum;
  private boolean failed;

  Deviation(double[] decision) {
    this.decision = decision;
  }

  /** Takes one draw's gain, and the part of it that a rollout of half the length shows. */
  void add(double gain, double early, boolean stopsSooner) {
    stops += stopsSooner ? 1 : 0;
    failed |= !Double.isFinite(gain);
    count++;
    sum += gain;
    squares += gain * gain;
    earlySum += early;
  }

  /** Whether it once led to a state with no feasible decision, or to a cost that is not finite. */
  boolean failed() {
    return failed;
  }

  double gain() {
    return failed ? 0 : sum / count;
  }

  double earlyGain() {
    return failed ? 0 : earlySum / count;
  }

  /** The chance that it ends a path which the policy's own decision would have continued. */
  double stopping() {
    return (double) stops / count;
  }

  /** The root mean square of its gains: zero if no draw has told it from the policy's decision. */
  double size() {
    return Math.sqrt(squares / count);
  }

  int draws() {
    return count;
  }

  double error() {
    return count < 2
        ? 0
        : Math.sqrt(Math.max(0, squares - sum * sum / count) / (count - 1) / count);
  }
}
