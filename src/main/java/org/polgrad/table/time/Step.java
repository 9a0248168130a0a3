package org.polgrad.table.time;

import java.time.LocalDate;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/** The length of a period. Days and months follow the calendar, and so differ in their seconds. */
public record Step(double count, Unit unit) {
  /** What a single time has. */
  public static final Step UNKNOWN = new Step(0, Unit.PERIOD);

  public static final Step ONE_DAY = new Step(1, Unit.DAY);

  static final int HOUR = 3600;
  private static final int DAY = Timestamps.DAY;

  /** 1 January 1970 was a Thursday. */
  private static final int DAYS_FROM_MONDAY = 3;

  private static final Pattern SPELLING = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)? ?([a-z -]+?)s?");

  /** What a step is counted in, with its mean length in seconds. Numbered periods have none. */
  public enum Unit {
    SECOND(1),
    DAY(Timestamps.DAY),
    WORKING_DAY(Timestamps.DAY),
    MONTH(30.436875 * Timestamps.DAY),
    PERIOD(1);

    final double length;

    Unit(double length) {
      this.length = length;
    }
  }

  /** Reads '15 minutes' or '1 working day'; null for anything else. */
  public static @Nullable Step parse(String text) {
    Matcher found = SPELLING.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!found.matches()) {
      return null;
    }
    double count = found.group(1) == null ? 1 : Double.parseDouble(found.group(1));
    Step step =
        switch (found.group(2).replace('-', ' ')) {
          case "second", "sec", "s" -> new Step(count, Unit.SECOND);
          case "minute", "min" -> new Step(60 * count, Unit.SECOND);
          case "hour", "hr", "h" -> new Step(HOUR * count, Unit.SECOND);
          case "day", "d" -> new Step(count, Unit.DAY);
          case "working day", "business day", "weekday" -> new Step(count, Unit.WORKING_DAY);
          case "week", "w" -> new Step(7 * count, Unit.DAY);
          case "month" -> new Step(count, Unit.MONTH);
          case "quarter" -> new Step(3 * count, Unit.MONTH);
          case "year" -> new Step(12 * count, Unit.MONTH);
          case "period" -> new Step(count, Unit.PERIOD);
          default -> UNKNOWN;
        };
    if (step.unit == Unit.SECOND && step.count % DAY == 0) {
      step = new Step(step.count / DAY, Unit.DAY);
    }
    return step.isKnown() && (step.unit == Unit.SECOND || step.count % 1 == 0) ? step : null;
  }

  public boolean isKnown() {
    return count > 0;
  }

  /** The mean length, in seconds or in numbered periods. */
  public double length() {
    return count * unit.length;
  }

  /** The steps from one time to another, with a fraction if it lies between two. */
  public double between(double from, double to) {
    if (unit == Unit.WORKING_DAY) {
      long first = Times.day(from);
      return (double) (workingDay(first + Math.round((to - from) / DAY)) - workingDay(first))
          / count;
    }
    return !isKnown() ? 0 : (unit == Unit.PERIOD ? numbersBetween(from, to) : to - from) / length();
  }

  /** Periods may be numbered within their years, so that 202401 follows 202352. */
  static double numbersBetween(double from, double to) {
    boolean newYear =
        from > 190_000
            && from < 210_000
            && Math.floor(to / 100) == Math.floor(from / 100) + 1
            && to % 100 <= 1
            && from % 100 <= 53;
    return newYear ? 1 : to - from;
  }

  /** The time so many steps after another. The end of a month leads to the end of another. */
  public double after(double time, long steps) {
    long day = Times.day(time);
    long units = steps * (long) count;
    return switch (unit) {
      case WORKING_DAY ->
          steps == 0 ? time : time + (double) (dayOfWorking(workingDay(day) + units) - day) * DAY;
      case MONTH -> {
        LocalDate date = LocalDate.ofEpochDay(day);
        LocalDate later = date.plusMonths(units);
        boolean last = date.getDayOfMonth() == date.lengthOfMonth();
        long target = (last ? later.withDayOfMonth(later.lengthOfMonth()) : later).toEpochDay();
        yield time + (double) (target - day) * DAY;
      }
      case SECOND, DAY, PERIOD -> time + (double) steps * (isKnown() ? length() : 1);
    };
  }

  /**
   * The start of the period that holds a time. Weeks start on Monday, and a working day lasts until
   * the next one.
   */
  public double start(double local) {
    long day = Times.day(local);
    long whole = (long) count;
    return switch (unit) {
      case SECOND, PERIOD -> Math.floor(local / count) * count;
      case DAY -> (double) (day - Math.floorMod(day + DAYS_FROM_MONDAY, whole)) * DAY;
      case WORKING_DAY ->
          (double) dayOfWorking(Math.floorDiv(workingDay(day), whole) * whole) * DAY;
      case MONTH -> {
        LocalDate date = LocalDate.ofEpochDay(day);
        long into = Math.floorMod(12L * date.getYear() + date.getMonthValue() - 1, whole);
        yield (double) date.withDayOfMonth(1).minusMonths(into).toEpochDay() * DAY;
      }
    };
  }

  /** Monday is 0. */
  static int weekday(long day) {
    return Math.floorMod(day + DAYS_FROM_MONDAY, 7);
  }

  /** Counts Mondays to Fridays. A weekend has its Friday's number. */
  private static long workingDay(long day) {
    return 5 * Math.floorDiv(day + DAYS_FROM_MONDAY, 7) + Math.min(4, weekday(day));
  }

  private static long dayOfWorking(long number) {
    return 7 * Math.floorDiv(number, 5) + Math.floorMod(number, 5) - DAYS_FROM_MONDAY;
  }

  @Override
  public String toString() {
    return switch (unit) {
      case SECOND ->
          count % HOUR == 0
              ? spelt(HOUR, "hour")
              : count % 60 == 0 ? spelt(60, "minute") : spelt(1, "second");
      case DAY -> count % 7 == 0 ? spelt(7, "week") : spelt(1, "day");
      case WORKING_DAY -> spelt(1, "working day");
      case MONTH -> count % 12 == 0 ? spelt(12, "year") : spelt(1, "month");
      case PERIOD -> spelt(1, "period");
    };
  }

  private String spelt(int size, String name) {
    return Text.exact(count / size) + " " + name + (count == size ? "" : "s");
  }
}
