package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.DenseKernels.LENGTH;

import java.util.Arrays;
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

  /**
   * The matrix kernels take four rows at a time. A last block that is not full is computed in four
   * spare rows at the start of the memory, and may read as many past its end.
   */
  private static final int BLOCK_CELLS = 4 * WIDTH;

  private static final Kernel[] KERNELS =
      Arrays.stream(Op.values()).map(ElementKernels::of).toArray(Kernel[]::new);

  private float[] memory = new float[0];
  private float[] sums = new float[0];
  private int sumCells = ALIGNMENT;

  @Override
  public int reserve(int cells) {
    int needed = Math.addExact(cells, ALIGNMENT + 2 * BLOCK_CELLS);
    if (needed > MOST_CELLS) {
      throw new OutOfMemoryError("a tile of " + cells + " cells");
    }
    if (memory.length < needed) {
      memory = Arrays.copyOf(memory, Math.max(ALIGNED_CELLS, needed));
    }
    if (sums.length < sumCells && sumCells > ALIGNMENT) {
      sums = new float[Math.max(ALIGNED_CELLS, sumCells)];
    }
    return ALIGNMENT + BLOCK_CELLS;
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
  public void setRow(int address, double[] values) {
    for (int lane = 0; lane < WIDTH; lane++) {
      memory[address + lane] = (float) values[lane];
    }
  }

  @Override
  public void fillRow(int address, double value) {
    Arrays.fill(memory, address, address + WIDTH, (float) value);
  }

  @Override
  @SuppressWarnings("EnumOrdinal")
  public void map(Op op, Operands at) {
    KERNELS[op.ordinal()].run(memory, at);
  }

  @Override
  public void sum(int out, Cursor cursor, int[] places, int from, int to) {
    for (int lane = 0; lane < WIDTH; lane += 2 * LENGTH) {
      DenseKernels.sum(memory, out + lane, cursor, places, from, to, lane);
    }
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

  /** Blocks of four rows, each with its weights column by column. */
  private final class PackedLayer implements Layer {
    private final int rows;
    private final int columns;
    private final float[] packed;

    PackedLayer(int rows, int columns) {
      this.rows = rows;
      this.columns = columns;
      this.packed = new float[blocks(rows, 4) * 4 * columns];
    }

    @Override
    public void load(double[] weights, int[] positions) {
      for (int row = 0; row < rows; row++) {
        int target = row / 4 * 4 * columns + row % 4;
        for (int j = 0; j < columns; j++) {
          packed[target + 4 * j] = (float) weights[positions[row * columns + j]];
        }
      }
    }

    @Override
    public void apply(int in, int addend, int out, int gate) {
      float floor = gate == NO_GATE ? Float.NaN : 0;
      for (int row = 0; row < rows; row += 4) {
        int at = row * WIDTH;
        int to = row + 4 <= rows ? out + at : ALIGNMENT;
        int test = gate == NO_GATE || gate == out ? to : gate + at;
        for (int lane = 0; lane < WIDTH; lane += 2 * LENGTH) {
          DenseKernels.multiply(
              packed,
              row * columns,
              columns,
              memory,
              in + lane,
              addend + at + lane,
              to + lane,
              test + lane,
              floor);
        }
        if (to == ALIGNMENT) {
          System.arraycopy(memory, to, memory, out + at, (rows - row) * WIDTH);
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
      sumCells += blocks(rows, 4) * blocks(columns, 2) * 8 * LENGTH;
    }

    @Override
    public void add(int left, int leftStep, int right, int rightStep, int count) {
      int at = first;
      for (int row = 0; row < rows; row += 4) {
        for (int column = 0; column < columns; column += 2, at += 8 * LENGTH) {
          DenseKernels.outer(
              sums,
              at,
              memory,
              left + row * WIDTH,
              leftStep,
              right + column * WIDTH,
              rightStep,
              count);
        }
      }
    }

    @Override
    public void drain(double[] target, int[] positions) {
      int at = first;
      for (int row = 0; row < rows; row += 4) {
        for (int column = 0; column < columns; column += 2) {
          for (int entry = 0; entry < 8; entry++, at += LENGTH) {
            if (row + entry / 2 < rows && column + entry % 2 < columns) {
              target[positions[(row + entry / 2) * columns + column + entry % 2]] += total(at);
            }
          }
        }
      }
      Arrays.fill(sums, first, at, 0);
    }

    /** In a fixed order, which the Vector API's own reduction does not promise. */
    private float total(int at) {
      float total = 0;
      for (int i = 0; i < LENGTH; i += 4) {
        total += (sums[at + i] + sums[at + i + 1]) + (sums[at + i + 2] + sums[at + i + 3]);
      }
      return total;
    }
  }
}
