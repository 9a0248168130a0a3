package org.polgrad.model.data;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;

/**
 * Made-up training rows for a short record, which a network would learn by heart. Each copy of the
 * training part is blended with another stretch of it, rescaled and jittered.
 */
public final class Blends {
  /** The copies have at most about this many rows, and this many values in all. */
  private static final int ROWS = 250_000;

  private static final int MOST_VALUES = 4_000_000;
  private static final int LEAST_COPIES = 4;

  /** The standard deviation of the logarithm of a copy's scale. */
  private static final double RESCALING = 0.5;

  /**
   * The same for a factor that wanders within a copy, and the share of itself that it keeps from
   * row to row.
   */
  private static final double SWING = 0.3;

  private static final double PERSISTENCE = 0.9;

  /**
   * Later rows often leave the record's range, so copies may reach this many times as far from
   * zero.
   */
  private static final double REACH = 3;

  /** The standard deviation of the jitter, in mean changes from row to row. */
  private static final double JITTER = 0.3;

  /** A column with fewer values than this is a flag or a code, and is copied as it is. */
  private static final int LEAST_LEVELS = 13;

  /** A season has at most so many rows, and its changes correlate by at least so much. */
  private static final int LONGEST_SEASON = 400;

  private static final double SEASONAL = 0.2;

  private final Dataset data;
  private final int length;
  private final int copies;

  /** Takes the rows of a path, of which each copy has a whole number. */
  public Blends(Dataset data, int pathLength) {
    this.data = data;
    length = data.end(Dataset.Part.TRAINING) / pathLength * pathLength;
    int columns = Math.max(1, data.columns().size() + data.calendar().size());
    copies = Math.min(ROWS, MOST_VALUES / columns) / Math.max(1, length);
  }

  /** Whether the record is short enough to gain. */
  public boolean areWorthwhile() {
    return copies >= LEAST_COPIES
        && length > 1
        && data.columns().values().stream().anyMatch(this::isMeasured);
  }

  /** The record with the copies in front of it. Validation and test keep their real rows. */
  public Dataset extended(long key) {
    int season = season();
    Map<String, double[]> columns = new LinkedHashMap<>();
    columns.putAll(data.columns());
    columns.replaceAll(
        (name, values) ->
            isMeasured(values) ? blended(values, season, key, name) : repeated(values));
    Map<String, double[]> calendar = new LinkedHashMap<>();
    data.calendar().forEach((name, values) -> calendar.put(name, repeated(values)));
    return data.withTrainingRowsInFront(columns, calendar, copies * length);
  }

  private boolean isMeasured(double[] values) {
    return Arrays.stream(values, 0, length).distinct().limit(LEAST_LEVELS).count() == LEAST_LEVELS;
  }

  private double[] repeated(double[] values) {
    double[] all = new double[copies * length + values.length];
    Arrays.setAll(all, row -> values[row < copies * length ? row % length : row - copies * length]);
    return all;
  }

  /** All columns of a copy share its stretch and its blend, so that they stay in step. */
  private double[] blended(double[] values, int season, long key, String name) {
    double[] all = repeated(values);
    DoubleSummaryStatistics range = Arrays.stream(values, 0, length).summaryStatistics();
    double least = Math.min(range.getMin() / REACH, range.getMin() * REACH);
    double most = Math.max(range.getMax() / REACH, range.getMax() * REACH);
    boolean whole = Arrays.stream(values, 0, length).allMatch(value -> value == Math.rint(value));
    double jitter = JITTER * Arrays.stream(changes(values)).map(Math::abs).average().orElseThrow();
    Sampler normal = Sampler.normal(new KeyedRandom(key ^ KeyedRandom.hash(name)));
    int seasons = length / season;
    for (int copy = 0; copy < copies; copy++) {
      KeyedRandom shared = new KeyedRandom(KeyedRandom.derive(key, copy));
      int lag = season * shared.nextInt(seasons);
      double share = shared.nextOpen() / 2;
      double scale = Math.exp(RESCALING * normal.draw());
      double swing = 0;
      for (int row = 0; row < length; row++) {
        double blend = (1 - share) * values[row] + share * values[(row + lag) % (seasons * season)];
        swing = PERSISTENCE * swing + Math.sqrt(1 - PERSISTENCE * PERSISTENCE) * normal.draw();
        blend *= Math.exp(SWING * swing);
        double value = Math.max(least, Math.min(most, scale * blend + jitter * normal.draw()));
        all[copy * length + row] = whole ? Math.rint(value) : value;
      }
    }
    return all;
  }

  private double[] changes(double[] values) {
    return IntStream.range(1, length).mapToDouble(row -> values[row] - values[row - 1]).toArray();
  }

  /** The lag at which some column's changes correlate most; 1 if there is no season. */
  private int season() {
    int season = 1;
    double most = SEASONAL;
    for (double[] values : data.columns().values()) {
      double[] changes = changes(values);
      double squares = Arrays.stream(changes).map(change -> change * change).sum();
      for (int lag = 2; lag <= Math.min(LONGEST_SEASON, length / 4); lag++) {
        double products = 0;
        for (int row = lag; row < changes.length; row++) {
          products += changes[row] * changes[row - lag];
        }
        if (products > most * squares) {
          most = products / squares;
          season = lag;
        }
      }
    }
    return season;
  }
}
