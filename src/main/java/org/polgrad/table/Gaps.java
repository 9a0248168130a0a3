package org.polgrad.table;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** Applies {@code missing} to ordered records. */
public final class Gaps {
  /** Such numbers often stand for a missing value. */
  private static final Pattern NINES = Pattern.compile("-?9{3,}(\\.9*)?|-99(\\.9+)?");

  private Gaps() {}

  /**
   * Records with no missing value. In a panel, blanks at either end of a series are outside it.
   *
   * @param openEnded whether the newest values may be still to come, and so stay missing
   */
  static Records closed(Records ordered, boolean openEnded, List<String> notes) {
    FileSpec.Missing policy = ordered.spec().missing();
    boolean panel = ordered.spec().isPanel();
    Records records =
        panel && policy != FileSpec.Missing.ZERO ? trimmed(ordered, openEnded, notes) : ordered;
    records = panel ? withAbsentPeriods(records, notes) : records;
    int[] starts = records.starts();
    BitSet incomplete = new BitSet();
    for (int column = 0; column < records.values().length; column++) {
      double[] values = records.values()[column];
      int missing = 0;
      for (int series = 0; series + 1 < starts.length; series++) {
        int end = starts[series + 1];
        while (openEnded && end > starts[series] && Double.isNaN(values[end - 1])) {
          end--;
        }
        for (int row = starts[series]; row < end; row++) {
          if (Double.isNaN(values[row])) {
            incomplete.set(row);
            missing++;
          }
        }
        int own = column;
        Records all = records;
        fill(
            values,
            starts[series],
            end,
            policy,
            row -> all.place(own, row),
            records.spec().layout());
      }
      if (missing > 0 && policy != FileSpec.Missing.DROP) {
        String name = records.spec().columns().get(column).name();
        notes.add(records.file() + ": filled in " + missing + " missing value(s) of " + name);
      }
      reviewNines(records, column, notes);
    }
    if (policy == FileSpec.Missing.DROP && !incomplete.isEmpty()) {
      notes.add(
          records.file()
              + ": dropped "
              + incomplete.cardinality()
              + " row(s) with a missing value");
      return kept(records, row -> !incomplete.get(row), notes);
    }
    return records;
  }

  /** These rows, and the series that still have any. */
  public static Records kept(Records all, IntPredicate rows, List<String> notes) {
    Records records = all.where(rows);
    if (records.rows() == 0) {
      throw Place.of(all.file())
          .error("no row of values is left", "Each lacks a value; maybe name other columns.");
    }
    int[] starts = records.starts();
    int[] left =
        IntStream.range(0, all.keys().size())
            .filter(series -> starts[series + 1] > starts[series])
            .toArray();
    if (left.length < all.keys().size()) {
      notes.add(
          all.file()
              + ": left out "
              + (all.keys().size() - left.length)
              + " series with no complete row");
      return records.named(left);
    }
    return all.spec().isPanel() ? records : TimeOrder.renumbered(records);
  }

  public static void fill(
      double[] values,
      int from,
      int to,
      FileSpec.Missing policy,
      IntFunction<Place> place,
      Layout layout) {
    int end = from;
    for (int row = from; row < to && policy != FileSpec.Missing.DROP; row++) {
      if (!Double.isNaN(values[row])) {
        continue;
      }
      if (policy == FileSpec.Missing.ERROR) {
        String fix =
            layout.advice("Maybe set '%s.missing' to previous, interpolate, zero or drop.");
        throw place.apply(row).error("the value is missing", fix.strip());
      }
      end = Math.max(end, row);
      while (end < to && Double.isNaN(values[end])) {
        end++;
      }
      if (policy != FileSpec.Missing.ZERO
          && (row == from || (end == to && policy == FileSpec.Missing.INTERPOLATE))) {
        String side = row == from ? "before" : "after";
        String cause = "the value is missing, and no value " + side + " it can fill it in";
        throw place
            .apply(row)
            .error(cause, layout.advice("Maybe set '%s.missing' to drop.").strip());
      }
      values[row] =
          switch (policy) {
            case PREVIOUS -> values[row - 1];
            case INTERPOLATE -> values[row - 1] + (values[end] - values[row - 1]) / (end - row + 1);
            case ZERO, DROP, ERROR -> 0;
          };
    }
  }

