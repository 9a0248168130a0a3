package org.polgrad.table;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * The values of one file, with a row for each period of each series. A missing value is NaN.
 *
 * @param keys for each series, the cells that name it
 * @param times what {@code when} points into: dates, or else positions in the series
 * @param lines each row's line in the file
 * @param offsets which of a column's several cells on that line each row comes from
 * @param headers for each column, those of its cells
 */
public record Records(
    FileSpec spec,
    List<List<String>> keys,
    Times times,
    int[] series,
    int[] when,
    int[] lines,
    int[] offsets,
    double[][] values,
    List<List<String>> headers) {

  public int rows() {
    return series.length;
  }

  public String file() {
    return spec.file().toString();
  }

  /** Whether its series share an axis of time. */
  public boolean isTimed() {
    return spec.time() != null || spec.isWide() || spec.series().isEmpty();
  }

  Place place(int column, int row) {
    List<String> own = headers.get(column);
    return new Place(
        file(),
        lines[row],
        "column " + Text.quote(own.get(Math.min(offsets[row], own.size() - 1))));
  }

  public static String name(List<String> key) {
    return String.join(" / ", key);
  }

  /** Each series' first row, and then the number of rows. The rows must be in order. */
  public int[] starts() {
    int[] starts = new int[keys.size() + 1];
    Arrays.stream(series).forEach(each -> starts[each + 1]++);
    Arrays.parallelPrefix(starts, Integer::sum);
    return starts;
  }

  Records where(IntPredicate kept) {
    int[] rows = IntStream.range(0, rows()).filter(kept).toArray();
    return rows.length == rows() ? this : select(rows);
  }

  /** These rows, in this order. */
  Records select(int[] rows) {
    return new Records(
        spec,
        keys,
        times,
        pick(series, rows),
        pick(when, rows),
        pick(lines, rows),
        pick(offsets, rows),
        Stream.of(values).map(column -> pick(column, rows)).toArray(double[][]::new),
        headers);
  }

  Records on(Times otherTimes, int[] otherWhen) {
    return new Records(spec, keys, otherTimes, series, otherWhen, lines, offsets, values, headers);
  }

  /** With only these series, numbered in this order. They must be all that have rows. */
  Records named(int[] order) {
    int[] numbers = new int[keys.size()];
    IntStream.range(0, order.length).forEach(i -> numbers[order[i]] = i);
    return new Records(
        spec,
        Arrays.stream(order).mapToObj(keys::get).toList(),
        times,
        pick(numbers, series),
        when,
        lines,
        offsets,
        values,
        headers);
  }

  static int[] pick(int[] all, int[] indices) {
    return Arrays.stream(indices).map(index -> all[index]).toArray();
  }

  public static double[] pick(double[] all, int[] indices) {
    return Arrays.stream(indices).mapToDouble(index -> all[index]).toArray();
  }

  /**
   * Whether the values that are there never change within a series, and some series has more than
   * one.
   */
  public static boolean isFixed(int[] starts, double[] values) {
    return values.length >= starts.length
        && IntStream.range(1, starts.length)
            .allMatch(
                series -> {
                  DoubleSummaryStatistics own =
                      Arrays.stream(values, starts[series - 1], starts[series])
                          .filter(Double::isFinite)
                          .summaryStatistics();
                  return own.getMin() >= own.getMax();
                });
  }
}
