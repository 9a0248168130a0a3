package org.polgrad.model.data;

import static java.util.Objects.requireNonNull;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * The times of a file's rows: their order, their gaps and repeats, and the calendar that they give.
 */
final class TimeColumn {
  /** A step this much longer than the usual one is a gap. Months differ by less. */
  private static final double GAP = 1.5;

  private final DataSpec.Time spec;
  private final String file;
  private final List<Timestamps.@Nullable Stamp> stamps = new ArrayList<>();

  /**
   * Each row's seconds since 1970 by the local clock, and whether the file had the newest first.
   * The seconds are oldest first.
   */
  record Clock(double[] seconds, boolean reversed) {
    /** The hour has a fraction; Monday is weekday 0, and 1 January is day 1. */
    Map<String, double[]> calendar() {
      Map<String, double[]> calendar = new LinkedHashMap<>();
      calendar.put(
          "hour",
          Arrays.stream(seconds)
              .map(time -> (time - Math.floor(time / Timestamps.DAY) * Timestamps.DAY) / 3600)
              .toArray());
      calendar.put(
          "weekday",
          Arrays.stream(seconds).map(time -> date(time).getDayOfWeek().getValue() - 1).toArray());
      calendar.put(
          "dayofyear", Arrays.stream(seconds).map(time -> date(time).getDayOfYear()).toArray());
      return calendar;
    }

    private static LocalDate date(double time) {
      return LocalDate.ofEpochDay((long) Math.floor(time / Timestamps.DAY));
    }
  }

  TimeColumn(DataSpec.Time spec, String file) {
    this.spec = spec;
    this.file = file;
  }

  /** A blank is refused only later, as it may be that of a closing row of sums. */
  void add(String text, int line) {
    Timestamps.Stamp stamp = Timestamps.parse(text);
    if (stamp == null && !text.isEmpty()) {
      throw place(line)
          .error(
              Text.quote(text) + " is not a date",
              "Maybe write it like 2024-01-31 13:00. If the date and the time stand apart, list"
                  + " both columns under 'time'.");
    }
    stamps.add(stamp);
  }

  /** Takes the line of each row that counts. */
  Clock finish(int[] lines, List<String> notes) {
    int rows = lines.length;
    for (int row = 0; row < rows; row++) {
      if (stamps.get(row) == null) {
        throw place(lines[row]).error("the time is missing", "Maybe fill it in.");
      }
    }
    boolean monthFirst = isMonthFirst(lines);
    double[] local = new double[rows];
    double[] steps = new double[rows - 1];
    for (int row = 0; row < rows; row++) {
      Timestamps.Stamp stamp = stamp(row);
      boolean swap = stamp.open() && monthFirst;
      try {
        int month = swap ? stamp.day() : stamp.month();
        LocalDate date = LocalDate.of(stamp.year(), month, swap ? stamp.month() : stamp.day());
        local[row] = (double) date.toEpochDay() * Timestamps.DAY + stamp.second();

      } catch (DateTimeException error) {
        throw place(lines[row])
            .error(
                "there is no day "
                    + (swap ? stamp.month() : stamp.day())
                    + " of month "
                    + (swap ? stamp.day() : stamp.month()),
                "Maybe correct it, or see to 'problem.data.time.order'.");
      }
      if (row > 0) {
        steps[row - 1] = local[row] - stamp.offset() - (local[row - 1] - stamp(row - 1).offset());
      }
    }
    boolean reversed = Arrays.stream(steps).map(Math::signum).sum() < 0;
    if (reversed) {
      notes.add(file + ": the newest row comes first, so the rows were turned round");
    }
    review(Arrays.stream(steps).map(step -> reversed ? -step : step).toArray(), lines, notes);
    return new Clock(reversed ? reverse(local) : local, reversed);
  }

  static double[] reverse(double[] values) {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> values[values.length - 1 - i])
        .toArray();
  }

  private Timestamps.Stamp stamp(int row) {
    return requireNonNull(stamps.get(row));
  }

  private boolean isMonthFirst(int[] lines) {
    if (spec.order() != null) {
      return spec.order() == DataSpec.DateOrder.MONTH_FIRST;
    }
    int doubtful = -1;
    for (int row = 0; row < lines.length; row++) {
      Timestamps.Stamp stamp = stamp(row);
      if (stamp.open() && Math.max(stamp.month(), stamp.day()) > 12) {
        return stamp.month() > 12;
      }
      doubtful = doubtful < 0 && stamp.open() && stamp.month() != stamp.day() ? row : doubtful;
    }
    if (doubtful >= 0) {
      throw place(lines[doubtful])
          .error(
              "the date could start with its day or its month, and no other date settles it",
              "Please set 'problem.data.time' to {from: "
                  + Text.list(spec.from())
                  + ", order: day-first} or month-first.");
    }
    return false;
  }

  private void review(double[] steps, int[] lines, List<String> notes) {
    double[] forward = Arrays.stream(steps).filter(step -> step > 0).sorted().toArray();
    double usual = forward.length == 0 ? 0 : forward[(forward.length - 1) / 2];
    BiConsumer<DoublePredicate, String> report =
        (odd, what) -> {
          int[] found = IntStream.range(0, steps.length).filter(i -> odd.test(steps[i])).toArray();
          if (found.length > 0) {
            String more =
                found.length > 1 ? ", here and in " + (found.length - 1) + " more place(s)" : "";
            String line = file + ":" + lines[found[0] + 1];
            notes.add(line + ": " + what + more + ". Each row still counts as one period");
          }
        };
    report.accept(
        step -> step > GAP * usual,
        "the time has a gap longer than the usual step of " + describe(usual));
    report.accept(
        step -> step == 0, "the time repeats, as when clocks change or 'where' is missing");
    report.accept(
        step -> step < 0, "the time steps back, as when clocks change or rows are out of order");
  }

  private static String describe(double seconds) {
    return seconds >= Timestamps.DAY
        ? Text.number(seconds / Timestamps.DAY) + " day(s)"
        : seconds >= 3600
            ? Text.number(seconds / 3600) + " hour(s)"
            : Text.number(seconds) + " second(s)";
  }

  private Place place(int line) {
    return new Place(file, line, "column " + Text.quote(spec.from().get(0)));
  }
}
