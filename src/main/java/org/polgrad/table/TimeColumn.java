package org.polgrad.table;

import static java.util.Objects.requireNonNull;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * Reads the times of a file's rows. Whether they start with the day or the month is settled over
 * all of them.
 */
final class TimeColumn {
  /** A period that is numbered and not dated: 7, W7, d_7. */
  private static final Pattern NUMBERED = Pattern.compile("[\\p{L}_ ]*(-?\\d{1,9})(\\.0)?");

  private final FileSpec.Time spec;
  private final String file;
  private final Layout layout;
  private final List<Timestamps.@Nullable Stamp> stamps = new ArrayList<>();
  private final List<String> clocks = new ArrayList<>();
  private final IntStream.Builder lines = IntStream.builder();
  private final DoubleStream.Builder numbers = DoubleStream.builder();
  private @Nullable TimeParts parts;
  private @Nullable BadInputException notDated;
  private boolean numbered = true;

  TimeColumn(FileSpec.Time spec, String file, Layout layout) {
    this.spec = spec;
    this.file = file;
    this.layout = layout;
  }

  /** Takes the cells of one more time, and returns its index. */
  int add(List<String> cells, int line) {
    TimeFormat format = spec.format();
    parts = parts == null ? new TimeParts(spec.from(), cells) : parts;
    TimeParts.Joined joined =
        format == null
            ? parts.join(cells)
            : new TimeParts.Joined(String.join(" ", cells).strip(), "");
    Timestamps.Stamp stamp =
        format == null ? Timestamps.parse(joined.text()) : format.parse(joined.text());
    Matcher number = numbered ? NUMBERED.matcher(joined.text()) : null;
    numbered = number != null && number.matches() && format == null && cells.size() == 1;
    if (numbered) {
      numbers.add(Double.parseDouble(requireNonNull(number).group(1)));
    }
    if (stamp == null && notDated == null) {
      notDated =
          joined.text().isEmpty()
              ? place(line).error("the time is missing", "Maybe fill it in.")
              : place(line)
                  .error(
                      Text.quote(String.join(" ", cells))
                          + " is not a date"
                          + (format == null ? "" : " of the form " + Text.quote(format.toString())),
                      "Maybe write it like 2024-01-31 13:00. If it stands in several columns, list"
                          + " them all under 'time'."
                          + layout.advice("Any other spelling can be stated as '%s.time.format'."));
    }
    if (notDated != null && !numbered) {
      throw notDated;
    }
    stamps.add(stamp);
    clocks.add(joined.clock());
    lines.add(line);
    return stamps.size() - 1;
  }

  Times finish() {
    if (notDated != null) {
      return new Times(numbers.build().toArray(), null, false);
    }
    int[] at = lines.build().toArray();
    boolean monthFirst = isMonthFirst(at);
    double[] days =
        IntStream.range(0, at.length)
            .mapToDouble(i -> midnight(stamp(i), monthFirst, at[i]))
            .toArray();
    double[] seconds =
        clocks.stream().allMatch(String::isEmpty)
            ? new double[at.length]
            : ClockNumbers.seconds(clocks, days);
    double[] local = new double[at.length];
    double[] instants = new double[at.length];
    for (int i = 0; i < at.length; i++) {
      if (Double.isNaN(seconds[i])) {
        throw place(at[i])
            .error(
                Text.quote(clocks.get(i)) + " is not a time of day",
                "Maybe write it like 13:00."
                    + layout.advice("Any other spelling can be stated as '%s.time.format'."));
      }
      local[i] = days[i] + (clocks.get(i).isEmpty() ? stamp(i).second() : seconds[i]);
      instants[i] = local[i] - stamp(i).offset();
    }
    return new Times(instants, local, stamp(0).zoned());
  }

  private double midnight(Timestamps.Stamp stamp, boolean monthFirst, int line) {
    boolean swap = stamp.open() && monthFirst;
    int month = swap ? stamp.day() : stamp.month();
    int day = swap ? stamp.month() : stamp.day();
    try {
      return (double) LocalDate.of(stamp.year(), month, day).toEpochDay() * Timestamps.DAY;
    } catch (DateTimeException error) {
      throw place(line)
          .error(
              "there is no day " + day + " of month " + month,
              "Maybe correct it." + layout.advice("Otherwise, see to '%s.time.order'."));
    }
  }

  private Timestamps.Stamp stamp(int index) {
    return requireNonNull(stamps.get(index));
  }

  private boolean isMonthFirst(int[] at) {
    if (spec.order() != null) {
      return spec.order() == FileSpec.DateOrder.MONTH_FIRST;
    }
    int doubtful = -1;
    for (int i = 0; i < at.length; i++) {
      Timestamps.Stamp stamp = stamp(i);
      if (stamp.open() && Math.max(stamp.month(), stamp.day()) > 12) {
        return stamp.month() > 12;
      }
      doubtful = doubtful < 0 && stamp.open() && stamp.month() != stamp.day() ? i : doubtful;
    }
    if (doubtful >= 0) {
      throw place(at[doubtful])
          .error(
              "the date could start with its day or its month, and no other date settles it",
              "Maybe write it like 2024-01-31."
                  + layout.advice(
                      "Otherwise, set '%s.time' to {from: "
                          + Text.list(spec.from()).replace("%", "%%")
                          + ", order: day-first} or month-first."));
    }
    return false;
  }

  private Place place(int line) {
    return new Place(file, line, "column " + Text.quote(spec.from().get(0)));
  }
}
