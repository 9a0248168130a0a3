package org.polgrad.engine.simd;

/** Where a tile stands: its paths, its period, and the current copy of each region. */
final class Cursor {
  static final int WIDEST = 64;

  final int[] bases = new int[Slot.REGIONS];
  final long[] keys = new long[WIDEST];
  final Operands operands = new Operands();
  int width;

  /** The lanes that hold a path of their own. */
  int paths;

  int period;

  int address(Slot slot) {
    return bases[slot.region()] + slot.row() * width;
  }

  /** The operands of an elementwise operation in the current period. */
  Operands operands(Slot out, Slot a, Slot b, Slot c) {
    operands.of(address(out), out.size() * width, address(a), address(b));
    operands.c = address(c);
    operands.maskA = mask(a);
    operands.maskB = mask(b);
    operands.maskC = mask(c);
    return operands;
  }

  private int mask(Slot slot) {
    return slot.size() == 1 ? width - 1 : -1;
  }
}
