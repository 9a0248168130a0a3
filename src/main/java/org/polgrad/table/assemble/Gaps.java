package org.polgrad.table.assemble;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.sniff.Layout;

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
        panel && policy != FileSpec.Missing.ZERO && !ordered.spec().addsUp()
            ? trimmed(ordered, openEnded, notes)
            : ordered;
    records = AbsentPeriods.added(records, notes);
    int[] starts = records.starts();
    BitSet incomplete = new BitSet();
    for (int column = 0; column < records.values().length; column++) {
      double[] values = records.values()[column];
      int missing = 0;
      double extreme = extreme(values);
      for (int series = 0; series + 1 < starts.length && Double.isNaN(extreme); series++) {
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
      reviewNines(
          records,
          column,
          Double.isNaN(extreme)
              ? extreme(Arrays.stream(values).filter(Double::isFinite).toArray())
              : extreme,
          notes);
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
    return all.spec().isPanel() ? records : records.withOwnTimes();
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
    if (outside > 0
        && records.cells().headers().stream().allMatch(headers -> headers.size() == 1)) {
      notes.add(
          records.file()
              + ": passed over "
              + outside
              + " row(s) with a missing value at the start or the end of a series");
    }
    return outside == 0 ? records : kept(records, inside::get, notes);
  }

  /** The value that is furthest from 0; NaN if any is missing. */
  private static double extreme(double[] values) {
    double extreme = 0;
    for (double value : values) {
      if (!(Math.abs(value) <= Math.abs(extreme))) {
        if (Double.isNaN(value)) {
          return value;
        }
        extreme = value;
      }
    }
    return extreme;
  }

  private static void reviewNines(Records records, int column, double extreme, List<String> notes) {
    double[] values = records.values()[column];
    if (NINES.matcher(Text.exact(extreme)).matches()) {
      DoublePredicate isOther = value -> Double.isFinite(value) && value != extreme;
      DoublePredicate isNear = value -> 2 * Math.abs(value) >= Math.abs(extreme);
      if (Arrays.stream(values).filter(isOther).limit(2).count() > 1
          && (Arrays.stream(values).filter(isOther).noneMatch(isNear)
              || (extreme < 0
                  && Arrays.stream(values).filter(isOther).noneMatch(value -> value < 0)))) {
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
