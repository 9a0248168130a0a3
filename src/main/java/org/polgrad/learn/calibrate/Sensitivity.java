package org.polgrad.learn.calibrate;

import java.util.function.DoubleUnaryOperator;

/** Finds the size of a change that matters to the cost, whatever the units. */
final class Sensitivity {
  /** Seven bisections of these powers of ten find the size to within a factor of 1.5. */
  private static final double SMALLEST = -9;

  private static final double LARGEST = 12;
  private static final int BISECTIONS = 7;

  private Sensitivity() {}

  /**
   * The change whose effect reaches a target, or half of the most that any change can do.
   *
   * @param effect the mean absolute change in cost that a change of a given size makes
   * @return NaN if no change has an effect
   */
  static double of(DoubleUnaryOperator effect, double target) {
    double goal = Math.min(target, effect.applyAsDouble(Math.pow(10, LARGEST)) / 2);
    if (!(goal > 0)) {
      return Double.NaN;
    }
    double low = SMALLEST;
    double high = LARGEST;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (low + high) / 2;
      if (effect.applyAsDouble(Math.pow(10, middle)) < goal) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return Math.pow(10, (low + high) / 2);
  }
}
