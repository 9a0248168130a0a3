package org.polgrad.engine.simd;

/** Where a tile stands: its paths, its period, and the current copy of each region. */
final class Cursor {
  final int[] bases = new int[Slot.REGIONS];
  final long[] keys = new long[Lanes.WIDTH];

  /** The lanes that hold a path of their own. */
  int paths;

  int period;

  int address(int place) {
    return bases[Slot.region(place)] + Slot.row(place) * Lanes.WIDTH;
  }
}
