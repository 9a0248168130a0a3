package org.polgrad.table;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads a column of bare numbers as clocks: hours, settlement periods, 1330, or 13.30. */
final class ClockNumbers {
  /** The periods that markets and meters cut a day into. */
  private static final int[] PERIODS = {24, 48, 96, 144, 288};

  /** Clocks change at about this second of the day. */
  private static final double CHANGE = 2 * 3600;

  private ClockNumbers() {}

  /**
   * Each clock's second of its day; NaN if it is none. Takes each one's day, to find those of 23
   * and 25 hours.
   */
  static double[] seconds(List<String> clocks, double[] days) {
    double[] numbers =
        clocks.stream()
            .mapToDouble(clock -> clock.isEmpty() ? 0 : Double.parseDouble(clock))
            .toArray();
    double[] distinct = Arrays.stream(numbers).distinct().sorted().toArray();
    double most = distinct[distinct.length - 1];
    if (clocks.stream().anyMatch(clock -> clock.contains("."))) {
      boolean dotted =
          clocks.stream().allMatch(clock -> clock.matches("\\d*(\\.[0-5]\\d?)?"))
              && Arrays.stream(distinct).anyMatch(clock -> clock % 0.5 != 0);
      double unit =
          most < 1 && !dotted && Arrays.stream(distinct).anyMatch(clock -> clock % 0.25 != 0)
              ? Timestamps.DAY
              : 3600;
      DoubleUnaryOperator seconds =
          clock -> dotted ? 3600 * Math.floor(clock) + 6000 * (clock % 1) : unit * clock;
      return within(Arrays.stream(numbers).map(seconds).map(Math::rint));
    }
    boolean counts = most <= 25 || (most <= 300 && most - distinct[0] < 2 * distinct.length);
    if (!counts) {
      double shift = most > 2400 ? 1 : 100;
      return within(
          Arrays.stream(numbers)
              .map(clock -> shift * clock)
              .map(
                  clock -> clock % 10_000 >= 6000 ? Double.NaN : Timestamps.clockOf((long) clock)));
    }
    int periods =
        Arrays.stream(PERIODS).filter(count -> most <= count * 25 / 24).findFirst().orElseThrow();
    int perHour = periods / 24;
    // An hour stands as it is written, but period 1 starts at midnight.
    int first = periods > 24 && distinct[0] > 0 ? 1 : 0;
    int usual = distinct[0] > 0 ? periods : periods - 1;
    Map<Double, Double> lasts = new HashMap<>();
    IntStream.range(0, numbers.length).forEach(i -> lasts.merge(days[i], numbers[i], Math::max));
    return IntStream.range(0, numbers.length)
        .mapToDouble(
            i -> {
              double second = (numbers[i] - first) * 3600 / perHour;
              double extra = requireNonNull(lasts.get(days[i])) - usual;
              boolean longDay = extra == perHour && (periods > 24 || most > 24);
              boolean shortDay =
                  extra == -perHour && periods > 24 && lasts.containsKey(days[i] + Timestamps.DAY);
              return second
                  + (longDay && second >= CHANGE + 3600
                      ? -3600
                      : shortDay && second >= CHANGE ? 3600 : 0);
            })
        .toArray();
  }

  private static double[] within(DoubleStream seconds) {
    return seconds.map(second -> second > Timestamps.DAY ? Double.NaN : second).toArray();
  }
}
