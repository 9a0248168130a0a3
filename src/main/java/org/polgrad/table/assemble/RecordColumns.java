package org.polgrad.table.assemble;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.DoubleColumn;
import org.polgrad.core.support.IntColumn;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.PlainRows;
import org.polgrad.table.sniff.RecurringCells;
import org.polgrad.table.sniff.Row;
import org.polgrad.table.time.CellTexts;
import org.polgrad.table.time.TimeReading;
import org.polgrad.table.time.Times;

/**
 * Collects records from the rows of a table: one for each, or several where it holds many periods
 * or series.
 */
final class RecordColumns {
  /** Stands for the series of a row that holds nothing. */
  private static final int NO_SERIES = -1;

  private final FileSpec spec;
  private final WantedColumns wanted;
  private final Table table;
  private final List<List<String>> headers;
  private final List<String> spread;
  private final RowTimes times;
  private final boolean wide;

  /** What is dropped, or is a row of sums, need not have a time. */
  private final boolean dropsAtOnce;

  /**
   * For each column of values: how many cells it has, whether they are numbers, and the present
   * one.
   */
  private final int[] widths;

  private final boolean[] numeric;
  private final double[] row;

  private final Map<List<String>, Integer> keys = new LinkedHashMap<>();
  private final RecurringCells knownKeys = new RecurringCells();

  private final IntColumn series = new IntColumn();
  private final IntColumn when = new IntColumn();
  private final IntColumn lines = new IntColumn();
  private final IntColumn offsets = new IntColumn();
  private final DoubleColumn[] values;
  private final double[] scratch = new double[PlainRows.MOST];
  private int dropped;

  RecordColumns(FileSpec spec, WantedColumns wanted, Table table) {
    this.spec = spec;
    this.wanted = wanted;
    this.table = table;
    headers = wanted.headers(table.header());
    spread = RowTimes.spread(headers);
    times = new RowTimes(spec, headers, table.header(), wanted.timeAt);
    wide = spec.isWide();
    dropsAtOnce =
        !spec.isPanel() && !spec.combinesRows() && spec.missing() == FileSpec.Missing.DROP;
    widths = headers.stream().mapToInt(List::size).toArray();
    row = new double[widths.length];
    numeric = new boolean[row.length];
    IntStream.range(0, row.length)
        .forEach(i -> numeric[i] = wanted.all.get(wanted.valuesAt[i]).numeric());
    values = Stream.generate(DoubleColumn::new).limit(row.length).toArray(DoubleColumn[]::new);
  }

  int count() {
    return series.size();
  }

  /** Takes the table's present row. */
  void addRow() throws IOException {
    int known = keys.size();
    int first = wanted.seriesAt == wanted.timeAt && known > 0 ? 0 : firstSeries();
    if (first == NO_SERIES) {
      requireEmpty();
      return;
    }
    if (wide && first < known && spec.time() == null && !spec.combinesRows()) {
      throw secondRow();
    }
    for (int offset = 0, width = spread.size(); offset < width; offset++) {
      if (!readValues(offset) && dropsAtOnce) {
        dropped++;
        continue;
      }
      int own = wide ? first : first + offset;
      series.add(own);
      when.add(times.add(own, table, offset));
      lines.add(table.line());
      if (width > 1) {
        offsets.add(offset);
      }
      for (int i = 0; i < row.length; i++) {
        values[i].add(row[i]);
      }
    }
  }

  /** Whether each row is one record that is kept, so that many can be taken at a time. */
  boolean takesColumns() {
    return spread.size() == 1 && !wide && !(dropsAtOnce && !spec.layout().na().isEmpty());
  }

  void addRows(PlainRows rows) throws IOException {
    int[] own = new int[rows.count()];
    if (wanted.seriesAt < wanted.timeAt) {
      own =
          knownKeys.answers(
              wanted.cells(table, rows, wanted.seriesAt, wanted.timeAt),
              index -> seriesOf(rows, index));
    } else if (keys.isEmpty()) {
      firstSeries();
    }
    for (int i = 0; i < values.length; i++) {
      int column = wanted.valuesAt[i];
      if (numeric[i]) {
        table.numbers(rows, column, scratch);
      } else {
        count(rows, column);
      }
      values[i].addAll(scratch, 0, own.length);
    }
    series.addAll(own);
    times.add(own, table, rows, when, scratch);
    lines.addAll(rows.lines());
  }

  private int seriesOf(PlainRows rows, int index) {
    table.moveTo(rows, index);
    int found = firstSeries();
    if (found == NO_SERIES) {
      requireEmpty();
    }
    return found;
  }

