package org.polgrad.table.assemble;

import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.IntColumn;
import org.polgrad.core.support.Text;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.CellType;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.PlainRows;
import org.polgrad.table.time.CellTexts;
import org.polgrad.table.time.ClockZone;
import org.polgrad.table.time.Step;
import org.polgrad.table.time.TimeColumn;
import org.polgrad.table.time.TimeParts;
import org.polgrad.table.time.TimeReading;
import org.polgrad.table.time.TimeSpec;
import org.polgrad.table.time.Times;
import org.polgrad.table.time.Timestamps;

/** Gives each record its time: from the time's columns, from a header, or by counting. */
final class RowTimes {
  private final FileSpec spec;
  private final boolean wide;
  private final boolean panel;
  private final int timeAt;
  private final int parts;
  private final @Nullable TimeColumn column;
  private List<String> labels;
  private int[] lengths = new int[1];

  /** Takes the headers of each column's cells, and where the time starts among the wanted. */
  RowTimes(FileSpec spec, List<List<String>> headers, Header header, int timeAt) {
    this.spec = spec;
    wide = spec.isWide();
    panel = spec.isPanel();
    labels = spread(headers);
    this.timeAt = timeAt;
    TimeSpec time = spec.time();
    parts = time == null ? 0 : time.from().size();
    column =
        time == null
            ? null
            : column(
                time, wide ? with(names(time, header, timeAt), "") : names(time, header, timeAt));
  }

  /** A column that is given by its position goes by its header, which may say what part it is. */
  private static List<String> names(TimeSpec time, Header header, int timeAt) {
    return IntStream.range(0, time.from().size())
        .mapToObj(
            i ->
                time.from().get(i).matches("\\d+")
                    ? header.cells().get(header.positions()[timeAt + i])
                    : time.from().get(i))
        .toList();
  }

  private TimeColumn column(TimeSpec time, List<String> names) {
    return new TimeColumn(time, names, spec.file().toString(), spec.layout()::advice);
  }

  /** The headers of the first column that has the most. */
  static List<String> spread(List<List<String>> headers) {
    return headers.stream().max(Comparator.comparingInt(List::size)).orElseThrow();
  }

  static List<String> with(List<String> cells, String more) {
    List<String> all = new ArrayList<>(cells);
    all.add(more);
    return all;
  }

  static boolean isBlank(List<String> cells) {
    for (int i = 0; i < cells.size(); i++) {
      if (!cells.get(i).isEmpty()) {
        return false;
      }
    }
    return true;
  }

  /** The index of the time of a record of the table's row; negative if a row has none. */
  int add(int series, Table table, int offset) {
    if (column == null) {
      lengths = series < lengths.length ? lengths : Arrays.copyOf(lengths, 2 * series);
      return wide ? offset : lengths[series]++;
    }

    String[] texts = new String[parts];
    for (int i = 0; i < parts; i++) {
      texts[i] = table.text(timeAt + i);
    }
    List<String> cells = Arrays.asList(texts);
    if (column.count() == 0 && wide && spec.layout().hasNoHeader()) {
      labels = evenParts(parts == 1 ? TimeParts.hasDay(texts[0]) : parts > 2);
    }
    // A row of totals needs no time.
    return wide
        ? column.add(with(cells, labels.get(offset)), table.line())
        : !panel && isBlank(cells) ? -1 : column.add(cells, table.line());
  }

  /** The same for rows of one record each. Takes the list of their indices, and room for each. */
  void add(int[] series, Table table, PlainRows rows, IntColumn indices, double[] scratch) {
    if (column == null && !panel) {
      indices.addEvenly(lengths[0], 1, series.length);
      lengths[0] += series.length;
      return;
    }
    CellTexts cells = parts == 1 || parts == 2 ? table.cells(rows, timeAt) : null;
    cells = cells != null && parts == 2 ? cells.joined(table.cells(rows, timeAt + 1)) : cells;
    for (int row = 0; row < series.length; row++) {
      if (column != null && cells != null) {
        int first = column.count();
        int end = column.addAlike(cells, row, scratch);
        indices.addEvenly(first, 1, end - row);
        row = end;
      }
      if (row < series.length) {
        table.moveTo(rows, row);
        indices.add(add(series[row], table, 0));
      }
    }
  }

