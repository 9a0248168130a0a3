package org.polgrad.table.time;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.IntColumn;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** The days of a column's dates. One such as 01/02/2024 is taken day first until another shows. */
final class Midnights {
  private final TimeSpec spec;
  private final IntFunction<Place> place;
  private final UnaryOperator<String> advice;

  /**
   * The dates that came before the order was known, and the days by which the other would move
   * them.
   */
  private final IntColumn doubtful = new IntColumn();

  private final IntColumn moves = new IntColumn();
  private int doubtfulLine;
  private @Nullable DateOrder order;
  private @Nullable BadInputException impossible;
  private int lastDate = -1;
  private long lastDay;

  Midnights(TimeSpec spec, IntFunction<Place> place, UnaryOperator<String> advice) {
    this.spec = spec;
    this.place = place;
    this.advice = advice;
    order = spec.order();
  }

  /** In seconds since 1970. Takes the date's index among all. */
  double of(Timestamps.Stamp stamp, int index, int line) {
    if (stamp.open() && order == null && Math.max(stamp.month(), stamp.day()) > 12) {
      order = stamp.month() > 12 ? DateOrder.MONTH_FIRST : DateOrder.DAY_FIRST;
    }
    boolean swap = stamp.open() && order == DateOrder.MONTH_FIRST;
    long day =
        day(
            stamp.year(),
            swap ? stamp.day() : stamp.month(),
            swap ? stamp.month() : stamp.day(),
            line);
    if (isInDoubt(stamp)) {
      doubtfulLine = doubtful.size() == 0 ? line : doubtfulLine;
      doubtful.add(index);
      moves.add((int) (day(stamp.year(), stamp.day(), stamp.month(), line) - day));
    }
    return (double) day * Timestamps.DAY;
  }

  boolean isInDoubt(Timestamps.Stamp stamp) {
    return stamp.open() && order == null && stamp.month() != stamp.day();
  }

  /** A date that cannot be is refused only at the end, since the column may hold mere numbers. */
  private long day(int year, int month, int day, int line) {
    int date = (year * 100 + month) * 100 + day;
    if (date != lastDate && impossible == null) {
      try {
        lastDay = LocalDate.of(year, month, day).toEpochDay();
        lastDate = date;
      } catch (DateTimeException error) {
        impossible =
            place
                .apply(line)
                .error(
                    "there is no day " + day + " of month " + month,
                    "Maybe correct it." + advice.apply("Otherwise, see to '%s.time.order'."));
      }
    }
    return lastDay;
  }

  /**
   * Corrects the times that were in doubt. Takes the order to fall back on, and returns the one
   * used.
   */
  @Nullable DateOrder settle(double[] times, @Nullable DateOrder usual) {
    DateOrder settled = order != null ? order : usual;
    if (settled == null && doubtful.size() > 0) {
      throw place
          .apply(doubtfulLine)
          .error(
              "the date could start with its day or its month, and no other date settles it",
              "Maybe write it like 2024-01-31."
                  + advice.apply(
                      "Otherwise, set '%s.time' to {from: "
                          + Text.list(spec.from()).replace("%", "%%")
                          + ", order: day-first} or month-first."));
    }
    if (impossible != null) {
      throw impossible;
    }
    int[] indices = doubtful.take();
    int[] days = moves.take();
    for (int i = 0; i < indices.length && settled == DateOrder.MONTH_FIRST; i++) {
      times[indices[i]] += (double) days[i] * Timestamps.DAY;
    }
    return settled;
  }
}