  private void count(PlainRows rows, int column) {
    CellTexts cells = table.cells(rows, column);

    for (int i = 0; i < rows.count(); i++) {
      // No mark for a missing value is this long, but for padding or quotes, unless the user names
      // it.
      boolean filled =
          cells.end(i) - cells.start(i) > 8
              && Character.isLetterOrDigit(cells.text()[cells.start(i)])
              && Character.isLetterOrDigit(cells.text()[cells.end(i) - 1])
              && spec.layout().na().isEmpty();
      scratch[i] = filled ? 1 : counted(rows.row(i), column);
    }
  }

  private double counted(Row cells, int column) {
    return spec.layout().isMissing(Row.unquoted(cells.cell(table.header().positions()[column])))
        ? Double.NaN
        : 1;
  }

  /** Makes room at once for so many records in all. */
  void expect(int total) {
    Stream.of(values).forEach(column -> column.expect(total));
    times.expect(total);
  }

  boolean mayDrop() {
    return dropsAtOnce;
  }

  private List<String> key() {
    String[] texts = new String[wanted.timeAt - wanted.seriesAt];
    Arrays.setAll(texts, i -> table.text(wanted.seriesAt + i));
    return Arrays.asList(texts);
  }

  /** Where each series has a column, those of one row are numbered in a run. */
  private int firstSeries() {
    List<String> key = key();
    if (!key.isEmpty() && RowTimes.isBlank(key)) {
      return NO_SERIES;
    }
    if (wide || spread.size() == 1) {
      return keys.computeIfAbsent(key, absent -> keys.size());
    }
    List<List<String>> all = spread.stream().map(header -> RowTimes.with(key, header)).toList();
    if (all.stream().distinct().count() < all.size()) {
      throw spec.error("a column is listed twice under 'from'", "Maybe name each series once.");
    }
    all.forEach(each -> keys.putIfAbsent(each, keys.size()));
    return requireNonNull(keys.get(all.get(0)));
  }

  private void requireEmpty() {
    if (!table.row().cells().stream().allMatch(DecimalMark::isMissing)) {
      throw table
          .place(wanted.seriesAt)
          .error(
              "the row names no series", "Maybe fill it in, or delete the row if it is a total.");
    }
  }

  private BadInputException secondRow() {
    return new Place(spec.file().toString(), table.line(), "")
        .error(
            key().isEmpty()
                ? "there is a second row of periods"
                : "the series " + Text.quote(Records.name(key())) + " has a second row",
            "Maybe name the columns that tell the rows apart under 'series', or under 'time' if"
                + " each row is a day.");
  }

  /** Whether any is there. What is only counted may be text. */
  private boolean readValues(int offset) throws IOException {
    boolean any = false;
    for (int i = 0; i < row.length; i++) {
      int own = Math.min(offset, widths[i] - 1);
      int column = wanted.valuesAt[i] + (wide ? 0 : own);
      row[i] = numeric[i] ? table.number(column, wide ? own : 0) : counted(table.row(), column);
      any |= !Double.isNaN(row[i]);
    }
    return any;
  }

  /** Frees their room, when it has run out. */
  void discard() {
    Arrays.fill(values, new DoubleColumn());
  }

  /** All records. Their times are yet to come. */
  Records take(List<String> notes) {
    warnOfLikeNames(notes);
    if (dropped > 0) {
      notes.add(spec.file() + ": dropped " + dropped + " row(s) with a missing value");
    }
    return new Records(
        spec,
        List.copyOf(keys.keySet()),
        Times.numbered(0),
        series.take(),
        when.take(),
        new Records.Cells(lines.take(), offsets.take(), headers, table.dialect()),
        Stream.of(values).map(DoubleColumn::take).toArray(double[][]::new));
  }

  /** Codes may differ in nothing but their case, so such series are not merged. */
  private void warnOfLikeNames(List<String> notes) {
    Map<String, String> spellings = new HashMap<>();
    for (List<String> key : keys.keySet()) {
      String name = Records.name(key);
      String plain = Header.plain(name);
      String like =
          spellings.putIfAbsent(
              plain.endsWith(".") ? plain.substring(0, plain.length() - 1) : plain, name);
      if (like != null) {
        notes.add(
            Text.format(
                "%s: %s and %s are read as two series, though they differ only in their spelling."
                    + " If they are one, make them the same",
                spec.file(), Text.quote(like), Text.quote(name)));
        return;
      }
    }
  }

  /** Takes how the times of a policy's training data were read. */
  Times times(TimeReading trained, List<String> notes) {
    return times.finish(trained, spec.time() == null ? null : table.zone(wanted.timeAt), notes);
  }
}
