package org.polgrad.core.random;

/** The law of one random number, with its parameters fixed. */
public interface Distribution {
  record Moments(double mean, double variance) {}

  Moments moments();

  Sampler sampler(KeyedRandom random);

  /** The least x with P(X ≤ x) at or above a level. */
  double quantile(double level);

  /** A distribution on 0, 1, 2, ..., whose outcomes an exact solver can list. */
  interface Count extends Distribution {
    /** Lets a level that equals a step of the distribution function count as reached. */
    double SLACK = 1e-12;

    double probability(int count);

    double cumulative(double count);

    @Override
    default double quantile(double level) {
      long below = -1;
      long reached = 1;
      while (reached < 1L << 52 && cumulative((double) reached) < level - SLACK) {
        reached *= 2;
      }
      while (reached - below > 1) {
        long middle = (below + reached) / 2;
        if (cumulative((double) middle) < level - SLACK) {
          below = middle;
        } else {
          reached = middle;
        }
      }
      return (double) reached;
    }
  }
}
