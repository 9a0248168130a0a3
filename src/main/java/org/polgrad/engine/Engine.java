package org.polgrad.engine;

import java.util.List;
import org.polgrad.core.graph.Node;

/** Runs scans on one device in one precision. Not thread-safe. */
public interface Engine extends AutoCloseable {
  /** About how many times as long a run takes in float64. */
  int FLOAT64_SLOWNESS = 4;

  /** As the {@code --engine} flag spells it. */
  String name();

  /** As the {@code --device} flag spells it. */
  String device();

  Precision precision();

  /** About how many times longer it takes on a small graph than the fused engine in float32. */
  default double slowness() {
    return name().equals("djl") ? 10 : precision() == Precision.FLOAT64 ? FLOAT64_SLOWNESS : 1;
  }

  /** Makes room on the device for these parameters, one after another in one vector. */
  Workspace open(List<Node> parameters);

  @Override
  void close();

  /**
   * A default batch is this many times the usual one. A GPU needs thousands of paths to be busy.
   */
  default int batchFactor() {
    return device().startsWith("cuda") ? 32 : 1;
  }

  /** Runs a scan that has no weights, once. */
  default void run(Scan scan, Batch batch) {
    try (Workspace workspace = open(List.of())) {
      workspace.lower(scan).run(batch);
    }
  }
}
