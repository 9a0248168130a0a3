package org.polgrad.table.time;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * How a column of bare numbers reads as clocks. Only the whole column shows it. A clock that stands
 * in two columns comes as '13:2'.
 *
 * @param periods how many a day has, where they are counted
 * @param first the number of the period, or of the hour, that starts at midnight
 */
public record ClockNumbers(Kind kind, int periods, int first) {
  /** The periods that markets and meters cut a day into. */
  private static final int[] PERIODS = {24, 48, 96, 144, 288};

  /** Clocks change at about this second of the day. */
  private static final double CHANGE = 2 * Step.HOUR;

  /** What the numbers stand for. Stored policies hold these names. */
  public enum Kind {
    /** 13.5 */
    HOURS,
    /** 13.30 */
    DOTTED,
    /** 0.5625 */
    SHARE_OF_DAY,
    /** 1330 */
    HHMM,
    /** 133000 */
    HHMMSS,
    /** Whole hours or settlement periods. */
    COUNTED,
    /** An hour and its minute. */
    MINUTES,
    /** An hour and the number, from 1, of an interval in it. */
    INTERVALS
  }

  /** Takes the distinct clocks, and whether a header says that their second part is the minute. */
  static ClockNumbers of(List<String> clocks, boolean minutes) {
    double[] distinct =
        clocks.stream().mapToDouble(ClockNumbers::major).distinct().sorted().toArray();
    double most = distinct[distinct.length - 1];
    if (clocks.stream().anyMatch(clock -> clock.contains(":"))) {
      int[] parts = clocks.stream().mapToInt(ClockNumbers::minor).distinct().sorted().toArray();
      boolean intervals =
          !minutes
              && parts[0] == 1
              && parts[parts.length - 1] == parts.length
              && Arrays.stream(PERIODS).skip(1).anyMatch(count -> count == 24 * parts.length);
      return intervals
          ? new ClockNumbers(Kind.INTERVALS, 24 * parts.length, distinct[0] > 0 ? 1 : 0)
          : new ClockNumbers(Kind.MINUTES, 0, 0);
    }
    if (clocks.stream().anyMatch(clock -> clock.contains("."))) {
      boolean dotted =
          clocks.stream().allMatch(clock -> clock.matches("\\d*(\\.[0-5]\\d?)?"))
              && Arrays.stream(distinct).anyMatch(clock -> clock % 0.5 != 0);
      boolean share = most < 1 && Arrays.stream(distinct).anyMatch(clock -> clock % 0.25 != 0);
      return new ClockNumbers(dotted ? Kind.DOTTED : share ? Kind.SHARE_OF_DAY : Kind.HOURS, 0, 0);
    }
    if (most > 25 && (most > 300 || most - distinct[0] >= 2 * distinct.length)) {
      return new ClockNumbers(most > 2400 ? Kind.HHMMSS : Kind.HHMM, 0, 0);
    }
    int periods =
        Arrays.stream(PERIODS).filter(count -> most <= count * 25 / 24).findFirst().orElseThrow();
    return new ClockNumbers(Kind.COUNTED, periods, distinct[0] > 0 ? 1 : 0);
  }

  private static double major(String clock) {
    return clock.isEmpty() ? 0 : Double.parseDouble(clock.split(":", -1)[0]);
  }

  private static int minor(String clock) {
    return clock.contains(":") ? Integer.parseInt(clock.split(":", -1)[1]) : 0;
  }

  /** A clock's second of a day of 24 hours; NaN if it is none. */
  double second(String clock) {
    double number = major(clock);
    int part = minor(clock);
    if (!clock.isEmpty()
        && clock.contains(":") != (kind == Kind.MINUTES || kind == Kind.INTERVALS)) {
      return Double.NaN;
    }
    double second =
        switch (kind) {
          case HOURS -> Math.rint(Step.HOUR * number);
          case DOTTED -> Math.rint(Step.HOUR * Math.floor(number) + 6000 * (number % 1));
          case SHARE_OF_DAY -> Math.rint(Timestamps.DAY * number);
          case HHMM -> digits(100 * number);
          case HHMMSS -> digits(number);
          // An hour stands as it is written, but period 1 starts at midnight.
          case COUNTED ->
              number % 1 != 0 ? Double.NaN : (number - (periods > 24 ? first : 0)) * length();
          case MINUTES -> part < 60 ? Step.HOUR * number + 60 * part : Double.NaN;
          case INTERVALS ->
              part > periods / 24
                  ? Double.NaN
                  : Step.HOUR * (number - first) + (part - 1) * length();
        };
    return second < 0 || second > Timestamps.DAY + (periods > 0 ? Step.HOUR : 0)
        ? Double.NaN
        : second;
  }

  private static double digits(double clock) {
    return clock % 10_000 >= 6000 ? Double.NaN : Timestamps.clockOf((long) clock);
  }

  private double length() {
    return (double) Timestamps.DAY / periods;
  }

  /**
   * Adds each clock's second to its day. Periods that are counted on through a day of 23 or 25
   * hours move to where the clock stood.
   */
  void addTo(double[] days, IntToDoubleFunction seconds) {
    Map<Double, Double> lasts = new HashMap<>();
    double last = 0;
    for (int i = 0; i < days.length && periods > 0; i++) {
      last = Math.max(last, seconds.applyAsDouble(i));
      if (i + 1 == days.length || days[i + 1] != days[i]) {
        lasts.merge(days[i], last, Math::max);
        last = 0;
      }
    }
    double usual = Timestamps.DAY - (periods == 24 && first == 1 ? 0 : length());
    double day = Double.NaN;
    double extra = 0;
    for (int i = 0; i < days.length; i++) {
      if (days[i] != day && periods > 0) {
        day = days[i];
        extra = requireNonNull(lasts.get(day)) - usual;
        boolean longDay = extra == Step.HOUR && (periods > 24 || usual + extra > Timestamps.DAY);
        boolean shortDay =
            extra == -Step.HOUR && periods > 24 && lasts.containsKey(day + Timestamps.DAY);
        extra = longDay || shortDay ? extra : 0;
      }
      double second = seconds.applyAsDouble(i);
      days[i] += second - (second >= CHANGE + Math.max(0, extra) ? extra : 0);
    }
  }
}
