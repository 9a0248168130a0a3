package org.polgrad.engine.simd;

import jdk.incubator.vector.FloatVector;
import org.polgrad.expr.Op;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;


/**
 * Elementwise kernels. Each is a small method of its own: passing the operation as a value would
 * make the JIT box the vectors.
 */
final class ElementKernels {
  private static final VectorSpecies<Float> SPECIES = DenseKernels.SPECIES;
  private static final int LENGTH = DenseKernels.LENGTH;

  private ElementKernels() {}

  /** Runs an operation on n cells; false when it has no kernel for them. */
  static boolean run(Op op, float[] m, int out, int n, int a, int maskA, int b, int maskB, int c, int maskC) {
 switch (op) {
case NEG -> negate(m, out, n, a);
case ABS -> absolute(m, out, n, a);
case SQRT -> root(m, out, n, a);
case RELU -> rectify(m, out, n, a);
case ADD -> plus(m, out, n, a, maskA, b, maskB);
case SUB -> minus(m, out, n, a, maskA, b, maskB);
case MUL -> times(m, out, n, a, maskA, b, maskB);
case DIV -> divide(m, out, n, a, maskA, b, maskB);
case MIN -> least(m, out, n, a, maskA, b, maskB);
case MAX -> greatest(m, out, n, a, maskA, b, maskB);
case LT -> below(m, out, n, a, maskA, b, maskB);
case LE -> notAbove(m, out, n, a, maskA, b, maskB);
case EQ -> same(m, out, n, a, maskA, b, maskB);
case IF -> choose(m, out, n, a, maskA, b, maskB, c, maskC);
case SHARE -> share(m, out, n, a, maskA, b, maskB, c, maskC);
default -> { return MathKernels.run(op, m, out, n, a); }
}
return true;
}

  private static void negate(float[] m, int out, int n, int a) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + i); x.mul(-1f).intoArray(m, out + i); } }

  private static void absolute(float[] m, int out, int n, int a) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + i); x.abs().intoArray(m, out + i); } }

  private static void root(float[] m, int out, int n, int a) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + i); x.sqrt().intoArray(m, out + i); } }

  private static void rectify(float[] m, int out, int n, int a) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + i); x.blend(0f, x.lt(0f)).intoArray(m, out + i); } }

  private static void plus(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); x.add(y).intoArray(m, out + i); } }

  private static void minus(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); x.sub(y).intoArray(m, out + i); } }

  private static void times(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); x.mul(y).intoArray(m, out + i); } }

  private static void divide(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); x.div(y).intoArray(m, out + i); } }

  private static void least(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); x.min(y).intoArray(m, out + i); } }

  private static void greatest(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); x.max(y).intoArray(m, out + i); } }

  private static void below(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); FloatVector.zero(SPECIES).blend(1f, x.lt(y)).intoArray(m, out + i); } }

  private static void notAbove(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); FloatVector.zero(SPECIES).blend(1f, x.compare(VectorOperators.LE, y)).intoArray(m, out + i); } }

  private static void same(float[] m, int out, int n, int a, int maskA, int b, int maskB) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); FloatVector.zero(SPECIES).blend(1f, x.eq(y)).intoArray(m, out + i); } }

  private static void choose(float[] m, int out, int n, int a, int maskA, int b, int maskB, int c, int maskC) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); FloatVector z = FloatVector.fromArray(SPECIES, m, c + (i & maskC)); y.blend(z, x.eq(0f)).intoArray(m, out + i); } }

  private static void share(float[] m, int out, int n, int a, int maskA, int b, int maskB, int c, int maskC) { for (int i = 0; i < n; i += LENGTH) { FloatVector x = FloatVector.fromArray(SPECIES, m, a + (i & maskA)); FloatVector y = FloatVector.fromArray(SPECIES, m, b + (i & maskB)); FloatVector z = FloatVector.fromArray(SPECIES, m, c + (i & maskC)); FloatVector.zero(SPECIES).blend(z, y.lt(x)).blend(z.mul(0.5f), x.eq(y)).intoArray(m, out + i); } }

}
