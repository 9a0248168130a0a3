package org.polgrad.engine.simd;

/** Where a tile stands: its paths, its period, and the current copy of each region. */
final class Cursor {
  static final int WIDEST = 64;

  final int[] bases = new int[Slot.REGIONS];
  final long[] keys = new long[WIDEST];
  int width;
  int period;

  int address(Slot slot) { return bases[slot.region()] + slot.row() * width; }

  /** The mask that repeats a slot of one row. */
  int mask(Slot slot) { return slot.size() == 1 ? width - 1 : -1; }
}
