package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.Lanes.WIDTH;
import static org.polgrad.engine.simd.Operands.ENTRIES;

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
      case DETACH -> ElementKernels::copy;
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

  private static void copy(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector.fromArray(SPECIES, m, a + i).intoArray(m, out + i);
      }
    }
  }

  private static void negate(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        x.mul(-1f).intoArray(m, out + i);
      }
    }
  }

  private static void absolute(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        x.abs().intoArray(m, out + i);
      }
    }
  }

  private static void root(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        x.sqrt().intoArray(m, out + i);
      }
    }
  }

  private static void rectify(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        x.blend(0f, x.lt(0f)).intoArray(m, out + i);
      }
    }
  }

  private static void plus(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        x.add(y).intoArray(m, out + i);
      }
    }
  }

  private static void minus(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        x.sub(y).intoArray(m, out + i);
      }
    }
  }

  private static void times(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        x.mul(y).intoArray(m, out + i);
      }
    }
  }

  private static void divide(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        x.div(y).intoArray(m, out + i);
      }
    }
  }

  private static void least(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        x.min(y).intoArray(m, out + i);
      }
    }
  }

  private static void greatest(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        x.max(y).intoArray(m, out + i);
      }
    }
  }

  private static void below(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        FloatVector.zero(SPECIES).blend(1f, x.lt(y)).intoArray(m, out + i);
      }
    }
  }

  private static void notAbove(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        FloatVector.zero(SPECIES).blend(1f, x.compare(VectorOperators.LE, y)).intoArray(m, out + i);
      }
    }
  }

  private static void same(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        FloatVector.zero(SPECIES).blend(1f, x.eq(y)).intoArray(m, out + i);
      }
    }
  }

  private static void choose(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int c = at.c(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        FloatVector z = FloatVector.fromArray(SPECIES, m, c + i);
        y.blend(z, x.eq(0f)).intoArray(m, out + i);
      }
    }
  }

  private static void share(float[] m, Operands at) {
    for (int row = 0; row != at.end; row += ENTRIES) {
      int a = at.a(row);
      int b = at.b(row);
      int c = at.c(row);
      int out = at.out(row);
      for (int i = 0; i < WIDTH; i += LENGTH) {
        FloatVector x = FloatVector.fromArray(SPECIES, m, a + i);
        FloatVector y = FloatVector.fromArray(SPECIES, m, b + i);
        FloatVector z = FloatVector.fromArray(SPECIES, m, c + i);
        FloatVector.zero(SPECIES)
            .blend(z, y.lt(x))
            .blend(z.mul(0.5f), x.eq(y))
            .intoArray(m, out + i);
      }
    }
  }
}
