package org.polgrad.engine.simd;

import static jdk.incubator.vector.VectorOperators.LE;
import static org.polgrad.engine.simd.Lanes.WIDTH;
import static org.polgrad.engine.simd.Lanes.bounded;

import jdk.incubator.vector.FloatVector;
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
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector a0 = zero;
    FloatVector a1 = zero;
    FloatVector b0 = zero;
    FloatVector b1 = zero;
    FloatVector c0 = zero;
    FloatVector c1 = zero;
    FloatVector d0 = zero;
    FloatVector d1 = zero;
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
    int start = bounded(addend);
    int out = bounded(result);
    int test = bounded(gate);
    FloatVector low = FloatVector.broadcast(SPECIES, floor);
    a0 = FloatVector.fromArray(SPECIES, m, start).add(a0);
    a0.intoArray(m, out);
    a1 = FloatVector.fromArray(SPECIES, m, start + LENGTH).add(a1);
    a1.intoArray(m, out + LENGTH);
    b0 = FloatVector.fromArray(SPECIES, m, start + WIDTH).add(b0);
    b0.intoArray(m, out + WIDTH);
    b1 = FloatVector.fromArray(SPECIES, m, start + WIDTH + LENGTH).add(b1);
    b1.intoArray(m, out + WIDTH + LENGTH);
    c0 = FloatVector.fromArray(SPECIES, m, start + 2 * WIDTH).add(c0);
    c0.intoArray(m, out + 2 * WIDTH);
    c1 = FloatVector.fromArray(SPECIES, m, start + 2 * WIDTH + LENGTH).add(c1);
    c1.intoArray(m, out + 2 * WIDTH + LENGTH);
    d0 = FloatVector.fromArray(SPECIES, m, start + 3 * WIDTH).add(d0);
    d0.intoArray(m, out + 3 * WIDTH);
    d1 = FloatVector.fromArray(SPECIES, m, start + 3 * WIDTH + LENGTH).add(d1);
    d1.intoArray(m, out + 3 * WIDTH + LENGTH);
    a0.blend(zero, FloatVector.fromArray(SPECIES, m, test).compare(LE, low)).intoArray(m, out);
    a1.blend(zero, FloatVector.fromArray(SPECIES, m, test + LENGTH).compare(LE, low))
        .intoArray(m, out + LENGTH);
    b0.blend(zero, FloatVector.fromArray(SPECIES, m, test + WIDTH).compare(LE, low))
        .intoArray(m, out + WIDTH);
    b1.blend(zero, FloatVector.fromArray(SPECIES, m, test + WIDTH + LENGTH).compare(LE, low))
        .intoArray(m, out + WIDTH + LENGTH);
    c0.blend(zero, FloatVector.fromArray(SPECIES, m, test + 2 * WIDTH).compare(LE, low))
        .intoArray(m, out + 2 * WIDTH);
    c1.blend(zero, FloatVector.fromArray(SPECIES, m, test + 2 * WIDTH + LENGTH).compare(LE, low))
        .intoArray(m, out + 2 * WIDTH + LENGTH);
    d0.blend(zero, FloatVector.fromArray(SPECIES, m, test + 3 * WIDTH).compare(LE, low))
        .intoArray(m, out + 3 * WIDTH);
    d1.blend(zero, FloatVector.fromArray(SPECIES, m, test + 3 * WIDTH + LENGTH).compare(LE, low))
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
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector a0 = zero;
    FloatVector a1 = zero;
    FloatVector b0 = zero;
    FloatVector b1 = zero;
    FloatVector c0 = zero;
    FloatVector c1 = zero;
    FloatVector d0 = zero;
    FloatVector d1 = zero;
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
    int at = bounded(block);
    FloatVector.fromArray(SPECIES, sums, at).add(a0).intoArray(sums, at);
    FloatVector.fromArray(SPECIES, sums, at + LENGTH).add(a1).intoArray(sums, at + LENGTH);
    FloatVector.fromArray(SPECIES, sums, at + 2 * LENGTH).add(b0).intoArray(sums, at + 2 * LENGTH);
    FloatVector.fromArray(SPECIES, sums, at + 3 * LENGTH).add(b1).intoArray(sums, at + 3 * LENGTH);
    FloatVector.fromArray(SPECIES, sums, at + 4 * LENGTH).add(c0).intoArray(sums, at + 4 * LENGTH);
    FloatVector.fromArray(SPECIES, sums, at + 5 * LENGTH).add(c1).intoArray(sums, at + 5 * LENGTH);
    FloatVector.fromArray(SPECIES, sums, at + 6 * LENGTH).add(d0).intoArray(sums, at + 6 * LENGTH);
    FloatVector.fromArray(SPECIES, sums, at + 7 * LENGTH).add(d1).intoArray(sums, at + 7 * LENGTH);
  }

  /** Two vectors, from a lane on, of the sum of the rows at some places. */
  static void sum(float[] m, int out, Cursor cursor, int[] places, int from, int to, int lane) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector first = zero;
    FloatVector second = zero;
    int at = from;
    do {
      int row = bounded(cursor.address(places[at]) + lane);
      first = FloatVector.fromArray(SPECIES, m, row).add(first);
      second = FloatVector.fromArray(SPECIES, m, row + LENGTH).add(second);
      at = bounded(at + 1);
    } while (at != to);
    first.intoArray(m, out);
    second.intoArray(m, out + LENGTH);
  }
}
