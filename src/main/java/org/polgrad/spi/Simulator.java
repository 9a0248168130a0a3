package org.polgrad.spi;

import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * A model that Polgrad can run but not differentiate. List the class in {@code
 * META-INF/services/org.polgrad.spi.Simulator}. Many threads call one instance at once, so it must
 * keep nothing between calls, and take all its randomness from the generator that it is given.
 */
public interface Simulator extends Model {
  /**
   * A simulator for the config's constants; a matrix comes row by row. Each data column comes too,
   * whole, and a step's period is then its row. An IllegalArgumentException is shown to the user as
   * bad input.
   */
  default Simulator configure(Map<String, double[]> constants) {
    return this;
  }

  /** Changes a path's first state, which comes filled with the config's initial values. */
  default void start(double[] state, RandomGenerator random) {}

  /** Turns the state into the next one, and returns the period's cost or reward. */
  double step(double[] state, double[] decision, int period, RandomGenerator random);

  /** Whether a path ends on reaching this state. */
  default boolean isOver(double[] state) {
    return false;
  }
}
