package org.polgrad.solve.finite;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.KeyedRandom;

/** Numbers as the key of a map. */
final class Point {
  private final double[] values;
  private final int hash;

  /** Takes the array over. */
  Point(double[] values) {
    this.values = values;
    long mixed = 0;
    for (int i = 0; i < values.length; i++) {
      // Adding zero makes −0 equal to 0.
      values[i] += 0.0;
      mixed = KeyedRandom.derive(mixed, Double.doubleToLongBits(values[i]));
    }
    hash = Long.hashCode(mixed);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Point point && Arrays.equals(values, point.values);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
