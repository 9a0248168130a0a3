package org.polgrad.model.data;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** Reads the columns that a {@code data} section names. */
public final class DatasetReader {
  /** Row numbers must be exact in float32. */
  private static final int MAX_ROWS = 16_000_000;

  private final DataSpec spec;
  private final String file;
  private final double[][] columns;
  private final List<String> notes = new ArrayList<>();
  private final @Nullable TimeColumn times;
  private int[] lines = new int[1024];
  private int rows;

  private DatasetReader(DataSpec spec) {
    this.spec = spec;
    this.file = spec.file().toString();
    this.times = spec.time() == null ? null : new TimeColumn(spec.time(), file);
    this.columns = new double[spec.columns().size()][lines.length];
  }

  public static Dataset read(DataSpec spec) {
    DatasetReader reader = new DatasetReader(spec);
    try (InputStream in = Files.newInputStream(spec.file());
        Table table =
            new Table(
                RowSource.open(in, reader.file, wanted(spec), spec.sheet()),
                reader.file,
                wanted(spec),
                spec.mark(),
                "'problem.data.decimal: %s'")) {
      reader.readRows(table);
    } catch (IOException error) {
      throw BadInputException.unreadable(spec.place(), spec.file(), error);
    }
    return reader.finish();
  }

  private static List<Header.Wanted> wanted(DataSpec spec) {
    List<Header.Wanted> wanted = new ArrayList<>();
    for (DataSpec.Column column : spec.columns()) {
      wanted.add(new Header.Wanted(List.of(column.from()), true, true, column.place()));
    }
    for (DataSpec.Filter filter : spec.filters()) {
      wanted.add(new Header.Wanted(List.of(filter.from()), true, false, filter.place()));
    }
    DataSpec.Time time = spec.time();
    if (time != null) {
      time.from()
          .forEach(name -> wanted.add(new Header.Wanted(List.of(name), true, false, time.place())));
    }
    return wanted;
  }

  private void readRows(Table table) throws IOException {
    boolean unlabelled = false;
    int dropped = 0;
    Map<String, Boolean> matches = new HashMap<>();
    while (table.next()) {
      if (!isKept(table, matches)) {
        continue;
      }
      makeRoom();
      boolean complete = true;
      for (int i = 0; i < columns.length; i++) {
        columns[i][rows] = table.number(i);
        complete &= !Double.isNaN(columns[i][rows]);
        if (!complete && spec.missing() == DataSpec.Missing.ERROR) {
          throw table
              .place(i)
              .error(
                  "the value is missing",
                  "Maybe set 'problem.data.missing' to previous, interpolate or drop.");
        }
      }
      if (!complete && spec.missing() == DataSpec.Missing.DROP) {
        dropped++;
      } else {
        unlabelled = table.isUnlabelled();
        lines[rows++] = table.line();
        if (times != null) {
          times.add(timeOf(table), table.line());
        }
      }
    }
    notes.addAll(table.notes());
    if (unlabelled && lastRowIsSum()) {
      notes.add(
          file + ":" + lines[--rows] + ": passed over a last row that is the sum of the others");
    }
    if (dropped > 0) {
      notes.add(file + ": dropped " + dropped + " row(s) with a missing value");
    }
  }

  private String timeOf(Table table) {
    int first = columns.length + spec.filters().size();
    String text = table.text(first);
    return requireNonNull(spec.time()).from().size() == 1
        ? text
        : (text + " " + table.text(first + 1)).strip();
  }

  private boolean isKept(Table table, Map<String, Boolean> matches) {
    for (int i = 0; i < spec.filters().size(); i++) {
      List<String> values = spec.filters().get(i).values();
      String cell = table.text(columns.length + i);
      if (!matches.computeIfAbsent(
          i + ":" + cell, key -> values.stream().anyMatch(value -> same(value, cell)))) {
        return false;
      }
    }
    return true;
  }

  private static boolean same(String value, String cell) {
    return Header.plain(value).equals(Header.plain(cell))
        || DecimalMark.POINT.parse(value) == DecimalMark.POINT.parse(cell);
  }

  private void makeRoom() {
    if (rows == MAX_ROWS) {
      throw Place.of(file)
          .error(
              "the file has more than " + MAX_ROWS + " rows",
              "Maybe keep a part of it with 'where'.");
    }
    if (rows == lines.length) {
      lines = Arrays.copyOf(lines, 2 * rows);
      Arrays.setAll(columns, i -> Arrays.copyOf(columns[i], 2 * rows));
    }
  }

  private boolean lastRowIsSum() {
    return rows > 3
        && Arrays.stream(columns)
            .allMatch(
                column -> {
                  double last = column[rows - 1];
                  return last != 0
                      && Math.abs(Arrays.stream(column, 0, rows - 1).sum() - last)
                          <= 1e-6 * Math.abs(last);
                });
  }

  private Dataset finish() {
    if (rows == 0) {
      boolean filtered = !spec.filters().isEmpty();
      throw (filtered ? spec.filters().get(0).place() : Place.of(file))
          .error(
              "no row of values is left",
              filtered
                  ? "Maybe check the spelling of the values under 'where'."
                  : "The file needs numbers below its header.");
    }
    int[] read = Arrays.copyOf(lines, rows);
    TimeColumn.Clock clock = times == null ? null : times.finish(read, notes);
    boolean reversed = clock != null && clock.reversed();
    lines = reversed ? IntStream.range(0, rows).map(row -> read[rows - 1 - row]).toArray() : read;
    Map<String, double[]> named = new LinkedHashMap<>();
    for (int i = 0; i < columns.length; i++) {
      double[] values =
          reversed
              ? TimeColumn.reverse(Arrays.copyOf(columns[i], rows))
              : Arrays.copyOf(columns[i], rows);
      fillGaps(values, spec.columns().get(i));
      named.put(spec.columns().get(i).name(), values);
    }
    return new Dataset(
        spec, named, clock == null ? Map.of() : clock.calendar(), rows, List.copyOf(notes));
  }

  private void fillGaps(double[] values, DataSpec.Column column) {
    int filled = 0;
    int end = 0;
    for (int row = 0; row < rows; row++) {
      if (!Double.isNaN(values[row])) {
        continue;
      }
      end = Math.max(end, row);
      while (end < rows && Double.isNaN(values[end])) {
        end++;
      }
      boolean previous = spec.missing() == DataSpec.Missing.PREVIOUS;
      if (row == 0 || (end == rows && !previous)) {
        throw new Place(file, lines[row], "column " + Text.quote(column.from()))
            .error(
                "the value is missing, and no value "
                    + (row == 0 ? "above" : "below")
                    + " it can fill it in",
                "Maybe set 'problem.data.missing' to drop.");
      }
      values[row] =
          values[row - 1] + (previous ? 0 : (values[end] - values[row - 1]) / (end - row + 1));
      filled++;
    }
    if (filled > 0) {
      notes.add(file + ": filled in " + filled + " missing value(s) of " + column.name());
    }
  }
}
