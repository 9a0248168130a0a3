package org.polgrad.engine.simd;

import org.polgrad.core.graph.Op;

/**
 * A tile's memory and the arithmetic on it. Addresses count cells; a row is {@code width} cells,
 * one for each path.
 */
interface Lanes {
  /** A matrix and a bias, applied to every lane. */
  interface Layer {
    /** Takes entry (i, j) from weights[from + i * rowStep + j * columnStep]. */
    void load(double[] weights, int from, int rowStep, int columnStep);

    void loadBias(double[] bias, int from);

    void apply(int in, int out, boolean rectified);
  }

  /** A running sum of outer products over lanes and periods. */
  interface OuterSum {
    /** Adds the products of so many periods, whose operands lie a step apart. */
    void add(int left, int leftStep, int right, int rightStep, int periods);

    /** Adds the sum to a row-major matrix, and starts again from zero. */
    void drain(double[] target, int from);
  }

  /** Makes room for so many cells, and returns the address of the first. */
  int reserve(int cells, int width);

  double get(int address);

  void set(int address, double value);

  void fill(int address, int cells, double value);

  void copy(int from, int to, int cells);

  void map(Op op, Operands at);

  Layer layer(int rows, int columns);

  OuterSum outerSum(int rows, int columns);
}