  /** The rows of each series from its first complete one to its last. */
  public static BitSet inside(int[] starts, double[][] columns, boolean openEnded) {
    IntPredicate complete =
        row -> Stream.of(columns).noneMatch(column -> Double.isNaN(column[row]));
    BitSet inside = new BitSet();
    for (int series = 0; series + 1 < starts.length; series++) {
      int first = starts[series];
      int end = starts[series + 1];
      while (first < end && !complete.test(first)) {
        first++;
      }
      while (!openEnded && end > first && !complete.test(end - 1)) {
        end--;
      }
      inside.set(first, end);
    }
    return inside;
  }

  private static Records trimmed(Records records, boolean openEnded, List<String> notes) {
    BitSet inside = inside(records.starts(), records.values(), openEnded);
    int outside = records.rows() - inside.cardinality();
    // With a column for each period or series, blanks are the only way to start late or end early.
    if (outside > 0 && records.headers().stream().allMatch(headers -> headers.size() == 1)) {
      notes.add(
          records.file()
              + ": passed over "
              + outside
              + " row(s) with a missing value at the start or the end of a series");
    }
    return outside == 0 ? records : kept(records, inside::get, notes);
  }

  /**
   * Sales files often have no row for a day without sales. Where gaps are filled, such a period
   * gets one.
   */
  private static Records withAbsentPeriods(Records records, List<String> notes) {
    IntUnaryOperator absent =
        row ->
            row + 1 < records.rows() && records.series()[row + 1] == records.series()[row]
                ? Math.max(0, records.when()[row + 1] - records.when()[row] - 1)
                : 0;
    long count = IntStream.range(0, records.rows()).map(absent).asLongStream().sum();
    FileSpec.Missing policy = records.spec().missing();
    if (count == 0) {
      return records;
    }
    if (policy == FileSpec.Missing.ERROR || policy == FileSpec.Missing.DROP) {
      int row =
          IntStream.range(0, records.rows())
              .filter(i -> absent.applyAsInt(i) > 0)
              .findFirst()
              .orElseThrow();
      notes.add(
          Text.format(
              "%s:%d: the series %s has no row for %s; %,d such rows are absent in all. Each row"
                  + " still counts as one period.%s",
              records.file(),
              records.lines()[row],
              Text.quote(Records.name(records.keys().get(records.series()[row]))),
              records.times().describe(records.when()[row] + 1),
              count,
              records
                  .spec()
                  .layout()
                  .advice("To fill them in, set '%s.missing' to zero or previous.")));
      return records;
    }
    if (count + records.rows() > RecordReader.MAX_ROWS) {
      throw Place.of(records.file())
          .error(
              "with its absent periods filled in, the file has more than "
                  + RecordReader.MAX_ROWS
                  + " rows",
              "Maybe its series do not share their times.");
    }
    int[] sources =
        IntStream.range(0, records.rows())
            .flatMap(row -> IntStream.rangeClosed(0, absent.applyAsInt(row)).map(copy -> row))
            .toArray();
    Records full = records.select(sources);
    int[] starts = records.starts();
    for (int column = 0; column < full.values().length; column++) {
      boolean fixed = Records.isFixed(starts, records.values()[column]);
      for (int row = 1; row < sources.length; row++) {
        if (sources[row] == sources[row - 1]) {
          full.when()[row] = full.when()[row - 1] + 1;
          full.values()[column][row] = fixed ? full.values()[column][row] : Double.NaN;
        }
      }
    }
    return full;
  }

  private static void reviewNines(Records records, int column, List<String> notes) {
    double[] values = records.values()[column];
    double extreme =
        Arrays.stream(values)
            .filter(Double::isFinite)
            .reduce(0, (a, b) -> Math.abs(b) > Math.abs(a) ? b : a);
    if (NINES.matcher(Text.exact(extreme)).matches()) {
      DoubleSummaryStatistics others =
          Arrays.stream(values)
              .filter(value -> Double.isFinite(value) && value != extreme)
              .summaryStatistics();
      if (others.getCount() > 1
          && (Math.abs(extreme) > 2 * Math.max(others.getMax(), -others.getMin())
              || (extreme < 0 && others.getMin() >= 0))) {
        int row =
            IntStream.range(0, values.length)
                .filter(i -> values[i] == extreme)
                .findFirst()
                .orElseThrow();
        String note = "%s: %s lies far from all other values, and was read as a number.%s";
        String fix =
            records.spec().layout().advice("If it marks a missing value, list it under '%s.na'.");
        notes.add(Text.format(note, records.place(column, row), Text.exact(extreme), fix));
      }
    }
  }
}
