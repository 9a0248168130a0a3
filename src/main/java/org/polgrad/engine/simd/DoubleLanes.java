package org.polgrad.engine.simd;

import java.util.Arrays;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Op;

/** Float64 lanes in plain loops. They need no Vector module. */
final class DoubleLanes implements Lanes {
  private double[] memory = new double[0];
  private int width;

  @Override
  public int reserve(int cells, int lanes) {
    if (memory.length < cells) {
      memory = new double[cells];
    }
    width = lanes;
    return 0;
  }

  @Override
  public double get(int address) {
    return memory[address];
  }

  @Override
  public void set(int address, double value) {
    memory[address] = value;
  }

  @Override
  public void fill(int address, int cells, double value) {
    Arrays.fill(memory, address, address + cells, value);
  }

  @Override
  public void copy(int from, int to, int cells) {
    System.arraycopy(memory, from, memory, to, cells);
  }

  @Override
  public void map(Op op, Operands at) {
    double[] m = memory;
    for (int i = 0; i < at.cells; i++) {
      double a = m[at.a + (i & at.maskA)];
      double b = m[at.b + (i & at.maskB)];
      m[at.out + i] =
          op == Op.ADD
              ? a + b
              : op == Op.MUL ? a * b : Arithmetic.apply(op, a, b, m[at.c + (i & at.maskC)]);
    }
  }

  @Override
  public Layer layer(int rows, int columns) {
    double[] matrix = new double[rows * columns];
    double[] offsets = new double[rows];
    return new Layer() {
      @Override
      public void load(double[] weights, int from, int rowStep, int columnStep) {
        for (int i = 0; i < matrix.length; i++) {
          matrix[i] = weights[from + i / columns * rowStep + i % columns * columnStep];
        }
      }

      @Override
      public void loadBias(double[] bias, int from) {
        System.arraycopy(bias, from, offsets, 0, rows);
      }

      @Override
      public void apply(int in, int out, boolean rectified) {
        for (int row = 0; row < rows; row++) {
          for (int lane = 0; lane < width; lane += 4) {
            fourLanes(
                matrix, row * columns, columns, offsets[row], in + lane, out + row * width + lane);
          }
        }
        for (int i = out; rectified && i < out + rows * width; i++) {
          memory[i] = Math.max(memory[i], 0);
        }
      }
    };
  }

  /** Four independent sums hide the latency of an addition. */
  private void fourLanes(double[] matrix, int from, int columns, double bias, int in, int out) {
    double[] m = memory;
    double a = bias;
    double b = bias;
    double c = bias;
    double d = bias;
    for (int j = 0, at = in; j < columns; j++, at += width) {
      double weight = matrix[from + j];
      a += weight * m[at];
      b += weight * m[at + 1];
      c += weight * m[at + 2];
      d += weight * m[at + 3];
    }
    m[out] = a;
    m[out + 1] = b;
    m[out + 2] = c;
    m[out + 3] = d;
  }

  @Override
  public OuterSum outerSum(int rows, int columns) {
    double[] sums = new double[rows * columns];
    return new OuterSum() {
      @Override
      public void add(int left, int leftStep, int right, int rightStep, int periods) {
        for (int period = 0; period < periods; period++) {
          for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
              sums[row * columns + column] +=
                  dot(
                      left + period * leftStep + row * width,
                      right + period * rightStep + column * width);
            }
          }
        }
      }

      @Override
      public void drain(double[] target, int from) {
        for (int i = 0; i < sums.length; i++) {
          target[from + i] += sums[i];
        }
        Arrays.fill(sums, 0);
      }
    };
  }

  private double dot(int left, int right) {
    double even = 0;
    double odd = 0;
    for (int lane = 0; lane < width; lane += 2) {
      even += memory[left + lane] * memory[right + lane];
      odd += memory[left + lane + 1] * memory[right + lane + 1];
    }
    return even + odd;
  }
}
