package org.polgrad.simulate;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;

/** Paths of a closed loop, with some of their values recorded in every period. */
public final class RecordedPaths {
  private final Batch batch;
  private final Map<Node, Integer> rows = new HashMap<>();

  /** The probes are expressions of the problem. Paths start where {@code firstPeriod} says. */
  public RecordedPaths(
      ClosedLoop loop,
      Node firstPeriod,
      List<Node> probes,
      int paths,
      int periods,
      long key,
      Engine engine) {
    List<Node> recorded = new ArrayList<>(List.of(loop.alive()));
    int row = 1;
    for (Node probe : probes) {
      rows.put(probe, row);
      recorded.add(loop.close(probe));
      row += probe.size();
    }
    Scan scan = loop.scan(firstPeriod, concat(recorded), Nodes.ZERO);

    batch = new Batch(scan, paths, periods, key).traced();
    engine.run(scan, batch);
  }

  /** The periods before a path stopped. */
  public int length(int path) {
    return (int) batch.tallies[path];
  }

  /** One element of a probe along a path. */
  public double[] series(Node probe, int element, int path) {
    int row = requireNonNull(rows.get(probe)) + element;
    double[] series = new double[length(path)];
    Arrays.setAll(series, period -> batch.traced(period, row, path));
    return series;
  }

  /** One element of a probe along all paths, one path after another. */
  public double[] column(Node probe, int element) {
    return IntStream.range(0, batch.paths)
        .mapToObj(path -> series(probe, element, path))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
