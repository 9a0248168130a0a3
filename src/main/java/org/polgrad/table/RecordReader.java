package org.polgrad.table;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * Turns the rows of one file into records: one for each row, or several where it holds many periods
 * or series.
 */
public final class RecordReader {
  /** Row numbers must be exact in float32. */
  static final int MAX_ROWS = 16_000_000;

  private final FileSpec spec;
  private final String file;
  private final boolean wide;
  private final boolean panel;
  private final List<Header.Wanted> wanted = new ArrayList<>();
  private final int[] firstWanted;
  private final int filtersAt;
  private final int seriesAt;
  private final int timeAt;
  private final RowFilter filter;
  private final SummaryLabels summaries;
  private final SummaryRows doubtful;
  private final OrderReview review;
  private final @Nullable TimeColumn times;
  private final Map<List<String>, Integer> keys = new LinkedHashMap<>();
  private final Map<List<String>, Integer> timeIndices = new HashMap<>();
  private final List<Integer> lengths = new ArrayList<>();
  private final IntStream.Builder series = IntStream.builder();
  private final IntStream.Builder when = IntStream.builder();
  private final IntStream.Builder lines = IntStream.builder();
  private final IntStream.Builder offsets = IntStream.builder();
  private final List<DoubleStream.Builder> values = new ArrayList<>();
  private List<List<String>> headers = List.of();
  private int width;
  private int rows;
  private int dropped;

  private RecordReader(FileSpec spec, List<FileSpec.Filter> filters) {
    this.spec = spec;
    this.file = spec.file().toString();
    wide = spec.isWide();
    panel = spec.isPanel();
    firstWanted = new int[spec.columns().size()];
    for (int i = 0; i < firstWanted.length; i++) {
      FileSpec.Column column = spec.columns().get(i);
      firstWanted[i] = wanted.size();
      column
          .from()
          .forEach(
              name -> wanted.add(new Header.Wanted(List.of(name), true, true, column.place())));
      values.add(DoubleStream.builder());
    }
    filtersAt = wanted.size();
    filters.forEach(
        each -> wanted.add(new Header.Wanted(List.of(each.from()), true, false, each.place())));
    seriesAt = wanted.size();
    wanted.addAll(spec.series());
    timeAt = wanted.size();
    FileSpec.Time time = spec.time();
    if (time != null) {
      time.from()
          .forEach(name -> wanted.add(new Header.Wanted(List.of(name), true, false, time.place())));
    }
    times = time == null ? null : new TimeColumn(time, file, spec.layout());
    filter = new RowFilter(filters);
    summaries =
        new SummaryLabels(filters.stream().flatMap(each -> each.values().stream()).toList());
    doubtful = new SummaryRows(summaries, panel);
    review = new OrderReview(spec);
  }

  /** The records in the order of the file. */
  /** A file's records, in order and with their gaps closed. */
  public static Records complete(FileSpec file, boolean openEnded, List<String> notes) {
    Records records = Gaps.closed(TimeOrder.of(read(file, notes), notes), openEnded, notes);
    TimeOrder.review(records, notes);
    return records;
  }

  static Records read(FileSpec spec, List<String> notes) {
    RecordReader reader = new RecordReader(spec, spec.filters());
    List<String> passed = reader.readFile();
    List<FileSpec.Filter> respelt = reader.filter.respelt(notes);
    if (!respelt.equals(spec.filters())) {
      reader = new RecordReader(spec, respelt);
      passed = reader.readFile();
    }
    notes.addAll(passed);
    return reader.finish(notes);
  }

  private List<String> readFile() {
    try (InputStream in = Files.newInputStream(spec.file());
        Table table = new Table(in, file, wanted, spec.layout(), summaries)) {
      headers = headers(table.header());
      while (table.next()) {
        if (filter.keeps(i -> table.text(filtersAt + i))) {
          review.add(table);
          doubtful.add(table, rows);
          readRow(table);
        }
      }
      return table.notes();
    } catch (IOException error) {
      throw BadInputException.unreadable(spec.place(), spec.file(), error);
    }
  }

  private List<List<String>> headers(Header header) {
    List<List<String>> all = new ArrayList<>();
    width = 1;
    for (int i = 0; i < firstWanted.length; i++) {
      FileSpec.Column column = spec.columns().get(i);
      int[] positions =
          Arrays.copyOfRange(
              header.positions(), firstWanted[i], firstWanted[i] + column.from().size());
      if (column.across() && positions[1] < positions[0]) {
        throw column.error(
            "the last period stands left of the first", "Maybe swap the two under 'across'.");
      }
      List<String> own =
          (column.across()
                  ? IntStream.rangeClosed(positions[0], positions[1])
                  : Arrays.stream(positions))
              .mapToObj(at -> header.cells().get(at).strip())
              .toList();
      if (own.size() > 1 && ((width > 1 && own.size() != width) || (wide && !column.across()))) {
        throw column.error(
            "it has " + own.size() + " columns, which do not pair up with those of another",
            "Maybe give each the same periods under 'across', or the same series under"
                + " 'from'.");
      }
      width = Math.max(width, own.size());
      all.add(own);
    }
    return all;
  }

