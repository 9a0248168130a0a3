package org.polgrad.engine.simd;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.polgrad.core.graph.Op;

/**
 * Elementwise kernels. Each is a small method that is reached only through {@link Kernel}. If the
 * JIT could inline many of them into one caller, it would run out of room and box the vectors.
 */
final class ElementKernels {
  private static final VectorSpecies<Float> SPECIES = DenseKernels.SPECIES;
  private static final int LENGTH = DenseKernels.LENGTH;

  private ElementKernels() {}

  /** The kernel of an operation. */
  static Kernel of(Op op) {
    return switch (op) {
      case NEG -> ElementKernels::negate;
      case ABS -> ElementKernels::absolute;
      case SQRT -> ElementKernels::root;
      case RELU -> ElementKernels::rectify;
      case ADD -> ElementKernels::plus;
      case SUB -> ElementKernels::minus;
      case MUL -> ElementKernels::times;
      case DIV -> ElementKernels::divide;
      case MIN -> ElementKernels::least;
      case MAX -> ElementKernels::greatest;
      case LT -> ElementKernels::below;
      case LE -> ElementKernels::notAbove;
      case EQ -> ElementKernels::same;
      case IF -> ElementKernels::choose;
      case SHARE -> ElementKernels::share;
      default -> MathKernels.of(op);
    };
  }

  private static void negate(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + i);
      x.mul(-1f).intoArray(m, at.out + i);
    }
  }

  private static void absolute(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + i);
      x.abs().intoArray(m, at.out + i);
    }
  }

  private static void root(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + i);
      x.sqrt().intoArray(m, at.out + i);
    }
  }

  private static void rectify(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + i);
      x.blend(0f, x.lt(0f)).intoArray(m, at.out + i);
    }
  }

  private static void plus(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      x.add(y).intoArray(m, at.out + i);
    }
  }

  private static void minus(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      x.sub(y).intoArray(m, at.out + i);
    }
  }

  private static void times(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      x.mul(y).intoArray(m, at.out + i);
    }
  }

  private static void divide(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      x.div(y).intoArray(m, at.out + i);
    }
  }

  private static void least(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      x.min(y).intoArray(m, at.out + i);
    }
  }

  private static void greatest(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      x.max(y).intoArray(m, at.out + i);
    }
  }

  private static void below(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      FloatVector.zero(SPECIES).blend(1f, x.lt(y)).intoArray(m, at.out + i);
    }
  }

  private static void notAbove(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      FloatVector.zero(SPECIES)
          .blend(1f, x.compare(VectorOperators.LE, y))
          .intoArray(m, at.out + i);
    }
  }

  private static void same(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      FloatVector.zero(SPECIES).blend(1f, x.eq(y)).intoArray(m, at.out + i);
    }
  }

  private static void choose(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      FloatVector z = FloatVector.fromArray(SPECIES, m, at.c + (i & at.maskC));
      y.blend(z, x.eq(0f)).intoArray(m, at.out + i);
    }
  }

  private static void share(float[] m, Operands at) {
    for (int i = 0; i < at.cells; i += LENGTH) {
      FloatVector x = FloatVector.fromArray(SPECIES, m, at.a + (i & at.maskA));
      FloatVector y = FloatVector.fromArray(SPECIES, m, at.b + (i & at.maskB));
      FloatVector z = FloatVector.fromArray(SPECIES, m, at.c + (i & at.maskC));
      FloatVector.zero(SPECIES)
          .blend(z, y.lt(x))
          .blend(z.mul(0.5f), x.eq(y))
          .intoArray(m, at.out + i);
    }
  }
}
