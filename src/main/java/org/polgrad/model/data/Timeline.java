package org.polgrad.model.data;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.polgrad.table.Records;

/** The first and the last time of some data, as its time column gives them, each with its t. */
public record Timeline(double first, int firstPeriod, double last, int lastPeriod) {
  /** Null if its rows have no times. */
  static @Nullable Timeline of(Records records) {
    if (records.rows() == 0 || (records.spec().time() == null && !records.spec().isWide())) {
      return null;
    }
    int from = Arrays.stream(records.when()).min().orElseThrow();
    int to = Arrays.stream(records.when()).max().orElseThrow();
    double[] instants = records.times().instants();
    // In a single series t counts the rows.
    return records.spec().isPanel()
        ? new Timeline(instants[from], from, instants[to], to)
        : new Timeline(instants[from], 0, instants[to], records.rows() - 1);
  }

  /** Whether t rose by one for each such step, so that it can be counted across a gap. */
  boolean isEven(double step) {
    return step > 0 && Math.round((last - first) / step) == lastPeriod - firstPeriod;
  }
}
