package org.polgrad.simulate.paths;

/** A confidence interval. Its ends are infinite when the sample is too small to give one. */
public record Interval(double low, double high) {
  public static Interval around(double centre, double halfWidth) {
    return new Interval(centre - halfWidth, centre + halfWidth);
  }

  public double halfWidth() {
    return (high - low) / 2;
  }

  /** The interval of a multiple of the quantity. */
  public Interval times(double factor) {
    return new Interval(
        Math.min(low * factor, high * factor), Math.max(low * factor, high * factor));
  }

  public boolean contains(double value) {
    return low <= value && value <= high;
  }
}
