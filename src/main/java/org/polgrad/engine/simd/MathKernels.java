package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.Lanes.WIDTH;
import static org.polgrad.engine.simd.Operands.ENTRIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Op;

/**
 * Rounding and transcendental kernels, built from arithmetic alone. The Vector API's own functions
 * change their last bits when the JIT compiles them, which would make runs unrepeatable.
 */
final class MathKernels {
  private static final VectorSpecies<Float> SPECIES = DenseKernels.SPECIES;
  private static final int LENGTH = DenseKernels.LENGTH;

  /** Adding 1.5 × 2^23 rounds to a whole number and leaves that number in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  /** ln 2 and π, each as a short leading part whose small multiples are exact, and the rest. */
  private static final float LN2_HIGH = 355f / 512;

  private static final float LN2_LOW = (float) (Math.log(2) - LN2_HIGH);

  /** The JIT does not fold Math.log, and would call it for every vector. */
  private static final float LN2 = (float) Math.log(2);

  private static final float PER_LN2 = (float) (1 / Math.log(2));
  private static final float PI_HIGH = (float) Math.PI;
  private static final float PI_LOW = (float) (Math.PI - PI_HIGH);

  private MathKernels() {}

  /** The kernel of an operation; a plain loop for the rare ones. */
  static Kernel of(Op op) {
    return switch (op) {
      case ROUND -> MathKernels::nearest;
      case FLOOR -> MathKernels::down;
      case EXP -> (m, at) -> exponential(m, at, 1, 0);
      case LOG -> MathKernels::logarithm;
      case TANH -> MathKernels::tanh;
      case SIN -> (m, at) -> sine(m, at, 0);
      case COS -> (m, at) -> sine(m, at, 0.5f);
      case SIGMOID ->
          (m, at) -> {
            exponential(m, at, -1, 0);
            reciprocalOfSuccessor(m, at);
          };
      case SOFTPLUS ->
          (m, at) -> {
            exponential(m, at, 1, Integer.MIN_VALUE);
            softplus(m, at);
          };
      default ->
          (m, at) -> {
            for (int row = 0; row < at.end; row += ENTRIES) {
              for (int i = 0; i < WIDTH; i++) {
                m[at.out(row) + i] =
                    (float)
                        Arithmetic.apply(op, m[at.a(row) + i], m[at.b(row) + i], m[at.c(row) + i]);
              }
            }
          };
    };
  }

