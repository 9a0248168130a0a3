package org.polgrad.engine.simd;

import org.polgrad.core.graph.Op;

/**
 * A tile's memory and the arithmetic on it. Addresses count cells; a row is {@link #WIDTH} cells,
 * one for each path.
 */
interface Lanes {
  /** Few enough for a layer's input and output to stay in the first cache. */
  int WIDTH = 32;

  int MOST_CELLS = 1 << 30;

  /** In place of the address of a layer's gate. */
  int NO_GATE = -1;

  /** The same address. Knowing its range, the JIT folds constant offsets into each access. */
  static int bounded(int address) {
    return address & (MOST_CELLS - 1);
  }

  /** A matrix, applied to every lane. */
  interface Layer {
    /** Takes the entries, row by row, from these positions. */
    void load(double[] weights, int[] positions);

    /**
     * Computes W x + addend, and zero where the gate is not positive. With the result as its own
     * gate, that is a relu.
     */
    void apply(int in, int addend, int out, int gate);
  }

  /** A running sum of outer products over lanes, and over periods or items. */
  interface OuterSum {
    /** Adds so many products, whose operands lie a step apart. */
    void add(int left, int leftStep, int right, int rightStep, int count);

    /** Adds the entries, row by row, at these positions, and starts again from zero. */
    void drain(double[] target, int[] positions);
  }

  /** Makes room for so many cells, and returns the address of the first. It keeps the contents. */
  int reserve(int cells);

  double get(int address);

  void set(int address, double value);

  void setRow(int address, double[] values);

  void fillRow(int address, double value);

  void map(Op op, Operands at);

  /** Adds up the rows at so many places of a list, from the given one on. There is at least one. */
  void sum(int out, Cursor cursor, int[] places, int from, int to);

  Layer layer(int rows, int columns);

  OuterSum outerSum(int rows, int columns);
}
