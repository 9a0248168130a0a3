package org.polgrad.engine.simd;

import java.util.Arrays;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Op;

/** Float64 lanes in plain loops. They need no Vector module. */
final class DoubleLanes implements Lanes {
  private double[] memory = new double[0];

  @Override
  public int reserve(int cells) {
    if (cells > MOST_CELLS) {
      throw new OutOfMemoryError("a tile of " + cells + " cells");
    }
    if (memory.length < cells) {
      memory = Arrays.copyOf(memory, cells);
    }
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
  public void setRow(int address, double[] values) {
    System.arraycopy(values, 0, memory, address, WIDTH);
  }

  @Override
  public void fillRow(int address, double value) {
    Arrays.fill(memory, address, address + WIDTH, value);
  }

  @Override
  public void map(Op op, Operands at) {
    for (int row = 0; row < at.end; row += Operands.ENTRIES) {
      mapRow(op, at.out(row), at.a(row), at.b(row), at.c(row));
    }
  }

  private void mapRow(Op op, int out, int a, int b, int c) {
    double[] m = memory;
    if (op == Op.DETACH) {
      System.arraycopy(m, a, m, out, WIDTH);
      return;
    }
    for (int i = 0; i < WIDTH; i++) {
      m[out + i] =
          op == Op.ADD
              ? m[a + i] + m[b + i]
              : op == Op.MUL
                  ? m[a + i] * m[b + i]
                  : Arithmetic.apply(op, m[a + i], m[b + i], m[c + i]);
    }
  }

  @Override
  public void sum(int out, Cursor cursor, int[] places, int from, int to) {
    System.arraycopy(memory, cursor.address(places[from]), memory, out, WIDTH);
    for (int at = from + 1; at < to; at++) {
      int row = cursor.address(places[at]);
      mapRow(Op.ADD, out, out, row, row);
    }
  }

  @Override
  public Layer layer(int rows, int columns) {
    double[] matrix = new double[rows * columns];
    return new Layer() {
      @Override
      public void load(double[] weights, int[] positions) {
        for (int i = 0; i < matrix.length; i++) {
          matrix[i] = weights[positions[i]];
        }
      }

      @Override
      public void apply(int in, int addend, int out, int gate) {
        System.arraycopy(memory, addend, memory, out, rows * WIDTH);
        for (int row = 0; row < rows; row++) {
          for (int lane = 0; lane < WIDTH; lane += 4) {
            fourLanes(matrix, row * columns, columns, in + lane, out + row * WIDTH + lane);
          }
        }
        for (int i = 0; gate != NO_GATE && i < rows * WIDTH; i++) {
          memory[out + i] = memory[gate + i] <= 0 ? 0 : memory[out + i];
        }
      }
    };
  }

  /** Four independent sums hide the latency of an addition. */
  private void fourLanes(double[] matrix, int from, int columns, int in, int out) {
    double[] m = memory;
    double a = m[out];
    double b = m[out + 1];
    double c = m[out + 2];
    double d = m[out + 3];
    for (int j = 0, at = in; j < columns; j++, at += WIDTH) {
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
      public void add(int left, int leftStep, int right, int rightStep, int count) {
        for (int k = 0; k < count; k++) {
          for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
              sums[row * columns + column] +=
                  dot(left + k * leftStep + row * WIDTH, right + k * rightStep + column * WIDTH);
            }
          }
        }
      }

      @Override
      public void drain(double[] target, int[] positions) {
        for (int i = 0; i < sums.length; i++) {
          target[positions[i]] += sums[i];
        }
        Arrays.fill(sums, 0);
      }
    };
  }

  private double dot(int left, int right) {
    double even = 0;
    double odd = 0;
    for (int lane = 0; lane < WIDTH; lane += 2) {
      even += memory[left + lane] * memory[right + lane];
      odd += memory[left + lane + 1] * memory[right + lane + 1];
    }
    return even + odd;
  }
}
