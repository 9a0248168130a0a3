package org.polgrad.table.time;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.IntColumn;
import org.polgrad.core.support.Picks;
import org.polgrad.core.support.Text;

/**
 * Points in time. Its arrays are one and the same where they agree.
 *
 * @param instants seconds since 1970, or the numbers of periods
 * @param local seconds since 1970 by the clock as it is written; null for numbered periods
 * @param elapsed what orders and spaces the times. It runs on evenly when clocks change
 */
public record Times(
    double[] instants, double @Nullable [] local, double[] elapsed, TimeReading reading) {
  public static final List<String> CALENDAR = List.of("hour", "weekday", "dayofyear");

  public static Times numbered(double[] numbers) {
    return new Times(numbers, null, numbers, TimeReading.NONE);
  }

  public static Times numbered(int count) {
    double[] numbers = new double[count];
    Arrays.setAll(numbers, i -> i);
    return numbered(numbers);
  }

  /** The hour has a fraction; Monday is weekday 0, and 1 January is day 1. */
  public static double calendar(String name, double time) {
    return switch (name) {
      case "hour" -> (time - (double) day(time) * Timestamps.DAY) / Step.HOUR;
      case "weekday" -> Step.weekday(day(time));
      default -> LocalDate.ofEpochDay(day(time)).getDayOfYear();
    };
  }

  /** The same for the times at these indices. */
  public double[] calendar(String name, int[] indices) {
    double[] clock = clock();
    double[] values = new double[indices.length];
    boolean daily = !name.equals("hour");
    double midnight = Double.NaN;
    double value = 0;
    for (int i = 0; i < values.length; i++) {
      double time = clock[indices[i]];
      if (!(time >= midnight && time < midnight + Timestamps.DAY)) {
        midnight = (double) day(time) * Timestamps.DAY;
        value = calendar(name, time);
      }
      values[i] = daily ? value : (time - midnight) / Step.HOUR;
    }
    return values;
  }

  /** Days since 1970. */
  public static long day(double time) {
    return (long) Math.floor(time / Timestamps.DAY);
  }

  public int count() {
    return instants.length;
  }

  public boolean isDated() {
    return local != null;
  }

  /** Whether the clock states its distance from UTC. */
  public boolean zoned() {
    return reading.zone() != null;
  }

  public Step step() {
    return reading.step();
  }

  /** The times as they are written, whether they are dates or numbers. */
  public double[] clock() {
    return local == null ? instants : local;
  }

  /**
   * The first index of each run of times that lie equally far from the one before, and then the
   * count. Even times make one run, so their steps need no look one by one.
   */
  public int[] runs() {
    IntColumn starts = new IntColumn();
    for (int from = 1; from < elapsed.length; from = endOfRun(elapsed, from)) {
      starts.add(from);
    }
    starts.add(Math.max(1, elapsed.length));
    return starts.take();
  }

  private static int endOfRun(double[] times, int from) {
    double distance = times[from] - times[from - 1];
    int end = from + 1;
    while (end < times.length && times[end] - times[end - 1] == distance) {
      end++;
    }
    return end;
  }

  /** From the time before. */
  public double distance(int index) {
    return elapsed[index] - elapsed[index - 1];
  }

  /** Whether all times fall on the same time of their day. */
  public boolean sharesOneClock() {
    double[] clock = clock();
    return Arrays.stream(clock).allMatch(time -> (time - clock[0]) % Timestamps.DAY == 0);
  }

  public Times with(TimeReading other) {
    return new Times(instants, local, elapsed, other);
  }

  public Times elapsing(double[] other) {
    return new Times(instants, local, other, reading);
  }

  /** The same instants by the clock of another zone. */
  public Times in(ClockZone zone) {
    return new Times(instants, zone.clock(instants), elapsed, reading.with(zone));
  }

  public Times select(int[] indices) {
    return map(all -> Picks.of(all, indices));
  }

  /** Each time moved back to the start of its period. Periods above an hour follow the clock. */
  public Times startsOf(Step period) {
    double[] clock = clock();
    double[] starts = new double[clock.length];
    double start = Double.NaN;
    double end = Double.NaN;
    for (int i = 0; i < starts.length; i++) {
      if (!(clock[i] >= start && clock[i] < end)) {
        start = period.start(clock[i]);
        end = period.after(start, 1);
      }
      starts[i] = start;
    }
    Times moved =
        map(
            all -> {
              double[] own = all == clock ? starts : new double[all.length];
              for (int i = 0; i < own.length && all != clock; i++) {
                own[i] = starts[i] + Math.rint(all[i] - clock[i]);
              }
              return own;
            });
    return period.length() > Step.HOUR ? moved.elapsing(starts) : moved;
  }

  /** For each index, the time so many steps after the one that stands there. */
  public Times stepped(int[] indices, IntUnaryOperator steps) {
    double[] clock = clock();
    double[] ahead = new double[indices.length];
    Arrays.setAll(
        ahead, i -> step().after(clock[indices[i]], steps.applyAsInt(i)) - clock[indices[i]]);
    Times later =
        map(
            all -> {
              double[] moved = new double[indices.length];
              Arrays.setAll(moved, i -> all[indices[i]] + ahead[i]);
              return moved;
            });
    ClockZone zone = reading.zone();
    return zone != null && zone.isRegion() && step().length() <= Step.HOUR ? later.in(zone) : later;
  }

  private Times map(UnaryOperator<double[]> change) {
    Map<double[], double[]> changed = new IdentityHashMap<>();
    return new Times(
        changed.computeIfAbsent(instants, change),
        local == null ? null : changed.computeIfAbsent(local, change),
        changed.computeIfAbsent(elapsed, change),
        reading);
  }

  /** The time so many steps after one of these. */
  public Times after(int index, int steps) {
    return stepped(new int[] {index}, only -> steps);
  }

  public String describe(int index) {
    return local == null
        ? "period " + Text.number(instants[index], 9)
        : LocalDateTime.ofEpochSecond((long) Math.floor(local[index]), 0, ZoneOffset.UTC)
            .toString()
            .replaceFirst("T00:00$", "")
            .replace('T', ' ');
  }
}
