package org.polgrad.spi;

import ai.djl.nn.Block;

/**
 * A policy body of the user's own design, for {@code policy.type: block}. List the class in {@code
 * META-INF/services/org.polgrad.spi.PolicyBlock}. Scaling and the feasibility layer are added.
 */
public interface PolicyBlock {
  /** The name by which {@code policy.block} asks for it. */
  String name();

  /**
   * A block from [paths, inputs] to [paths, outputs]. It must read its weights from the parameter
   * store that it is given, and draw nothing at random.
   */
  Block create(int inputs, int outputs);
}
