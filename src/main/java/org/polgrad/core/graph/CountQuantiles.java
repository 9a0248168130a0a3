package org.polgrad.core.graph;

import org.apache.commons.math3.special.Erf;

/**
 * Quantiles of counts whose parameters differ between paths. They are exact up to {@link
 * #EXACT_VARIANCE}. Above it the Cornish-Fisher expansion takes over, so that a device can compute
 * them in a fixed number of steps. Invalid parameters give NaN.
 */
public final class CountQuantiles {
  public static final double EXACT_VARIANCE = 100;

  /** Keeps a uniform draw that float32 rounded to 1 off the infinite quantile. */
  public static final double EDGE = 1e-9;

  private CountQuantiles() {}

  static double poisson(double mean, double u) {
    if (!(mean >= 0)) {
      return Double.NaN;
    }
    double level = inside(u);
    if (mean > EXACT_VARIANCE) {
      return expansion(mean, mean, 1, level);
    }
    double mass = Math.exp(-mean);
    int count = 0;
    for (double below = mass; below < level; below += mass) {
      count++;
      mass *= mean / count;
    }
    return count;
  }

  static double binomial(double trials, double p, double u) {
    double n = Math.rint(trials);
    if (!(n >= 0 && p >= 0 && p <= 1)) {
      return Double.NaN;
    }
    if (p > 0.5) {
      return n - binomial(n, 1 - p, 1 - u);
    }
    double level = inside(u);
    if (n * p * (1 - p) > EXACT_VARIANCE) {
      return expansion(n * p, n * p * (1 - p), 1 - 2 * p, level);
    }
    double mass = Math.exp(n * Math.log1p(-p));
    int count = 0;
    for (double below = mass; below < level && count < n; below += mass) {
      mass *= (n - count) / (count + 1) * p / (1 - p);
      count++;
    }
    return count;
  }

  private static double inside(double u) {
    return Math.max(EDGE, Math.min(1 - EDGE, u));
  }

  /** mean + sd z + skew (z² − 1) / 6, where skew is the third cumulant over the variance. */
  private static double expansion(double mean, double variance, double skew, double level) {
    double z = Math.sqrt(2) * Erf.erfInv(2 * level - 1);
    return Math.rint(mean + Math.sqrt(variance) * z + skew * (z * z - 1) / 6);
  }
}