  private void readRow(Table table) throws IOException {
    double[] row = new double[firstWanted.length];
    List<String> key = texts(table, seriesAt, timeAt);
    List<String> time = texts(table, timeAt, wanted.size());
    if (key.stream().allMatch(String::isEmpty) && !key.isEmpty()) {
      if (table.row().cells().stream().allMatch(DecimalMark::isMissing)) {
        return;
      }
      throw table
          .place(seriesAt)
          .error(
              "the row names no series", "Maybe fill it in, or delete the row if it is a total.");
    }
    if (wide && time.isEmpty() && keys.containsKey(key)) {
      throw new Place(file, table.line(), "")
          .error(
              key.isEmpty()
                  ? "there is a second row of periods"
                  : "the series " + Text.quote(Records.name(key)) + " has a second row",
              "Maybe name the columns that tell the rows apart under 'series', or under 'time' if"
                  + " each row is a day.");
    }
    for (int offset = 0; offset < width; offset++) {
      for (int i = 0; i < row.length; i++) {
        int own = Math.min(offset, headers.get(i).size() - 1);
        row[i] = wide ? table.number(firstWanted[i], own) : table.number(firstWanted[i] + own);
      }
      String header = width == 1 ? "" : spreadHeaders().get(offset);
      // What is dropped, or is a row of sums, need not have a time.
      if (!panel
          && spec.missing() == FileSpec.Missing.DROP
          && Arrays.stream(row).allMatch(Double::isNaN)) {
        dropped++;
      } else {
        add(
            table,
            width > 1 && !wide ? with(key, header) : key,
            wide && times != null ? with(time, header) : time,
            offset,
            row);
      }
    }
  }

  /** Those of the first column that has several. */
  private List<String> spreadHeaders() {
    int column = 0;
    while (headers.get(column).size() < width) {
      column++;
    }
    return headers.get(column);
  }

  private static List<String> with(List<String> cells, String more) {
    return Stream.concat(cells.stream(), Stream.of(more)).toList();
  }

  private static List<String> texts(Table table, int from, int to) {
    String[] texts = new String[to - from];
    Arrays.setAll(texts, i -> table.text(from + i));
    return Arrays.asList(texts);
  }

  private void add(Table table, List<String> key, List<String> time, int offset, double[] row) {
    if (++rows > MAX_ROWS) {
      throw Place.of(file)
          .error(
              "the file has more than " + MAX_ROWS + " rows",
              "Maybe keep a part of it with 'where'.");
    }
    int number = keys.computeIfAbsent(key, absent -> keys.size());
    if (number == lengths.size()) {
      lengths.add(0);
    }
    TimeColumn column = times;
    if (column == null) {
      when.add(wide ? offset : lengths.get(number));
      lengths.set(number, lengths.get(number) + 1);
    } else if (!panel && time.stream().allMatch(String::isEmpty)) {
      when.add(-1);
    } else {
      when.add(
          panel
              ? timeIndices.computeIfAbsent(time, absent -> column.add(time, table.line()))
              : column.add(time, table.line()));
    }
    series.add(number);
    lines.add(table.line());
    offsets.add(offset);
    for (int i = 0; i < row.length; i++) {
      values.get(i).add(row[i]);
    }
  }

  private Records finish(List<String> notes) {
    if (rows == 0) {
      boolean filtered = !spec.filters().isEmpty();
      throw (filtered ? spec.filters().get(0).place() : Place.of(file))
          .error(
              "no row of values is left",
              filtered
                  ? "Maybe check the spelling of the values under 'where'."
                  : "The file needs numbers below its header.");
    }
    if (dropped > 0) {
      notes.add(file + ": dropped " + dropped + " row(s) with a missing value");
    }
    Records records =
        doubtful.removedFrom(
            new Records(
                spec,
                List.copyOf(keys.keySet()),
                Times.numbered(0),
                series.build().toArray(),
                when.build().toArray(),
                lines.build().toArray(),
                offsets.build().toArray(),
                values.stream().map(column -> column.build().toArray()).toArray(double[][]::new),
                headers),
            notes);
    for (int row = 0; row < records.rows(); row++) {
      if (records.when()[row] < 0) {
        throw new Place(
                file,
                records.lines()[row],
                "column " + Text.quote(requireNonNull(spec.time()).from().get(0)))
            .error("the time is missing", "Maybe fill it in.");
      }
    }
    review.report(notes);
    return records.on(
        times != null
            ? times.finish()
            : wide ? periodsAcross() : Times.numbered(Collections.max(lengths)),
        records.when());
  }

  /** Headers that are dates give a calendar, unless they leave the order of day and month open. */
  private Times periodsAcross() {
    List<String> dates = spreadHeaders();
    if (dates.stream().allMatch(date -> CellType.of(date) == CellType.DATE)) {
      try {
        TimeColumn column =
            new TimeColumn(
                new FileSpec.Time(dates.subList(0, 1), null, null, spec.place()),
                file,
                spec.layout());
        dates.forEach(date -> column.add(List.of(date), 0));
        return column.finish();
      } catch (BadInputException open) {
        return Times.numbered(width);
      }
    }
    return Times.numbered(width);
  }
}
