package org.polgrad.table.assemble;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Picks;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.time.Spacing;
import org.polgrad.table.time.Times;

/** Gives a row to each period that has none, as sales files have none for a day without sales. */
final class AbsentPeriods {
  /**
   * A stretch with no row is named if it is longer than this, and than a quarter of all periods.
   */
  private static final int LONG_GAP = 14;

  private final FileSpec spec;
  private final List<String> notes;
  private final FileSpec.Missing policy;
  private final Records records;
  private final int[] starts;

  /** The columns that describe a series, such as its price, and so keep their value. */
  private final BitSet kept = new BitSet();

  /** The last period for which some sum is known. A history may have blank rows after it. */
  private int lastSummed = -1;

  private AbsentPeriods(Records records, List<String> notes) {
    this.records = records;
    this.notes = notes;
    spec = records.spec();
    policy = spec.missing();
    starts = records.starts();
    findKept();
    for (int column = 0; column < records.values().length; column++) {
      double[] values = records.values()[column];
      for (int row = 0; row < values.length && spec.columns().get(column).addsUp(); row++) {
        lastSummed =
            Double.isNaN(values[row]) ? lastSummed : Math.max(lastSummed, records.when()[row]);
      }
    }
  }

  /**
   * Takes ordered records. Unless something says how to fill them, absent periods are only named.
   */
  static Records added(Records records, List<String> notes) {
    FileSpec spec = records.spec();
    if (!spec.combinesRows()
        && (spec.missing() == FileSpec.Missing.ERROR || spec.missing() == FileSpec.Missing.DROP)) {
      nameThoseOfSeries(records, notes);
      return records;
    }
    return new AbsentPeriods(onFullGrid(records, notes), notes).withRows();
  }

  private static int absentAfter(Records records, int row) {
    return row + 1 < records.rows() && records.series()[row + 1] == records.series()[row]
        ? Math.max(0, records.when()[row + 1] - records.when()[row] - 1)
        : 0;
  }

  private static void nameThoseOfSeries(Records records, List<String> notes) {
    long count = 0;
    int first = -1;
    for (int row = records.spec().isPanel() ? records.rows() - 1 : -1; row >= 0; row--) {
      count += absentAfter(records, row);
      first = absentAfter(records, row) > 0 ? row : first;
    }
    if (count > 0) {
      notes.add(
          Text.format(
              "%s: %s has no row for %s; %,d such rows are absent in all. Each row still counts as"
                  + " one period.%s",
              records.place(first),
              records.subject(first),
              records.times().describe(records.when()[first] + 1),
              count,
              records.spec().layout().advice(TimeReview.FILL)));
    }
  }

  /** With the times at which no series has a row. */
  private static Records onFullGrid(Records records, List<String> notes) {
    Times times = records.times();
    Spacing spacing = new Spacing(times, times.step());
    if (!spacing.isEven() || spacing.absent() == 0) {
      return records;
    }
    if (!records.spec().combinesRows()) {
      TimeReview.otherStep(records, spacing, "The finer periods were filled in as 'missing' says")
          .ifPresent(notes::add);
    }
    int longest = spacing.longestGap();
    String gap =
        Text.format(
            "no row lies between %s and %s", times.describe(longest - 1), times.describe(longest));
    long count = times.count() + spacing.absent();
    if (count > SizeLimit.MOST_PERIODS) {
      throw tooMany(records, count, "The longest gap: " + gap + ". Maybe a date is wrong.");
    }
    if (spacing.absentBefore(longest) > Math.max(LONG_GAP, count / 4)) {
      notes.add(
          records.placeOfTime(longest)
              + ": "
              + gap
              + ", and all those periods were filled in. Maybe a date is wrong");
    }
    int[] places = new int[times.count()];
    int[] sources = new int[(int) count];
    for (int i = 1; i < places.length; i++) {
      places[i] = places[i - 1] + 1 + spacing.absentBefore(i);
      Arrays.fill(sources, places[i - 1], places[i], i - 1);
      sources[places[i]] = i;
    }
    return records.on(
        times.stepped(sources, i -> i - places[sources[i]]), Picks.of(places, records.when()));
  }

  private static BadInputException tooMany(Records records, long count, String fix) {
    return Place.of(records.file())
        .error(
            Text.format(
                "with its absent periods of %s filled in, the file has %,d rows, and data may have"
                    + " %,d",
                records.times().step(), count, SizeLimit.MOST_PERIODS),
            fix);
  }

  /**
   * A column that never changes within a series describes it, unless it is a quantity of 1 in every
   * line, or no other column is left to be an amount.
   */
  private void findKept() {
    List<FileSpec.Column> columns = spec.columns();
    for (int i = 0; i < columns.size(); i++) {
      double[] values = records.values()[i];
      boolean ones =
          columns.get(i).known() < 0
              && Arrays.stream(values).allMatch(value -> value == 1 || Double.isNaN(value));
      kept.set(i, !columns.get(i).addsUp() && !ones && Records.isFixed(starts, values));
    }
    if (kept.cardinality() == columns.size()) {
      boolean anyLate = columns.stream().anyMatch(column -> column.known() < 0);
      IntStream.range(0, columns.size())
          .filter(i -> !anyLate || columns.get(i).known() < 0)
          .forEach(kept::clear);
    }
  }