  void expect(int total) {
    if (column != null) {
      column.expect(total);
    }
  }

  /** Columns with no header divide a day evenly, and are otherwise counted from 1. */
  private List<String> evenParts(boolean ofDay) {
    int count = labels.size();
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                ofDay
                    ? LocalTime.ofSecondOfDay((long) i * Timestamps.DAY / count).toString()
                    : Integer.toString(i + 1))
        .toList();
  }

  /** Takes how the training data were read, and the zone that the file states for the column. */
  Times finish(TimeReading trained, @Nullable ZoneId stated, List<String> notes) {
    if (column == null) {
      return wide ? across(trained) : Times.numbered(Arrays.stream(lengths).max().orElseThrow());
    }
    Times times = column.finish(trained, stated);
    return trained.isOfEarlierRelease() && stated == null
        ? times
        : converted(times, trained, notes);
  }

  /** Dates as headers give a calendar, unless they leave the order of day and month open. */
  private Times across(TimeReading trained) {
    if (labels.stream().allMatch(date -> CellType.of(date) == CellType.DATE)) {
      try {
        List<String> first = labels.subList(0, 1);
        TimeColumn dates = column(new TimeSpec(first, null, null, spec.place()), first);
        labels.forEach(date -> dates.add(List.of(date), 0));
        return dates.finish(trained, null);
      } catch (BadInputException open) {
        return byPosition(trained);
      }
    }
    double[] numbers = labels.stream().mapToDouble(TimeColumn::number).toArray();
    boolean rising = IntStream.range(1, numbers.length).allMatch(i -> numbers[i] > numbers[i - 1]);
    return rising
            && !Double.isNaN(numbers[0])
            && !spec.layout().hasNoHeader()
            && trained.numbering() == TimeReading.Numbering.BY_LABEL
        ? Times.numbered(numbers)
        : byPosition(trained);
  }

  private Times byPosition(TimeReading trained) {
    return Times.numbered(labels.size())
        .with(
            trained.isOfEarlierRelease()
                ? trained.with((ClockZone) null)
                : TimeReading.NONE.with(TimeReading.Numbering.BY_POSITION));
  }

  /** The times by the clock that the policy knows. */
  private Times converted(Times times, TimeReading trained, List<String> notes) {
    ClockZone own = times.reading().zone();
    ClockZone wanted = trained.zone();
    if (own != null && wanted != null && !wanted.agreesWith(times) && !areDates(times, wanted)) {
      notes.add(
          Text.format(
              "%s: its times are in %s, and were converted to %s", spec.file(), own, wanted));
      return times.in(wanted);
    }
    if (own != null && wanted != null && wanted.isRegion() && wanted.agreesWith(times)) {
      return times.with(times.reading().with(wanted));
    }
    if ((own == null) != (wanted == null) && trained.step().unit() == Step.Unit.SECOND) {
      notes.add(
          Text.format(
              "%s: its times are in %s, and those of the training data were in %s. They were taken"
                  + " as they are written, which is right only if both follow the same clock",
              spec.file(),
              Objects.requireNonNullElse(own, "no stated zone"),
              Objects.requireNonNullElse(wanted, "no stated zone")));
    }
    return times;
  }

  /**
   * Midnights name their days in any zone, unless the other clock's rows stood at those instants.
   */
  private static boolean areDates(Times times, ClockZone other) {
    return times.count() > 1
        && times.sharesOneClock()
        && times.clock()[0] % Timestamps.DAY == 0
        && (times.instants()[0] - other.first()) % Timestamps.DAY != 0;
  }
}
