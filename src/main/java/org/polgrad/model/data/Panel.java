package org.polgrad.model.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Text;
import org.polgrad.table.assemble.Records;
import org.polgrad.table.assemble.TimeOrder;

/**
 * Several series whose rows stand one after another, and the rows that each part of the split gets
 * of each.
 */
public final class Panel {
  /**
   * The column with each row's period on the axis that all series share. A config reads it as t.
   */
  public static final String PERIOD = "t";

  private final DataSpec spec;
  private final List<String> names;
  private final int[] starts;
  private final double[] periods;
  private final int axis;

  /** Under a split by series, each one's place in a shuffled order. */
  private final int[] ranks;

  /**
   * Takes each series' first row and then the number of rows, each row's period, and the number of
   * periods.
   */
  Panel(DataSpec spec, List<String> names, int[] starts, double[] periods, int axis) {
    this.spec = spec;
    this.names = names;
    this.starts = starts;
    this.periods = periods;
    this.axis = axis;
    ranks = new int[names.size()];
    double[] lots = names.stream().mapToDouble(Panel::lot).toArray();
    int[] order = TimeOrder.sorted(ranks.length, Comparator.comparingDouble(i -> lots[i]));
    IntStream.range(0, order.length).forEach(rank -> ranks[order[rank]] = rank);
  }

  /**
   * A panel with a copy of the training rows of each of these series after its own. The copies only
   * train.
   */
  Panel(Panel real, int[] originals, double[] periods) {
    spec = real.spec;
    axis = real.axis;
    ranks = real.ranks;
    this.periods = periods;
    names =
        Stream.concat(real.names.stream(), Arrays.stream(originals).mapToObj(real::name)).toList();
    starts = Arrays.copyOf(real.starts, names.size() + 1);
    for (int i = 0; i < originals.length; i++) {
      starts[real.count() + i + 1] =
          starts[real.count() + i] + real.boundary(originals[i], 1) - real.first(originals[i]);
    }
  }

  /**
   * It follows from the name alone, so that neither the seed nor the file's order moves a series to
   * another part.
   */
  private static double lot(String name) {
    return new KeyedRandom(KeyedRandom.hash(name)).nextOpen();
  }

  public boolean isFixed(double[] column) {
    return Records.isFixed(starts, column);
  }

  public int count() {
    return names.size();
  }

  public String name(int series) {
    return names.get(series);
  }

  public int first(int series) {
    return starts[series];
  }

  public int end(int series) {
    return starts[series + 1];
  }

  public int seriesOf(int row) {
    int found = Arrays.binarySearch(starts, row);
    return found >= 0 ? found : -found - 2;
  }

  public int period(int row) {
    return (int) periods[row];
  }

  /** The row of a period in a series; negative if it has none. */
  int row(int series, int period) {
    return Arrays.binarySearch(periods, first(series), end(series), period);
  }

  public int medianLength() {
    return IntStream.range(0, ranks.length)
        .map(series -> end(series) - first(series))
        .sorted()
        .toArray()[ranks.length / 2];
  }

  /** The first row of a series that lies after so many parts of the split. */
  public int boundary(int series, int parts) {
    if (series >= ranks.length) {
      return parts > 0 ? end(series) : first(series);
    }
    if (spec.bySeries()) {
      return ranks[series] < spec.share(parts, ranks.length) ? end(series) : first(series);
    }
    return -1
        - Arrays.binarySearch(periods, first(series), end(series), spec.share(parts, axis) - 0.5);
  }

  /**
   * Where the test part starts, on the scale that the split divides: periods, or the series' lots.
   */
  public double testFrom() {
    int first = spec.share(2, spec.bySeries() ? count() : axis);
    return spec.bySeries()
        ? IntStream.range(0, count())
            .filter(series -> ranks[series] >= first)
            .mapToDouble(series -> lot(name(series)))
            .min()
            .orElse(1)
        : first;
  }

  String describe(Dataset.Part part) {
    int total = spec.bySeries() ? count() : axis;
    int from = spec.share(part.ordinal(), total);
    int to = spec.share(part.ordinal() + 1, total);
    return spec.bySeries()
        ? Text.format("%,d series", to - from)
        : "periods " + from + " to " + (to - 1);
  }

  /**
   * The mean size of a column in each series. Under a split by time, rows past training count only
   * if there are no others.
   */
  public double[] sizes(double[] column) {
    return IntStream.range(0, count())
        .mapToDouble(
            series -> {
              int end = boundary(series, 1) > first(series) ? boundary(series, 1) : end(series);
              return Arrays.stream(column, first(series), end)
                  .map(Math::abs)
                  .average()
                  .orElseThrow();
            })
        .toArray();
  }

  /** Each series' first row, and then the number of rows. */
  public double[] starts() {
    return Arrays.stream(starts).asDoubleStream().toArray();
  }
}
