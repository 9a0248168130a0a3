package org.polgrad.model.policy;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/** The trainable part of a policy: from what is known to a proposal for every decision. */
public interface Body {
  /** A few parameters in units that matter bear steps this many times as long as a network's. */
  double FEW_WEIGHTS_RATE = 5;

  List<Parameter> parameters();

  /** What the body reads, before scaling. */
  Node features();

  /** All decisions as one vector: numbers that are not yet feasible, and scores of choices. */
  Node proposal(Scaling scaling);

  /**
   * What each element of the decisions' scale is multiplied by: in a panel, the size of the series.
   */
  default Node sizes() {
    return Nodes.ONE;
  }

  double[] initialWeights(long key);

  /** Its learning rate as a multiple of the usual one, given whether its gradient is pathwise. */
  default double rateShare(boolean pathwise) {
    return 1;
  }

  /** Whether the scaling may change once training has begun. */
  default boolean canRescale() {
    return false;
  }

  /** The weights that give the same proposals under another scaling. */
  default double[] rescale(double[] weights, Scaling from, Scaling to) {
    return weights;
  }
}
