package org.polgrad.model.data;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.table.assemble.Records;
import org.polgrad.table.time.Step;

/** The first and the last time of some data, as its time column gives them, each with its t. */
public record Timeline(double first, int firstPeriod, double last, int lastPeriod) {
  /** Null if its rows have no times. */
  static @Nullable Timeline of(Records records) {
    if (records.rows() == 0 || !records.hasTimes()) {
      return null;
    }
    int[] starts = records.starts();
    int[] when = records.when();
    int from =
        IntStream.range(1, starts.length).map(next -> when[starts[next - 1]]).min().orElseThrow();
    int to =
        IntStream.range(1, starts.length).map(next -> when[starts[next] - 1]).max().orElseThrow();
    double[] instants = records.times().instants();
    // In a single series t counts the rows.
    return records.spec().isPanel()
        ? new Timeline(instants[from], from, instants[to], to)
        : new Timeline(instants[from], 0, instants[to], records.rows() - 1);
  }

  /**
   * Whether t rose by one for each such step, so that it can be counted across a gap. Takes how far
   * the clock is ahead of UTC.
   */
  boolean isEven(Step step, double offset) {
    return step.isKnown()
        && Math.round(step.between(first + offset, last + offset)) == lastPeriod - firstPeriod;
  }
}
