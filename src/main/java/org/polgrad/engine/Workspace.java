package org.polgrad.engine;

import java.util.Map;
import org.polgrad.core.graph.Node;

/** A parameter vector and its gradient on a device, with the programs that use them. */
public interface Workspace extends AutoCloseable {
  /** Runs one scan. If it has a loss, a run replaces the workspace's gradient. */
  interface Rollout {
    void run(Batch batch);

    /**
     * About what share of the engine's memory a run of this size takes, apart from the batch
     * itself.
     */
    double memoryShare(int paths, int periods);
  }

  /** Applies one update rule on the device. */
  interface Stepper {
    /** The rule's measure of the current gradient. */
    double measure();

    /** Changes the parameters and the rule's state. */
    void step(Map<Node, double[]> knobs);

    /** A copy of the rule's state, one variable after another. */
    double[] state();

    void setState(double[] state);
  }

  double[] weights();

  void setWeights(double[] weights);

  double[] gradient();

  void setGradient(double[] gradient);

  Rollout lower(Scan scan);

  Stepper lower(UpdateGraph rule);

  @Override
  void close();
}
