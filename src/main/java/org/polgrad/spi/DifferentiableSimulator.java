package org.polgrad.spi;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import java.util.Map;
import java.util.function.DoubleFunction;

/**
 * A model written on DJL arrays, which Polgrad backpropagates through. List the class in {@code
 * META-INF/services/org.polgrad.spi.DifferentiableSimulator}. Arrays have one row for each path.
 */
public interface DifferentiableSimulator extends Model {
  /** As {@link Simulator#configure}. */
  default DifferentiableSimulator configure(Map<String, double[]> constants) {
    return this;
  }

  /** The number of standard normal draws that a step needs. */
  int noiseSize();

  /**
   * Returns two arrays: the next state, and the period's cost or reward.
   *
   * @param number makes an array of a Java number. Use it for every constant: DJL frees the number
   *     in a call such as {@code x.mul(0.5)} too early, and the gradient turns to garbage
   */
  NDList step(
      NDArray state,
      NDArray decision,
      NDArray period,
      NDArray noise,
      DoubleFunction<NDArray> number);
}
