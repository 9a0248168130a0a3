package org.polgrad.model.data;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Picks;
import org.polgrad.table.assemble.TimeOrder;

/**
 * Made-up training series for a small panel, which a network would learn by heart. Each is a copy
 * of a real one in which some rows come from series of about its size, in the same period. An
 * average of series would be smoother than any real one, and so teach too little caution.
 */
public final class SeriesBlends {
  /** The copies have at most about this many values in all. */
  private static final int MOST_VALUES = 2_000_000;

  private static final int MOST_COPIES = 32;
  private static final int LEAST_COPIES = 4;

  /** A row comes from one of so many series on either side, in the order of size. */
  private static final int NEIGHBOURS = 10;

  /** A copy takes up to this share of its rows from others. */
  private static final double MOST_TAKEN = 0.6;

  private final Dataset data;
  private final Panel panel;
  private final double[] sizes;

  /** The series that have training rows, from the smallest up. */
  private final int[] trained;

  private final int copies;

  public SeriesBlends(Dataset data, Panel panel) {
    this.data = data;
    this.panel = panel;
    SeriesSizes known = data.sizes();
    sizes =
        panel.sizes(
            known != null
                ? data.column(known.column())
                : data.columns().values().iterator().next());
    trained =
        Arrays.stream(TimeOrder.sorted(panel.count(), Comparator.comparingDouble(i -> sizes[i])))
            .filter(series -> length(series) > 0)
            .toArray();
    int rows = Math.max(1, Arrays.stream(trained).map(this::length).sum());
    copies =
        Math.min(
            MOST_COPIES, MOST_VALUES / (data.columns().size() + data.calendar().size()) / rows);
  }

  private int length(int series) {
    return panel.boundary(series, 1) - panel.first(series);
  }

  public boolean areWorthwhile() {
    return copies >= LEAST_COPIES && trained.length > 1;
  }

  /** The panel with the copies after its real series. */
  public Dataset extended(long key) {
    KeyedRandom random = new KeyedRandom(key);
    IntStream.Builder own = IntStream.builder();
    IntStream.Builder taken = IntStream.builder();
    IntStream.range(0, data.rows()).forEach(own.andThen(taken));
    int[] originals =
        IntStream.range(0, copies * trained.length).map(i -> trained[i % trained.length]).toArray();
    for (int i = 0; i < originals.length; i++) {
      double share = MOST_TAKEN * random.nextOpen();
      int from = Math.max(0, i % trained.length - NEIGHBOURS);
      int to = Math.min(trained.length, i % trained.length + NEIGHBOURS + 1);
      for (int row = panel.first(originals[i]); row < panel.boundary(originals[i], 1); row++) {
        int other = trained[from + random.nextInt(to - from)];
        int same = panel.row(other, panel.period(row));
        own.add(row);
        taken.add(same >= 0 && sizes[other] > 0 && random.nextOpen() < share ? same : row);
      }
    }
    int[] rows = own.build().toArray();
    int[] sources = taken.build().toArray();
    Map<String, double[]> columns = new LinkedHashMap<>();
    data.columns()
        .forEach((name, values) -> columns.put(name, blended(name, values, rows, sources)));
    Map<String, double[]> calendar = new LinkedHashMap<>();
    data.calendar().forEach((name, values) -> calendar.put(name, Picks.of(values, rows)));
    SeriesSizes known = data.sizes();
    SeriesSizes longer = known == null ? null : known.withCopiesOf(originals);
    return new Dataset(
            data.spec(),
            columns,
            calendar,
            rows.length,
            data.notes(),
            new Panel(panel, originals, requireNonNull(calendar.get(Panel.PERIOD))))
        .with(data.varying())
        .with(longer);
  }

  /**
   * All columns take the same rows, so that they stay in step. An amount is brought to the size of
   * its new series.
   */
  private double[] blended(String name, double[] values, int[] rows, int[] sources) {
    boolean fixed = panel.isFixed(values);
    boolean amount = data.sizes() != null && data.sizes().names().contains(name);
    boolean whole = Arrays.stream(values).allMatch(value -> value == Math.rint(value));
    return IntStream.range(0, rows.length)
        .mapToDouble(
            i -> {
              if (fixed || !amount || sources[i] == rows[i]) {
                return values[fixed ? rows[i] : sources[i]];
              }
              double value =
                  values[sources[i]]
                      * sizes[panel.seriesOf(rows[i])]
                      / sizes[panel.seriesOf(sources[i])];
              return whole ? Math.rint(value) : value;
            })
        .toArray();
  }
}
