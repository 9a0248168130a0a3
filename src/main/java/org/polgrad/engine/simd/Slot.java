package org.polgrad.engine.simd;

/**
 * Where a node's value lies in a tile's memory. A row holds one element for all the tile's paths.
 *
 * @param row counted from the start of the region's current copy
 */
record Slot(int region, int row, int size) {
  /** Constants and scratch space: one copy. */
  static final int FIXED = 0;

  /** What the backward pass needs of the forward pass: one copy for each period. */
  static final int FRAME = 1;

  /** Backward values that weight gradients use a few periods at a time: a ring of copies. */
  static final int RING = 2;

  static final int REGIONS = 3;
}