  private static void nearest(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector shift = FloatVector.broadcast(SPECIES, 0x1p23f).blend(-0x1p23f, x.lt(0f));
        x.blend(x.add(shift).sub(shift), x.abs().lt(0x1p23f)).intoArray(m, out + i);
      }
    }
  }

  private static void down(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector shift = FloatVector.broadcast(SPECIES, 0x1p23f).blend(-0x1p23f, x.lt(0f));
        FloatVector whole = x.blend(x.add(shift).sub(shift), x.abs().lt(0x1p23f));
        whole.blend(whole.sub(1f), x.lt(whole)).intoArray(m, out + i);
      }
    }
  }

  /**
   * exp(sign × x) = 2^k exp(r) with |r| ≤ ln 2 / 2, by Taylor's series. The bits are set in x
   * first, so the sign bit gives exp(−|x|).
   */
  private static void exponential(float[] m, Operands at, float sign, int bits) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x =
            FloatVector.fromArray(SPECIES, m, a + i)
                .reinterpretAsInts()
                .or(bits)
                .reinterpretAsFloats()
                .mul(sign);
        // These ends give k = −127 and 128, whose powers of two are exactly 0 and infinity.
        x = x.blend(-88f, x.lt(-88f)).blend(88.7f, x.compare(VectorOperators.GT, 88.7f));
        FloatVector shifted = x.mul(PER_LN2).add(ROUNDER);
        FloatVector k = shifted.sub(ROUNDER);
        FloatVector r = x.sub(k.mul(LN2_HIGH)).sub(k.mul(LN2_LOW));
        FloatVector series =
            r.mul(1f / 720)
                .add(1f / 120)
                .mul(r)
                .add(1f / 24)
                .mul(r)
                .add(1f / 6)
                .mul(r)
                .add(0.5f)
                .mul(r)
                .add(1f)
                .mul(r)
                .add(1f);
        series
            .mul(
                shifted
                    .reinterpretAsInts()
                    .add(127)
                    .lanewise(VectorOperators.LSHL, 23)
                    .reinterpretAsFloats())
            .intoArray(m, out + i);
      }
    }
  }

  private static void reciprocalOfSuccessor(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector.broadcast(SPECIES, 1f)
            .div(FloatVector.fromArray(SPECIES, m, out + i).add(1f))
            .intoArray(m, out + i);
      }
    }
  }

  /**
   * max(x, 0) + log(1 + e) = max(x, 0) + 2 artanh(e / (2 + e)), where the result holds e =
   * exp(−|x|).
   */
  private static void softplus(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector e = FloatVector.fromArray(SPECIES, m, out + i);
        FloatVector s = e.div(e.add(2f));
        FloatVector square = s.mul(s);
        square
            .mul(2f / 13)
            .add(2f / 11)
            .mul(square)
            .add(2f / 9)
            .mul(square)
            .add(2f / 7)
            .mul(square)
            .add(2f / 5)
            .mul(square)
            .add(2f / 3)
            .mul(square)
            .add(2f)
            .mul(s)
            .add(x.blend(0f, x.lt(0f)))
            .intoArray(m, out + i);
      }
    }
  }

  /** log(2^k f) = k ln 2 + 2 artanh((f − 1) / (f + 1)), with f between √½ and √2. */
  private static void logarithm(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        IntVector bits = x.reinterpretAsInts();
        IntVector power = bits.sub(0x3F3504F3).lanewise(VectorOperators.ASHR, 23);
        FloatVector f = bits.sub(power.lanewise(VectorOperators.LSHL, 23)).reinterpretAsFloats();
        FloatVector k = power.add(0x4B400000).reinterpretAsFloats().sub(ROUNDER);
        FloatVector s = f.sub(1f).div(f.add(1f));
        FloatVector square = s.mul(s);
        FloatVector series =
            square
                .mul(2f / 9)
                .add(2f / 7)
                .mul(square)
                .add(2f / 5)
                .mul(square)
                .add(2f / 3)
                .mul(square)
                .add(2f)
                .mul(s);
        // The root carries NaN for a negative x or NaN, and infinity for infinity.
        FloatVector root = x.sqrt();
        root.blend(k.mul(LN2).add(series), root.lt(Float.POSITIVE_INFINITY))
            .blend(Float.NEGATIVE_INFINITY, x.eq(0f))
            .intoArray(m, out + i);
      }
    }
  }

  /** Lambert's continued fraction, cut where it meets float32's accuracy for |x| ≤ 9. */
  private static void tanh(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        x = x.blend(-9f, x.lt(-9f)).blend(9f, x.compare(VectorOperators.GT, 9f)).mul(0.5f);
        FloatVector square = x.mul(x);
        FloatVector top =
            square
                .mul(55f)
                .add(25740f)
                .mul(square)
                .add(2837835f)
                .mul(square)
                .add(91891800f)
                .mul(square)
                .add((float) 654729075L)
                .mul(x);
        FloatVector bottom =
            square
                .add(1485f)
                .mul(square)
                .add(315315f)
                .mul(square)
                .add(18918900f)
                .mul(square)
                .add(310134816f)
                .mul(square)
                .add((float) 654729075L);
        // top / bottom is tanh(x / 2), and tanh x = 2 h / (1 + h²).
        top.mul(bottom).mul(2f).div(top.mul(top).add(bottom.mul(bottom))).intoArray(m, out + i);
      }
    }
  }

  /** sin(x + turn × π) = (−1)^k sin r with |r| ≤ π / 2, by Taylor's series. */
  private static void sine(float[] m, Operands at, float turn) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector shifted = x.mul((float) (1 / Math.PI)).add(turn).add(ROUNDER);
        FloatVector k = shifted.sub(ROUNDER).sub(turn);
        FloatVector r =
            DenseKernels.addProduct(k, FloatVector.broadcast(SPECIES, -PI_HIGH), x)
                .sub(k.mul(PI_LOW));
        // Past about 1e7 a float has no phase left; this keeps the result in range.
        r = r.blend(r.sub(r), r.abs().compare(VectorOperators.GT, 2f));
        FloatVector square = r.mul(r);
        FloatVector series =
            square
                .mul(-1f / 39916800)
                .add(1f / 362880)
                .mul(square)
                .add(-1f / 5040)
                .mul(square)
                .add(1f / 120)
                .mul(square)
                .add(-1f / 6)
                .mul(square)
                .add(1f)
                .mul(r);
        IntVector sign = shifted.reinterpretAsInts().lanewise(VectorOperators.LSHL, 31);
        series
            .reinterpretAsInts()
            .lanewise(VectorOperators.XOR, sign)
            .reinterpretAsFloats()
            .intoArray(m, out + i);
      }
    }
  }
}
