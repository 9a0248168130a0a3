package org.polgrad.engine.simd;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import org.polgrad.core.graph.Op;

/** Float32 lanes on the Vector API. */
final class FloatLanes implements Lanes {
  /**
   * An array this large starts a region of the G1 heap when regions are 1 MB, as the launcher sets
   * them. Its 16-byte header and this many floats then end on a cache line, so no vector straddles
   * two.
   */
  private static final int ALIGNED_CELLS = 1 << 17;

  private static final int ALIGNMENT = 12;

  private final Map<Op, Kernel> kernels = new EnumMap<>(Op.class);
  private float[] memory = new float[0];
  private float[] sums = new float[0];
  private int sumCells = ALIGNMENT;
  private int width;

  @Override
  public int reserve(int cells, int lanes) {
    if (memory.length < cells + ALIGNMENT) {
      memory = new float[Math.max(ALIGNED_CELLS, cells + ALIGNMENT)];
    }
    if (sums.length < sumCells && sumCells > ALIGNMENT) {
      sums = new float[Math.max(ALIGNED_CELLS, sumCells)];
    }
    width = lanes;
    return ALIGNMENT;
  }

  @Override
  public double get(int address) {
    return memory[address];
  }

  @Override
  public void set(int address, double value) {
    memory[address] = (float) value;
  }

  @Override
  public void fill(int address, int cells, double value) {
    Arrays.fill(memory, address, address + cells, (float) value);
  }

  @Override
  public void copy(int from, int to, int cells) {
    System.arraycopy(memory, from, memory, to, cells);
  }

  @Override
  public void map(Op op, Operands at) {
    kernels.computeIfAbsent(op, ElementKernels::of).run(memory, at);
  }

  @Override
  public Layer layer(int rows, int columns) {
    return new PackedLayer(rows, columns);
  }

  @Override
  public OuterSum outerSum(int rows, int columns) {
    return new VectorSums(rows, columns);
  }

  private static int blocks(int count, int size) {
    return (count + size - 1) / size;
  }

  /** Blocks of four rows: their biases, then their weights column by column. */
  private final class PackedLayer implements Layer {
    private final int rows;
    private final int columns;
    private final int blockCells;
    private final float[] packed;

    PackedLayer(int rows, int columns) {
      this.rows = rows;
      this.columns = columns;
      this.blockCells = 4 * (columns + 1);
      this.packed = new float[blocks(rows, 4) * blockCells];
    }

    @Override
    public void load(double[] weights, int from, int rowStep, int columnStep) {
      // A last block that is not full repeats the last row.
      for (int row = 0; row < 4 * blocks(rows, 4); row++) {
        int source = from + Math.min(row, rows - 1) * rowStep;
        int target = row / 4 * blockCells + 4 + row % 4;
        for (int j = 0; j < columns; j++) {
          packed[target + 4 * j] = (float) weights[source + j * columnStep];
        }
      }
    }

    @Override
    public void loadBias(double[] bias, int from) {
      for (int row = 0; row < 4 * blocks(rows, 4); row++) {
        packed[row / 4 * blockCells + row % 4] = (float) bias[from + Math.min(row, rows - 1)];
      }
    }

    @Override
    public void apply(int in, int out, boolean rectified) {
      float floor = rectified ? 0 : Float.NEGATIVE_INFINITY;
      for (int row = 0; row < rows; row += 4) {
        for (int lane = 0; lane < width; lane += 2 * DenseKernels.LENGTH) {
          DenseKernels.multiply(
              packed,
              row / 4 * blockCells,
              columns,
              memory,
              in + lane,
              out + row * width + lane,
              width,
              (rows - 1 - row) * width,
              floor);
        }
      }
    }
  }

  /** Blocks of four rows by two columns, each entry a vector that is added up only when drained. */
  private final class VectorSums implements OuterSum {
    private final int rows;
    private final int columns;
    private final int first;

    VectorSums(int rows, int columns) {
      this.rows = rows;
      this.columns = columns;
      this.first = sumCells;
      sumCells += blocks(rows, 4) * blocks(columns, 2) * 8 * DenseKernels.LENGTH;
    }

    @Override
    public void add(int left, int leftStep, int right, int rightStep, int periods) {
      int at = first;
      for (int row = 0; row < rows; row += 4) {
        for (int column = 0; column < columns; column += 2, at += 8 * DenseKernels.LENGTH) {
          DenseKernels.outer(
              sums,
              at,
              memory,
              left + row * width,
              leftStep,
              (rows - 1 - row) * width,
              right + column * width,
              rightStep,
              column + 1 < columns ? width : 0,
              width,
              periods);
        }
      }
    }

    @Override
    public void drain(double[] target, int from) {
      int at = first;
      for (int row = 0; row < rows; row += 4) {
        for (int column = 0; column < columns; column += 2) {
          for (int entry = 0; entry < 8; entry++, at += DenseKernels.LENGTH) {
            if (row + entry / 2 < rows && column + entry % 2 < columns) {
              target[from + (row + entry / 2) * columns + column + entry % 2] += total(at);
            }
          }
        }
      }
      Arrays.fill(sums, first, at, 0);
    }

    /** In a fixed order, which the Vector API's own reduction does not promise. */
    private float total(int at) {
      float total = 0;
      for (int i = 0; i < DenseKernels.LENGTH; i += 4) {
        total += (sums[at + i] + sums[at + i + 1]) + (sums[at + i + 2] + sums[at + i + 3]);
      }
      return total;
    }
  }
}
