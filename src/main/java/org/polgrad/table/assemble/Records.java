package org.polgrad.table.assemble;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.polgrad.core.support.Picks;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.sniff.Dialect;
import org.polgrad.table.time.Times;

/**
 * The values of one file, with a row for each period of each series. A missing value is NaN. So
 * that a large file is never held twice, a method that reorders rows uses up the records it is
 * called on.
 *
 * @param keys for each series, the cells that name it
 * @param times what {@code when} points into: dates, or else positions in the series
 * @param cells where in the file each row's values stand
 */
public record Records(
    FileSpec spec,
    List<List<String>> keys,
    Times times,
    int[] series,
    int[] when,
    Cells cells,
    double[][] values) {
  /**
   * Where values come from.
   *
   * @param offsets which of a column's several cells on its line each row has; none if all have one
   * @param headers for each column, those of its cells
   */
  public record Cells(int[] lines, int[] offsets, List<List<String>> headers, Dialect dialect) {
    Cells select(int[] rows) {
      return new Cells(
          Picks.of(lines, rows),
          offsets.length == 0 ? offsets : Picks.of(offsets, rows),
          headers,
          dialect);
    }
  }

  public int rows() {
    return series.length;
  }

  public String file() {
    return spec.file().toString();
  }

  /** Whether its series share an axis of time. */
  public boolean isTimed() {
    return hasTimes() || spec.series().isEmpty();
  }

  /** Whether the file says when its values are, and does not only list them. */
  public boolean hasTimes() {
    return spec.time() != null || spec.isWide();
  }

  public Place place(int row) {
    return new Place(file(), cells.lines()[row], "");
  }

  Place place(int column, int row) {
    List<String> own = cells.headers().get(column);
    String header = own.get(own.size() == 1 ? 0 : cells.offsets()[row]);
    return new Place(file(), cells.lines()[row], "column " + Text.quote(header));
  }

  /** The first row at or after one of the times. */
  Place placeOfTime(int index) {
    int found = 0;
    for (int row = 0; row < rows(); row++) {
      found = when[row] >= index && (when[found] < index || when[row] < when[found]) ? row : found;
    }
    return place(found);
  }

  public static String name(List<String> key) {
    return String.join(" / ", key);
  }

  /** The start of a sentence on a row's series. */
  String subject(int row) {
    return spec.isPanel() ? "the series " + Text.quote(name(keys.get(series[row]))) : "the file";
  }

  /** Each series' first row, and then the number of rows. The rows must be in order. */
  public int[] starts() {
    int[] starts = new int[keys.size() + 1];
    for (int each = 1; each < starts.length; each++) {
      int low = starts[each - 1];
      for (int high = series.length; low < high; ) {
        int middle = (low + high) >>> 1;
        if (series[middle] < each) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      starts[each] = low;
    }
    return starts;
  }

  Records where(IntPredicate kept) {
    return select(Picks.where(0, rows(), kept));
  }

  /** These rows, in this order. */
  Records select(int[] rows) {
    if (rows.length == rows() && isIdentity(rows)) {
      return this;
    }
    Arrays.setAll(values, column -> Picks.of(values[column], rows));
    return new Records(
        spec,
        keys,
        times,
        Picks.of(series, rows),
        Picks.of(when, rows),
        cells.select(rows),
        values);
  }

  private static boolean isIdentity(int[] indices) {
    for (int i = 0; i < indices.length; i++) {
      if (indices[i] != i) {
        return false;
      }
    }
    return true;
  }

  Records on(Times otherTimes, int[] otherWhen) {
    return new Records(spec, keys, otherTimes, series, otherWhen, cells, values);
  }

  Records on(Times otherTimes) {
    return on(otherTimes, when);
  }

  /** With a time for each row, in the order of the rows. */
  Records withOwnTimes() {
    return times.count() == rows() && isIdentity(when)
        ? this
        : on(times.select(when), Picks.all(rows()));
  }

  /** With only these series, numbered in this order. They must be all that have rows. */
  Records named(int[] order) {
    int[] numbers = new int[keys.size()];
    IntStream.range(0, order.length).forEach(i -> numbers[order[i]] = i);
    Arrays.setAll(series, row -> numbers[series[row]]);
    return new Records(
        spec,
        Arrays.stream(order).mapToObj(keys::get).toList(),
        times,
        series,
        when,
        cells,
        values);
  }

  /**
   * Whether the values that are there never change within a series, and some series has more than
   * one.
   */
  public static boolean isFixed(int[] starts, double[] values) {
    for (int series = 1; series < starts.length; series++) {
      double first = Double.NaN;
      for (int row = starts[series - 1]; row < starts[series]; row++) {
        first = Double.isNaN(first) ? values[row] : first;
        if (values[row] != first && !Double.isNaN(values[row])) {
          return false;
        }
      }
    }
    return values.length >= starts.length;
  }
}
