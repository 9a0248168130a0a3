package org.polgrad.engine;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * The inputs and results of one run of a scan. It is mutable so that a training loop can reuse it.
 * Arrays hold one row after another, with the paths side by side in each row.
 */
public final class Batch {
  public final int paths;
  public final int periods;

  /** The variables that the starts read, replaced by their values after the learning periods. */
  public final double[] carried;

  /** Each path's sums of the tally. */
  public final double[] tallies;

  /** The loss's backward variables, as the first period left them. */
  public final double[] backward;

  /** The value of each knob. */
  public final Map<Node, double[]> knobs = new HashMap<>();

  /** Seeds the noise. */
  public long key;

  /** The number of the first path, for a batch that is part of a larger one. */
  public int firstPath;

  /** Each path's number, where several paths must meet the same draws; null to count them off. */
  public int @Nullable [] pathNumbers;

  /**
   * Parameters get a gradient from the decisions of this many first periods. The rest only show
   * what those decisions lead to.
   */
  public int learning;

  private final int tallyRows;
  private double @Nullable [] trace;

  public Batch(Scan scan, int paths, int periods, long key) {
    this.paths = paths;
    this.periods = periods;
    this.learning = periods;
    this.key = key;
    this.tallyRows = scan.tally().size();
    this.carried = new double[Math.multiplyExact(scan.carriedRows(), paths)];
    this.backward = new double[scan.backwardRows() * paths];
    this.tallies = new double[Math.multiplyExact(tallyRows, paths)];
  }

  /** Asks for every period's tally to be kept. */
  public Batch traced() {
    if (8.0 * periods * tallies.length
        > Math.min(8.0 * Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 2.0)) {
      throw Place.of("the config")
          .error(
              Text.format(
                  "a record of %,d values in each of %,d periods does not fit in memory",
                  tallyRows, periods),
              "Maybe a size is wrong, or give Java more with JAVA_OPTS=-Xmx8g.");
    }
    trace = new double[Math.multiplyExact(periods, tallies.length)];
    return this;
  }

  /** The tallies of each period in turn, when asked for. */
  public double @Nullable [] trace() {
    return trace;
  }

  public double traced(int period, int row, int path) {
    return requireNonNull(trace)[(period * tallyRows + row) * paths + path];
  }

  public double[] knob(Node knob) {
    return requireNonNull(knobs.get(knob), knob.name());
  }

  /** The seed of one path. */
  public long pathKey(int path) {
    return KeyedRandom.derive(
        key, (long) firstPath + (pathNumbers == null ? path : pathNumbers[path]));
  }

  public double[] tallyRow(int row) {
    return Arrays.copyOfRange(tallies, row * paths, (row + 1) * paths);
  }

  public double meanTally(int row) {
    return mean(tallies, row);
  }

  public double meanBackward(int row) {
    return mean(backward, row);
  }

  private double mean(double[] rows, int row) {
    double sum = 0;
    for (int path = 0; path < paths; path++) {
      sum += rows[row * paths + path];
    }
    return sum / paths;
  }
}