  /** The columns whose absent values are missing ones. */
  private IntStream unknown() {
    return IntStream.range(0, spec.columns().size())
        .filter(i -> !kept.get(i) && !spec.columns().get(i).addsUp());
  }

  /** A sum is 0 before a series' first row and after its last, if the other columns can follow. */
  private int[] spanOf(int series) {
    int first = records.when()[starts[series]];
    int last = records.when()[starts[series + 1] - 1];
    boolean any =
        spec.addsUp() && (policy == FileSpec.Missing.ZERO || unknown().findAny().isEmpty());
    boolean later = any || (spec.addsUp() && policy == FileSpec.Missing.PREVIOUS);
    return new int[] {any ? 0 : first, later ? Math.max(last, lastSummed) : last};
  }

  private Records withRows() {
    int count = records.keys().size();
    int[][] spans = IntStream.range(0, count).mapToObj(this::spanOf).toArray(int[][]::new);
    int[] when = records.when();
    long added =
        IntStream.range(0, records.rows()).mapToLong(row -> absentAfter(records, row)).sum();
    for (int series = 0; series < count; series++) {
      added +=
          when[starts[series]] - spans[series][0] + spans[series][1] - when[starts[series + 1] - 1];
    }
    if (added + records.rows() > SizeLimit.MOST_PERIODS) {
      throw tooMany(
          records,
          added + records.rows(),
          "Maybe its series do not share their times, or need longer periods.");
    }
    if (added == 0) {
      return records;
    }
    review(added, spans);
    int[] sources = new int[(int) added + records.rows()];
    int[] periods = new int[sources.length];
    BitSet made = new BitSet();
    for (int series = 0, at = 0; series < count; series++) {
      for (int row = starts[series]; row < starts[series + 1]; row++) {
        int last =
            row + 1 < starts[series + 1] ? when[row] + absentAfter(records, row) : spans[series][1];
        for (int period = row == starts[series] ? spans[series][0] : when[row];
            period <= last;
            period++) {
          made.set(at, period != when[row]);
          periods[at] = period;
          sources[at++] = row;
        }
      }
    }
    Records full = records.select(sources).on(records.times(), periods);
    for (int column = 0; column < full.values().length; column++) {
      blank(full, column, made);
    }
    return full;
  }

  /** The made rows hold their neighbour's values so far. */
  private void blank(Records full, int column, BitSet made) {
    boolean sum = spec.columns().get(column).addsUp();
    if (kept.get(column) || (!sum && spec.addsUp() && policy == FileSpec.Missing.PREVIOUS)) {
      return;
    }
    boolean zero = sum || (spec.addsUp() && policy == FileSpec.Missing.ZERO);
    made.stream()
        .forEach(
            row ->
                full.values()[column][row] =
                    zero && full.when()[row] <= lastSummed ? 0 : Double.NaN);
  }

  private void review(long added, int[][] spans) {
    int row =
        IntStream.range(0, records.rows())
            .filter(i -> absentAfter(records, i) > 0)
            .findFirst()
            .orElse(-1);
    OptionalInt lacking = unknown().findFirst();
    if (row >= 0 && lacking.isPresent() && policy != FileSpec.Missing.DROP) {
      String cause =
          records.subject(row)
              + " has no row for "
              + records.times().describe(records.when()[row] + 1);
      if (policy == FileSpec.Missing.ERROR) {
        throw records
            .place(row)
            .error(
                cause
                    + ", so '"
                    + spec.columns().get(lacking.getAsInt()).name()
                    + "' has no value there",
                spec.layout()
                    .advice("Maybe set '%s.missing' to previous, interpolate, zero or drop.")
                    .strip());
      }
      notes.add(
          Text.format(
              "%s: %s; %,d such rows were added, and filled in as 'missing' says%s",
              records.place(row),
              cause,
              added,
              kept.isEmpty()
                  ? ""
                  : ". What never changes in a series kept its value: "
                      + Text.list(
                          kept.stream().mapToObj(i -> spec.columns().get(i).name()).toList())));
    }
    IntStream.range(0, spans.length)
        .filter(series -> isLongSilent(series, spans[series]))
        .findFirst()
        .ifPresent(
            series ->
                notes.add(
                    Text.format(
                        "%s: %s has rows only from %s to %s, and its sums are 0 in all other"
                            + " periods. If it was not on offer then, its demand comes out too low",
                        records.file(),
                        records.subject(starts[series]),
                        records.times().describe(records.when()[starts[series]]),
                        records.times().describe(records.when()[starts[series + 1] - 1]))));
  }

  /** Whether a series is absent at its ends for far longer than it ever is in between. */
  private boolean isLongSilent(int series, int[] span) {
    int first = starts[series];
    int last = starts[series + 1] - 1;
    int silent = Math.max(records.when()[first] - span[0], span[1] - records.when()[last]);
    return silent > LONG_GAP
        && last - first >= LONG_GAP
        && silent
            > 10
                * IntStream.range(first, last)
                    .map(row -> 1 + absentAfter(records, row))
                    .average()
                    .orElseThrow();
  }
}
