package org.polgrad.table;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/**
 * Points in time.
 *
 * @param instants seconds since 1970, or the numbers of periods
 * @param local seconds since 1970 by the clock as it is written; null for numbered periods
 * @param zoned whether the clock states its distance from UTC
 */
public record Times(double[] instants, double @Nullable [] local, boolean zoned) {
  public static final List<String> CALENDAR = List.of("hour", "weekday", "dayofyear");

  /** Steps of about a month or more follow the calendar, and so differ in length. */
  private static final double MONTH = 30.44 * Timestamps.DAY;

  static Times numbered(int count) {
    return new Times(IntStream.range(0, count).asDoubleStream().toArray(), null, false);
  }

  /** The hour has a fraction; Monday is weekday 0, and 1 January is day 1. */
  public static double calendar(String name, double time) {
    return switch (name) {
      case "hour" -> (time - Math.floor(time / Timestamps.DAY) * Timestamps.DAY) / 3600;
      case "weekday" -> clock(time).getDayOfWeek().getValue() - 1;
      default -> clock(time).getDayOfYear();
    };
  }

  private static LocalDateTime clock(double time) {
    return LocalDateTime.ofEpochSecond((long) Math.floor(time), 0, ZoneOffset.UTC);
  }

  /** The time so many steps after another. */
  public static double after(double time, int steps, double step) {
    return step < 0.9 * MONTH
        ? time + steps * step
        : (double)
            clock(time).plusMonths(steps * Math.round(step / MONTH)).toEpochSecond(ZoneOffset.UTC);
  }

  Times select(int[] indices) {
    return new Times(
        Records.pick(instants, indices),
        local == null ? null : Records.pick(local, indices),
        zoned);
  }

  public int count() {
    return instants.length;
  }

  double[] steps() {
    return IntStream.range(1, count()).mapToDouble(i -> instants[i] - instants[i - 1]).toArray();
  }

  /** The median of the steps forward; 0 if there is none. */
  public double usualStep() {
    double[] forward = Arrays.stream(steps()).filter(step -> step > 0).sorted().toArray();
    return forward.length == 0 ? 0 : forward[(forward.length - 1) / 2];
  }

  public String describe(int index) {
    return local == null
        ? "period " + Text.number(instants[index], 9)
        : clock(local[index]).toString().replace("T00:00", "").replace('T', ' ');
  }

  String describeStep(double step) {
    return local == null
        ? Text.number(step) + " period(s)"
        : step >= Timestamps.DAY
            ? Text.number(step / Timestamps.DAY) + " day(s)"
            : step >= 3600
                ? Text.number(step / 3600) + " hour(s)"
                : Text.number(step / 60) + " minute(s)";
  }
}
