package org.polgrad.table.time;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.commons.math3.util.ArithmeticUtils;

/** Finds the step of some times from the distances between neighbours. */
public final class StepSearch {
  /** A distance fits a step if it misses a whole number of them by no more than this share. */
  static final double TOLERANCE = 0.25;

  /** A step must fit this share of the distances. */
  private static final double MOST = 0.9;

  /** With so many rows and none on a weekend, that is no chance. */
  private static final int WORKING_ROWS = 10;

  /** Distances are counted in thousandths, so that equal ones are equal. */
  private static final double TICKS = 1000;

  private final Times times;
  private final NavigableMap<Long, Integer> counts = new TreeMap<>();
  private final Map<Long, Integer> longestRuns = new HashMap<>();
  private int total;

  private StepSearch(Times times) {
    this.times = times;
    double[] elapsed = times.elapsed();
    long distance = 0;
    int run = 0;
    int[] runs = times.runs();
    for (int each = 1; each < runs.length; each++) {
      int i = runs[each - 1];
      long next =
          Math.round(
              TICKS
                  * (times.isDated()
                      ? times.distance(i)
                      : Step.numbersBetween(elapsed[i - 1], elapsed[i])));
      if (next > 0 && next != distance) {
        count(distance, run);
        distance = next;
        run = 0;
      }
      run += next > 0 ? runs[each] - i : 0;
    }
    count(distance, run);
  }

  /** Only the distances forward count. */
  public static Step of(Times times) {
    StepSearch search = new StepSearch(times);
    return search.total == 0 ? Step.UNKNOWN : search.step();
  }

  private void count(long distance, int run) {
    if (run > 0) {
      counts.merge(distance, run, Integer::sum);
      longestRuns.merge(distance, run, Math::max);
      total += run;
    }
  }

  private Step step() {
    double median = median();
    if (!times.isDated()) {
      return new Step(finest(median), Step.Unit.PERIOD);
    }
    if (fits(Step.Unit.MONTH.length, TOLERANCE / 2) && !isEvenInDays()) {
      return new Step(commonDivisor(Step.Unit.MONTH.length), Step.Unit.MONTH);
    }
    double seconds = finest(median);
    double days = seconds / Timestamps.DAY;
    if (Math.abs(days - 1) < TOLERANCE || (days > 1 && fits(Timestamps.DAY, TOLERANCE))) {
      return inDays(Math.rint(median / Timestamps.DAY));
    }
    // A logger's clock is often some seconds off.
    double minutes = Math.rint(seconds / 60);
    return new Step(
        minutes > 0 && share(seconds, 0) < MOST && Math.abs(seconds / 60 - minutes) < 0.1 * minutes
            ? 60 * minutes
            : seconds,
        Step.Unit.SECOND);
  }

  /** Dates that share no step are days of which some are absent. A week may slip by a holiday. */
  private Step inDays(double median) {
    double days = commonDivisor(Timestamps.DAY);
    if (days == 1 && median >= 7 && fits(median * Timestamps.DAY, TOLERANCE)) {
      days = median;
    }
    return new Step(days, days == 1 && skipsWeekends() ? Step.Unit.WORKING_DAY : Step.Unit.DAY);
  }

  /** The median, unless the times lie on a finer grid that a part of them fills. */
  private double finest(double median) {
    long shortest = counts.firstKey();
    int run = requireNonNull(longestRuns.get(shortest));
    boolean established =
        (run >= 3 && (double) (run * shortest) >= TICKS * median)
            || share(median, TOLERANCE) < MOST;
    return established && share((double) shortest / TICKS, 0) == 1 && !isJitter(median)
        ? (double) shortest / TICKS
        : median;
  }

  private boolean isJitter(double median) {
    return (double) counts.firstKey() / TICKS > (1 - TOLERANCE) * median;
  }

  private double median() {
    int below = 0;
    for (Map.Entry<Long, Integer> each : counts.entrySet()) {
      below += each.getValue();
      if (2L * below >= total) {
        return (double) each.getKey() / TICKS;
      }
    }
    throw new IllegalStateException("there are distances");
  }

  private boolean fits(double length, double tolerance) {
    return share(length, tolerance) >= MOST;
  }

  /** The share of the distances that are one or more times this length. */
  private double share(double length, double tolerance) {
    int fitting = 0;
    for (Map.Entry<Long, Integer> each : counts.entrySet()) {
      double steps = (double) each.getKey() / TICKS / length;
      fitting +=
          Math.abs(steps - Math.max(1, Math.rint(steps))) <= tolerance + 1e-9 ? each.getValue() : 0;
    }
    return (double) fitting / total;
  }

  private double commonDivisor(double unit) {
    return (double)
        counts.keySet().stream()
            .mapToLong(distance -> Math.max(1, Math.round((double) distance / TICKS / unit)))
            .reduce(0, ArithmeticUtils::gcd);
  }

  /** Periods of 28 or 30 days are no months. */
  private boolean isEvenInDays() {
    return total > 2
        && counts.lastKey() - counts.firstKey() <= 2 * TICKS * Step.HOUR
        && counts.lastKey() < TICKS * 365 * Timestamps.DAY - TICKS * Step.HOUR;
  }

  private boolean skipsWeekends() {
    double[] local = requireNonNull(times.local());
    Step working = new Step(1, Step.Unit.WORKING_DAY);
    double first = local[0];
    double last = local[local.length - 1];
    return Arrays.stream(local).allMatch(time -> Step.weekday(Times.day(time)) < 5)
        && working.between(first, last) < Math.rint(Step.ONE_DAY.between(first, last))
        && (total + 1 >= WORKING_ROWS || working.between(first, last) == total);
  }
}
