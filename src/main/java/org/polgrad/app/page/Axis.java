package org.polgrad.app.page;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/**
 * A range of values on a side of a picture.
 *
 * @param whole whether only whole numbers are marked
 */
record Axis(String label, double low, double high, boolean logarithmic, boolean whole) {
  private static final int TICKS = 5;

  /** The axis that holds the values that it can show, with a margin as a share of its length. */
  static Axis around(String label, DoubleStream values, boolean logarithmic, double margin) {
    double[] shown =
        values
            .filter(value -> Double.isFinite(value) && (!logarithmic || value > 0))
            .sorted()
            .toArray();
    if (shown.length == 0) {
      return new Axis(label, 0, 1, false, true);
    }
    double low = shown[0];
    double high = shown[shown.length - 1];
    if (logarithmic && high > 10 * low) {
      return new Axis(label, low / 1.3, high * 1.3, true, false);
    }
    double pad =
        high - low > 1e-9 * Math.abs(high)
            ? margin * (high - low)
            : high == 0 ? 1 : Math.abs(high) / 10;
    return new Axis(
        label,
        low - pad,
        high + pad,
        false,
        low < high && Arrays.stream(shown).allMatch(value -> value == Math.rint(value)));
  }

  /** Where a value lies: 0 at the low end and 1 at the high one. */
  double share(double value) {
    return logarithmic
        ? Math.log(value / low) / Math.log(high / low)
        : (value - low) / (high - low);
  }

  double[] ticks() {
    if (logarithmic) {
      double stride = Math.ceil(Math.log10(high / low) / (TICKS + 1));
      return multiples(Math.log10(low), Math.log10(high), stride)
          .map(power -> Math.pow(10, power))
          .toArray();
    }
    double rough = (high - low) / TICKS;
    double power = Math.pow(10, Math.floor(Math.log10(rough)));
    double step =
        power * (rough > 7 * power ? 10 : rough > 3 * power ? 5 : rough > 1.4 * power ? 2 : 1);
    return multiples(low, high, whole ? Math.max(1, step) : step).toArray();
  }

  private static DoubleStream multiples(double from, double to, double step) {
    return LongStream.rangeClosed(
            (long) Math.ceil(from / step - 1e-9), (long) Math.floor(to / step + 1e-9))
        .limit(4 * TICKS)
        .mapToDouble(i -> i * step);
  }
}
