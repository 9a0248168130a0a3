package org.polgrad.learn.optimizer;

/** Decides by how much a gradient is multiplied before the optimizer sees it. */
public final class Clipping {
  /** With no stated limit, a gradient may be this many times as long as is typical. */
  private static final double TYPICAL_LENGTHS = 3;

  /** The typical norm follows about the last twenty updates. */
  private static final double ADAPTATION = 0.05;

  private static final double LEAST_LEFT = 0.03;

  private Clipping() {}

  /** Cuts a norm down to a limit. */
  public static double limited(double norm, double limit) {
    return norm > limit ? limit / norm : 1;
  }

  /**
   * Measures a gradient in typical norms, and cuts it down to a few of them. Cutting slights rare
   * draws that matter, so the limit widens as the share of the run that is left shrinks, and the
   * rate with it.
   */
  public static double adaptive(double norm, double typical, double left) {
    return typical == 0
        ? 0
        : limited(norm, TYPICAL_LENGTHS * typical / Math.max(left * left, LEAST_LEFT)) / typical;
  }

  /** A geometric running mean, which follows norms that change by orders of magnitude. */
  public static double typical(double before, double norm) {
    if (before == 0 || norm == 0) {
      return Math.max(before, norm);
    }
    return before * Math.pow(norm / before, ADAPTATION);
  }
}
