package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.Lanes.WIDTH;
import static org.polgrad.engine.simd.Lanes.bounded;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Register-blocked matrix kernels. With 16 registers the JIT spills any more than eight
 * accumulators, and it also spills in a loop that it unrolls, so these loops end on a test that it
 * cannot count. Each kernel must stay a small method of its own, or the JIT boxes its vectors.
 */
final class DenseKernels {
  static final VectorSpecies<Float> SPECIES =
      FloatVector.SPECIES_PREFERRED.length() > 16
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  static final int LENGTH = SPECIES.length();

  private static final int ROW_BITS = Integer.numberOfTrailingZeros(WIDTH);
  private static final VectorOperators.Comparison AT_MOST = VectorOperators.LE;
  private static final boolean FUSED = Processor.hasFma();

  private DenseKernels() {}

  /** Where the processor has no fused multiply-add, Java's falls back to BigDecimal. */
  static FloatVector addProduct(FloatVector a, FloatVector b, FloatVector sum) {
    return FUSED ? a.fma(b, sum) : a.mul(b).add(sum);
  }

  /**
   * Four rows of W x + addend for two vectors of lanes, and zero where the gate is at most a floor.
   * The gate may be the result, and a floor of NaN lets all pass.
   */
  static void multiply(
      float[] packed,
      int block,
      int columns,
      float[] m,
      int in,
      int addend,
      int result,
      int gate,
      float floor) {
    int start = bounded(addend);
    FloatVector a0 = FloatVector.fromArray(SPECIES, m, start);
    FloatVector a1 = FloatVector.fromArray(SPECIES, m, start + LENGTH);
    FloatVector b0 = FloatVector.fromArray(SPECIES, m, start + WIDTH);
    FloatVector b1 = FloatVector.fromArray(SPECIES, m, start + WIDTH + LENGTH);
    FloatVector c0 = FloatVector.fromArray(SPECIES, m, start + 2 * WIDTH);
    FloatVector c1 = FloatVector.fromArray(SPECIES, m, start + 2 * WIDTH + LENGTH);
    FloatVector d0 = FloatVector.fromArray(SPECIES, m, start + 3 * WIDTH);
    FloatVector d1 = FloatVector.fromArray(SPECIES, m, start + 3 * WIDTH + LENGTH);
    int at = block;
    int next = in;
    int end = block + 4 * columns;
    do {
      at = bounded(at);
      int from = bounded(next);
      FloatVector x0 = FloatVector.fromArray(SPECIES, m, from);
      FloatVector x1 = FloatVector.fromArray(SPECIES, m, from + LENGTH);
      FloatVector w = FloatVector.broadcast(SPECIES, packed[at]);
      a0 = addProduct(w, x0, a0);
      a1 = addProduct(w, x1, a1);
      w = FloatVector.broadcast(SPECIES, packed[at + 1]);
      b0 = addProduct(w, x0, b0);
      b1 = addProduct(w, x1, b1);
      w = FloatVector.broadcast(SPECIES, packed[at + 2]);
      c0 = addProduct(w, x0, c0);
      c1 = addProduct(w, x1, c1);
      w = FloatVector.broadcast(SPECIES, packed[at + 3]);
      d0 = addProduct(w, x0, d0);
      d1 = addProduct(w, x1, d1);
      at += 4;
      next += WIDTH;
    } while (at != end);
    int out = bounded(result);
    a0.intoArray(m, out);
    a1.intoArray(m, out + LENGTH);
    b0.intoArray(m, out + WIDTH);
    b1.intoArray(m, out + WIDTH + LENGTH);
    c0.intoArray(m, out + 2 * WIDTH);
    c1.intoArray(m, out + 2 * WIDTH + LENGTH);
    d0.intoArray(m, out + 3 * WIDTH);
    d1.intoArray(m, out + 3 * WIDTH + LENGTH);
    FloatVector low = FloatVector.broadcast(SPECIES, floor);
    FloatVector zero = FloatVector.zero(SPECIES);
    int test = bounded(gate);
    a0.blend(zero, FloatVector.fromArray(SPECIES, m, test).compare(AT_MOST, low)).intoArray(m, out);
    a1.blend(zero, FloatVector.fromArray(SPECIES, m, test + LENGTH).compare(AT_MOST, low))
        .intoArray(m, out + LENGTH);
    b0.blend(zero, FloatVector.fromArray(SPECIES, m, test + WIDTH).compare(AT_MOST, low))
        .intoArray(m, out + WIDTH);
    b1.blend(zero, FloatVector.fromArray(SPECIES, m, test + WIDTH + LENGTH).compare(AT_MOST, low))
        .intoArray(m, out + WIDTH + LENGTH);
    c0.blend(zero, FloatVector.fromArray(SPECIES, m, test + 2 * WIDTH).compare(AT_MOST, low))
        .intoArray(m, out + 2 * WIDTH);
    c1.blend(
            zero,
            FloatVector.fromArray(SPECIES, m, test + 2 * WIDTH + LENGTH).compare(AT_MOST, low))
        .intoArray(m, out + 2 * WIDTH + LENGTH);
    d0.blend(zero, FloatVector.fromArray(SPECIES, m, test + 3 * WIDTH).compare(AT_MOST, low))
        .intoArray(m, out + 3 * WIDTH);
    d1.blend(
            zero,
            FloatVector.fromArray(SPECIES, m, test + 3 * WIDTH + LENGTH).compare(AT_MOST, low))
        .intoArray(m, out + 3 * WIDTH + LENGTH);
  }

