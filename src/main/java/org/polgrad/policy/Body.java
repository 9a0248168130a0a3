package org.polgrad.policy;

import java.util.List;
import org.polgrad.expr.Node;

/** The trainable part of a policy: from what is known to a proposal for every decision. */
public sealed interface Body permits Network, Formula {
  List<Parameter> parameters();

  /** What the body reads, before scaling. */
  Node features();

  /** All decisions as one vector, in the problem's units and not yet feasible. */
  Node proposal(Scaling scaling);

  double[] initialWeights(long key);

  /** The weights that give the same proposals under another scaling. */
  double[] rescale(double[] weights, Scaling from, Scaling to);
}
