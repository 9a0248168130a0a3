package org.polgrad.simulate;

import java.util.Map;
import java.util.Optional;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;

/** A scan that is ready to run on its own batch, and that can take back or explain its last run. */
public final class Runner {
  public final Scan scan;
  public final Batch batch;
  private final Workspace.Rollout rollout;
  private final double[] before;

  /**
   * Refuses a batch that would not fit in memory.
   *
   * @param settings the config keys that make it smaller
   */
  public Runner(Scan scan, Workspace workspace, int paths, int periods, String settings) {
    this.scan = scan;
    this.rollout = workspace.lower(scan);
    double rows = 2.0 * scan.carriedRows() + scan.backwardRows() + 3.0 * scan.tally().size();
    requireRoom(rows, paths, periods, rollout.memoryShare(paths, periods), settings);
    this.batch = new Batch(scan, paths, periods, 0);
    this.before = batch.carried.clone();
  }

  /**
   * Takes the numbers that are kept for each path, and the share of memory that the engine needs
   * beside them.
   */
  public static void requireRoom(
      double rows, int paths, int periods, double engineShare, String settings) {
    double share =
        Math.max(
            rows * paths / Integer.MAX_VALUE,
            8 * rows * paths / Runtime.getRuntime().maxMemory() + engineShare);
    if (share > 1) {
      throw Place.of("the config")
          .error(
              Text.format(
                  "%,d paths of %,d periods need about %s times the memory that there is",
                  paths, periods, Text.number(share, 2)),
              "Maybe lower " + settings + ".");
    }
  }

  public void run(long key) {
    batch.key = key;
    System.arraycopy(batch.carried, 0, before, 0, before.length);
    rollout.run(batch);
  }

  /** Puts the paths back where the last run found them. */
  public void rewind() {
    System.arraycopy(before, 0, batch.carried, 0, before.length);
  }

  /** Sets one element of a variable for every path. */
  public void set(Node variable, int element, double[] values) {
    System.arraycopy(
        values, 0, batch.carried, (scan.rowOf(variable) + element) * batch.paths, batch.paths);
  }

  /** Why the last run was not finite, if a value is to blame. */
  public Optional<String> fault(Map<Node, double[]> weights, Precision precision) {
    return Faults.explain(scan, batch, before, weights, precision);
  }
}
