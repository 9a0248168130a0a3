package org.polgrad.simulate.evaluate;

/** Half-widths that hold for any distribution on a known range, with a two-sided risk. */
public final class Concentration {
  private Concentration() {}

  /** Hoeffding (1963). */
  public static double hoeffding(double count, double range, double risk) {
    return range * Math.sqrt(Math.log(2 / risk) / (2 * count));
  }

  /** The empirical Bernstein bound of Audibert, Munos and Szepesvári (2009). */
  public static double bernstein(double count, double variance, double range, double risk) {
    return Math.sqrt(2 * variance * Math.log(3 / risk) / count)
        + 3 * range * Math.log(3 / risk) / count;
  }
}