  /** Adds so many products of four left rows and two right rows, lane by lane, to eight sums. */
  static void outer(
      float[] sums,
      int block,
      float[] m,
      int left,
      int leftStep,
      int right,
      int rightStep,
      int count) {
    int at = bounded(block);
    FloatVector a0 = FloatVector.fromArray(SPECIES, sums, at);
    FloatVector a1 = FloatVector.fromArray(SPECIES, sums, at + LENGTH);
    FloatVector b0 = FloatVector.fromArray(SPECIES, sums, at + 2 * LENGTH);
    FloatVector b1 = FloatVector.fromArray(SPECIES, sums, at + 3 * LENGTH);
    FloatVector c0 = FloatVector.fromArray(SPECIES, sums, at + 4 * LENGTH);
    FloatVector c1 = FloatVector.fromArray(SPECIES, sums, at + 5 * LENGTH);
    FloatVector d0 = FloatVector.fromArray(SPECIES, sums, at + 6 * LENGTH);
    FloatVector d1 = FloatVector.fromArray(SPECIES, sums, at + 7 * LENGTH);
    // One loop over products and lanes: accumulators that cross nested loops get boxed.
    for (int i = 0; i != count * WIDTH; i += 2 * LENGTH) {
      int g = bounded(left + (i >> ROW_BITS) * leftStep + (i & (WIDTH - 1)));
      int x = bounded(right + (i >> ROW_BITS) * rightStep + (i & (WIDTH - 1)));
      FloatVector x0 = FloatVector.fromArray(SPECIES, m, x);
      FloatVector x1 = FloatVector.fromArray(SPECIES, m, x + WIDTH);
      FloatVector v = FloatVector.fromArray(SPECIES, m, g);
      a0 = addProduct(v, x0, a0);
      a1 = addProduct(v, x1, a1);
      v = FloatVector.fromArray(SPECIES, m, g + WIDTH);
      b0 = addProduct(v, x0, b0);
      b1 = addProduct(v, x1, b1);
      v = FloatVector.fromArray(SPECIES, m, g + 2 * WIDTH);
      c0 = addProduct(v, x0, c0);
      c1 = addProduct(v, x1, c1);
      v = FloatVector.fromArray(SPECIES, m, g + 3 * WIDTH);
      d0 = addProduct(v, x0, d0);
      d1 = addProduct(v, x1, d1);
      x0 = FloatVector.fromArray(SPECIES, m, x + LENGTH);
      x1 = FloatVector.fromArray(SPECIES, m, x + WIDTH + LENGTH);
      v = FloatVector.fromArray(SPECIES, m, g + LENGTH);
      a0 = addProduct(v, x0, a0);
      a1 = addProduct(v, x1, a1);
      v = FloatVector.fromArray(SPECIES, m, g + WIDTH + LENGTH);
      b0 = addProduct(v, x0, b0);
      b1 = addProduct(v, x1, b1);
      v = FloatVector.fromArray(SPECIES, m, g + 2 * WIDTH + LENGTH);
      c0 = addProduct(v, x0, c0);
      c1 = addProduct(v, x1, c1);
      v = FloatVector.fromArray(SPECIES, m, g + 3 * WIDTH + LENGTH);
      d0 = addProduct(v, x0, d0);
      d1 = addProduct(v, x1, d1);
    }
    a0.intoArray(sums, at);
    a1.intoArray(sums, at + LENGTH);
    b0.intoArray(sums, at + 2 * LENGTH);
    b1.intoArray(sums, at + 3 * LENGTH);
    c0.intoArray(sums, at + 4 * LENGTH);
    c1.intoArray(sums, at + 5 * LENGTH);
    d0.intoArray(sums, at + 6 * LENGTH);
    d1.intoArray(sums, at + 7 * LENGTH);
  }

  /** Two vectors, from a lane on, of the sum of the rows at some places. */
  static void sum(float[] m, int out, Cursor cursor, int[] places, int from, int to, int lane) {
    FloatVector first = FloatVector.zero(SPECIES);
    FloatVector second = first;
    int at = from;
    do {
      int row = bounded(cursor.address(places[at]) + lane);
      first = first.add(FloatVector.fromArray(SPECIES, m, row));
      second = second.add(FloatVector.fromArray(SPECIES, m, row + LENGTH));
      at = bounded(at + 1);
    } while (at != to);
    first.intoArray(m, out);
    second.intoArray(m, out + LENGTH);
  }
}
