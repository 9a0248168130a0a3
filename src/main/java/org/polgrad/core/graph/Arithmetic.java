package org.polgrad.core.graph;

import java.util.Arrays;

/** What each operation means, in plain doubles. Every engine is tested against this. */
public final class Arithmetic {
  private Arithmetic() {}

  /** One element of an elementwise operation. Arguments that it lacks are ignored. */
  public static double apply(Op op, double a, double b, double c) {
    return switch (op) {
      case LABEL, DETACH -> a;
      case NEG -> -a;
      case ABS -> Math.abs(a);
      case SQRT -> Math.sqrt(a);
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TANH -> tanh(a);
      case SIGMOID -> 1 / (1 + Math.exp(-a));
      case SOFTPLUS -> Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a)));
      case RELU -> Math.max(a, 0);
      case FLOOR -> Math.floor(a);
      case ROUND -> Math.rint(a);
      case ADD -> a + b;
      case SUB -> a - b;
      case MUL -> a * b;
      case DIV -> a / b;
      case POW -> Math.pow(a, b);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case LT -> a < b ? 1 : 0;
      case LE -> a <= b ? 1 : 0;
      case EQ -> a == b ? 1 : 0;
      case IF -> a != 0 ? b : c;
      case SHARE -> a > b ? c : a == b ? c / 2 : 0;
      case POISSON -> CountQuantiles.poisson(a, b);
      case BINOMIAL -> CountQuantiles.binomial(a, b, c);
      default -> throw new IllegalArgumentException(op + " is not elementwise");
    };
  }

  /** The position that a computed index selects among so many elements. */
  public static int index(double value, int size) {
    return Math.max(0, Math.min(size - 1, (int) Math.rint(value)));
  }

  /** Computes one node from the values of its arguments. */
  static void compute(Node node, double[][] args, double[] out) {
    switch (node.op()) {
      case PICK -> {
        int[] indices = node.indices();
        for (int i = 0; i < out.length; i++) {
          out[i] = args[0][indices[i]];
        }
      }
      case CONCAT -> {
        int at = 0;
        for (double[] part : args) {
          System.arraycopy(part, 0, out, at, part.length);
          at += part.length;
        }
      }
      case SUM -> {
        for (int i = 0; i < out.length; i++) {
          double sum = 0;
          for (int at = i; at < args[0].length; at += out.length) {
            sum += args[0][at];
          }
          out[i] = sum;
        }
      }
      case DENSE -> dense(args, out, node.items());
      case CALL, TENSOR -> node.external().copy().apply(args[0], out);
      case DENSE_BACK -> denseBack(args[0], args[1], out, node.items());
      case GATHER -> {
        for (int i = 0; i < out.length; i++) {
          out[i] = args[0][index(args[1][i], args[0].length)];
        }
      }
      case SCATTER -> {
        Arrays.fill(out, 0);
        for (int i = 0; i < args[0].length; i++) {
          out[index(args[1][i], out.length)] += args[0][i];
        }
      }
      default ->
          elementwise(
              node.op(), args[0], args[Math.min(1, args.length - 1)], args[args.length - 1], out);
    }
  }

  /** Four times faster than Math.tanh, which is not an intrinsic. Near zero, exp would cancel. */
  private static double tanh(double x) {
    return Math.abs(x) < 0.01 ? Math.tanh(x) : 1 - 2 / (Math.exp(2 * x) + 1);
  }

  private static void dense(double[][] args, double[] out, int items) {
    double[] weights = args[0];
    double[] x = args[1];
    int rows = out.length / items;
    int columns = x.length / items;
    for (int item = 0; item < items; item++) {
      int to = item * rows;
      if (args.length > 2) {
        System.arraycopy(args[2], 0, out, to, rows);
      } else {
        Arrays.fill(out, to, to + rows, 0);
      }
      int row = 0;
      for (; row + 4 <= rows; row += 4) {
        addFourRows(weights, row * columns, x, item * columns, columns, out, to + row);
      }
      for (; row < rows; row++) {
        double sum = out[to + row];
        for (int j = 0; j < columns; j++) {
          sum += weights[row * columns + j] * x[item * columns + j];
        }
        out[to + row] = sum;
      }
    }
  }

  /** One sum would wait for each addition in turn; four keep the processor busy. */
  private static void addFourRows(
      double[] weights, int first, double[] x, int from, int columns, double[] out, int to) {
    double a = out[to];
    double b = out[to + 1];
    double c = out[to + 2];
    double d = out[to + 3];
    for (int j = 0; j < columns; j++) {
      double value = x[from + j];
      a += weights[first + j] * value;
      b += weights[first + columns + j] * value;
      c += weights[first + 2 * columns + j] * value;
      d += weights[first + 3 * columns + j] * value;
    }
    out[to] = a;
    out[to + 1] = b;
    out[to + 2] = c;
    out[to + 3] = d;
  }

  private static void denseBack(double[] weights, double[] adjoint, double[] out, int items) {
    int rows = adjoint.length / items;
    int columns = out.length / items;
    Arrays.fill(out, 0);
    for (int i = 0; i < adjoint.length; i++) {
      for (int j = 0; j < columns; j++) {
        out[i / rows * columns + j] += weights[i % rows * columns + j] * adjoint[i];
      }
    }
  }

  private static void elementwise(Op op, double[] a, double[] b, double[] c, double[] out) {
    // An index masked with zero repeats the only element.
    int maskA = a.length == 1 ? 0 : -1;
    int maskB = b.length == 1 ? 0 : -1;
    int maskC = c.length == 1 ? 0 : -1;
    if (a.length == 1 || !quickly(op, a, b, out)) {
      for (int i = 0; i < out.length; i++) {
        out[i] = apply(op, a[i & maskA], b[i & maskB], c[i & maskC]);
      }
    }
  }

  /** Loops that the JIT vectorises, for what optimizers and layers do. False for anything else. */
  private static boolean quickly(Op op, double[] a, double[] b, double[] out) {
    double scalar = b[0];
    if (b.length == 1 && op == Op.ADD) {
      for (int i = 0; i < out.length; i++) {
        out[i] = a[i] + scalar;
      }
    } else if (b.length == 1 && op == Op.MUL) {
      for (int i = 0; i < out.length; i++) {
        out[i] = a[i] * scalar;
      }
    } else if (b.length == 1) {
      return false;
    } else if (op == Op.ADD) {
      for (int i = 0; i < out.length; i++) {
        out[i] = a[i] + b[i];
      }
    } else if (op == Op.SUB) {
      for (int i = 0; i < out.length; i++) {
        out[i] = a[i] - b[i];
      }
    } else if (op == Op.MUL) {
      for (int i = 0; i < out.length; i++) {
        out[i] = a[i] * b[i];
      }
    } else if (op == Op.DIV) {
      for (int i = 0; i < out.length; i++) {
        out[i] = a[i] / b[i];
      }
    } else if (op == Op.SQRT) {
      for (int i = 0; i < out.length; i++) {
        out[i] = Math.sqrt(a[i]);
      }
    } else if (op == Op.RELU) {
      for (int i = 0; i < out.length; i++) {
        out[i] = Math.max(a[i], 0);
      }
    } else {
      return false;
    }
    return true;
  }
}
