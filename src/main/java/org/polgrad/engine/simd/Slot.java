package org.polgrad.engine.simd;

import java.util.Arrays;

/**
 * Consecutive rows of a tile's memory. A row holds one element for all the tile's paths, and its
 * place is one number that names its region and its position there.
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

  /** The copy of the frame or of the ring to which a period hands its variables. */
  static final int NEXT = 3;

  static final int REGIONS = 4;

  int[] places() {
    int[] places = new int[size];
    Arrays.setAll(places, i -> (row + i) * REGIONS + region);
    return places;
  }

  boolean holds(int place) {
    return region(place) == region && row(place) >= row && row(place) < row + size;
  }

  static int region(int place) {
    return place & (REGIONS - 1);
  }

  static int row(int place) {
    return place >>> 2;
  }
}
