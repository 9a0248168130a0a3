package org.polgrad.engine.simd;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The addresses of an elementwise operation, row by row. So a pick or a join is never copied: its
 * rows are read where they lie. The result and each operand stay within one region.
 */
final class Operands {
  /** A row's entries: the result, and three operands. */
  static final int ENTRIES = 4;

  /** A kernel's loop takes {@link #ENTRIES} at a time until it is here. */
  final int end;

  private final int[] offsets;
  private final int regions;
  private int out;
  private int a;
  private int b;
  private int c;

  private Operands(int regions, int[] offsets) {
    this.regions = regions;
    this.offsets = offsets;
    this.end = offsets.length;
  }

  /** One for each combination of regions. An operand of one row is repeated. */
  static List<Operands> of(int[] out, int[]... args) {
    int[][] columns = {out, args[0], args[Math.min(1, args.length - 1)], args[args.length - 1]};
    int[] regions = new int[out.length];
    for (int row = 0; row < out.length; row++) {
      for (int entry = 0; entry < ENTRIES; entry++) {
        regions[row] |= Slot.region(at(columns[entry], row)) << (2 * entry);
      }
    }
    List<Operands> parts = new ArrayList<>();
    for (int first = 0; first < out.length; first++) {
      if (regions[first] >= 0) {
        parts.add(takeLike(first, regions, columns));
      }
    }
    return parts;
  }

  /** Takes the rows whose regions are those of the first, and marks them as taken. */
  private static Operands takeLike(int first, int[] regions, int[][] columns) {
    int own = regions[first];
    int[] offsets = new int[ENTRIES * (regions.length - first)];
    int count = 0;
    for (int row = first; row < regions.length; row++) {
      if (regions[row] == own) {
        regions[row] = -1;
        for (int[] column : columns) {
          offsets[count++] = Slot.row(at(column, row)) * Lanes.WIDTH;
        }
      }
    }
    return new Operands(own, Arrays.copyOf(offsets, count));
  }

  private static int at(int[] places, int row) {
    return places[places.length == 1 ? 0 : row];
  }

  /** Points it at the current copy of each region. */
  Operands in(int[] bases) {
    out = bases[Slot.region(regions)];
    a = bases[Slot.region(regions >> 2)];
    b = bases[Slot.region(regions >> 4)];
    c = bases[Slot.region(regions >> 6)];
    return this;
  }

  int out(int row) {
    return Lanes.bounded(out + offsets[row]);
  }

  int a(int row) {
    return Lanes.bounded(a + offsets[row + 1]);
  }

  int b(int row) {
    return Lanes.bounded(b + offsets[row + 2]);
  }

  int c(int row) {
    return Lanes.bounded(c + offsets[row + 3]);
  }
}
