package org.polgrad.gradient;

/**
 * The estimators' own settings.
 *
 * @param lambda GAE's weight on sampled costs against the critic
 * @param entropy the first weight of the entropy bonus, in typical advantages
 * @param perturbation the first size of a perturbation in the weights' own units, for each or for
 *     all; none to measure it
 * @param fixedGains whether the perturbation keeps its size
 * @param epsilon how often Monte Carlo search tries a random point
 * @param points its grid's points along each weight
 */
public record Tuning(
    double lambda,
    double entropy,
    Scheme scheme,
    double[] perturbation,
    boolean fixedGains,
    double epsilon,
    int points) {
  public static final Tuning DEFAULT =
      new Tuning(0.9, 0.05, Scheme.TWO_SIDED, new double[0], false, 0.05, 11);

  /** Which points a difference compares. */
  public enum Scheme {
    TWO_SIDED,
    ONE_SIDED,
    COORDINATE,
    ONE_MEASUREMENT
  }

  /** The windows that one update simulates, one after another if online. */
  public int measurements(Method method, int weights) {
    return switch (method) {
      case SPSA -> scheme == Scheme.ONE_MEASUREMENT ? 1 : 2;
      case FINITE_DIFFERENCE ->
          scheme == Scheme.COORDINATE ? 2 : scheme == Scheme.ONE_SIDED ? weights + 1 : 2 * weights;
      case FIBONACCI, KNOWLEDGE_GRADIENT -> 2;
      default -> 1;
    };
  }
}
