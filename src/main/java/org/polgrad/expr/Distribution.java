package org.polgrad.expr;

/**
 * What a {@link Op#NOISE} leaf draws. Parameters are fixed, one per element.
 *
 * @param stream names the random stream, so a draw keeps its numbers when others are added
 */
public record Distribution(Family family, double[] first, double[] second, String stream) {
  /** The first three are standard and take no parameters. */
  public enum Family {
    NORMAL,
    UNIFORM,
    EXPONENTIAL,
    /** Shape; the scale is 1. */
    GAMMA,
    /** Mean. */
    POISSON,
    /** Mean, counted from 0. */
    GEOMETRIC,
    /** Trials and probability. */
    BINOMIAL,
    /** The number of equally likely values, counted from 0. */
    INTEGERS
  }

  /** A leaf of independent standard draws. */
  public static Node standard(Family family, int size, String stream) {
    return Nodes.noise(new Distribution(family, new double[size], new double[size], stream));
  }

  /** A leaf that draws one of so many whole numbers, counted from 0. */
  public static Node below(double count, String stream) {
    return Nodes.noise(
        new Distribution(Family.INTEGERS, new double[] {count}, new double[1], stream));
  }

  public double mean(int element) {
    double a = first[element];
    return switch (family) {
      case NORMAL -> 0;
      case UNIFORM -> 0.5;
      case EXPONENTIAL -> 1;
      case GAMMA, POISSON, GEOMETRIC -> a;
      case BINOMIAL -> a * second[element];
      case INTEGERS -> (a - 1) / 2;
    };
  }

  public double variance(int element) {
    double a = first[element];
    return switch (family) {
      case NORMAL, EXPONENTIAL -> 1;
      case UNIFORM -> 1.0 / 12;
      case GAMMA, POISSON -> a;
      case GEOMETRIC -> a * (1 + a);
      case BINOMIAL -> a * second[element] * (1 - second[element]);
      case INTEGERS -> (a * a - 1) / 12;
    };
  }
}
