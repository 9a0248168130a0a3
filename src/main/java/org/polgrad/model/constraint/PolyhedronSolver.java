package org.polgrad.model.constraint;

import java.util.Arrays;

/**
 * Projects onto any polyhedron by Goldfarb and Idnani's dual active-set method. It starts from the
 * point itself, adds the most broken constraint, and drops any whose multiplier reaches zero on the
 * way. The active normals stay independent, so redundant rows do no harm. A library solver takes a
 * hundred times longer to set up than this takes to solve.
 */
final class PolyhedronSolver extends Solver {
  private static final double BROKEN = 1e-13;
  private static final double DEPENDENT = 1e-18;

  /** Constraints are numbered: the rows, then the lower bounds, then the upper bounds. */
  private final int constraints;

  private final double[] scales;
  private final boolean[] settled;
  private final int[] active;
  private final double[] multipliers;

  /**
   * Active normal j is the sum over i ≤ j of triangle[j][i] × basis[i]; the basis is orthonormal.
   */
  private final double[][] basis;

  private final double[][] triangle;
  private final double[] exchange;
  private double[] in = new double[0];
  private int count;

  PolyhedronSolver(int size, int rows, int equalities, boolean jacobian) {
    super(size, rows, equalities, jacobian);
    constraints = rows + 2 * size;
    scales = new double[rows];
    settled = new boolean[constraints];
    active = new int[size + 1];
    multipliers = new double[size + 1];
    basis = new double[size + 1][size];
    triangle = new double[size + 1][size + 1];
    exchange = new double[size + 1];
  }

  @Override
  void project(double[] argument, double[] x, boolean describe) {
    in = argument;
    count = 0;
    System.arraycopy(in, 0, x, 0, size);
    Arrays.fill(settled, false);
    for (int row = 0; row < rows; row++) {
      double squares = 0;
      for (int i = 0; i < size; i++) {
        squares += coefficient(row, i) * coefficient(row, i);
      }
      scales[row] = squares == 0 ? 0 : 1 / Math.sqrt(squares);
    }
    for (int row = 0; row < equalities; row++) {
      scales[row] *= excess(row, x) < 0 ? -1 : 1;
      enforce(row, x);
    }
    double reach = largest(in);
    for (int step = 0; step < 20 * constraints; step++) {
      int worst = -1;
      double most = BROKEN * Math.max(reach, largest(x));
      for (int constraint = equalities; constraint < constraints; constraint++) {
        double excess = settled[constraint] ? 0 : excess(constraint, x);
        worst = excess > most ? constraint : worst;
        most = Math.max(most, excess);
      }
      if (worst < 0) {
        break;
      }
      enforce(worst, x);
    }
    for (int i = 0; i < size; i++) {
      x[i] = Math.min(Math.max(x[i], in[size + i]), in[2 * size + i]);
    }
    if (describe) {
      describe(x);
    }
  }

  /** Moves x onto a constraint within the active ones. One that cannot be met is left broken. */
  private void enforce(int constraint, double[] x) {
    settled[constraint] = true;
    double gained = 0;
    while (true) {
      double freedom = orthogonalise(constraint, count);
      // The normal's share in each active normal, by back substitution.
      for (int j = count - 1; j >= 0; j--) {
        exchange[j] = triangle[count][j];
        for (int k = j + 1; k < count; k++) {
          exchange[j] -= triangle[k][j] * exchange[k];
        }
        exchange[j] /= triangle[j][j];
      }
      boolean independent = freedom > DEPENDENT && count < size;
      double length = independent ? excess(constraint, x) / freedom : Double.POSITIVE_INFINITY;
      int blocking = -1;
      for (int j = 0; j < count; j++) {
        if (active[j] >= equalities
            && exchange[j] > 1e-10
            && multipliers[j] / exchange[j] < length) {
          length = multipliers[j] / exchange[j];
          blocking = j;
        }
      }
      if (!Double.isFinite(length)) {
        return;
      }
      for (int i = 0; independent && i < size; i++) {
        x[i] -= length * basis[count][i];
      }
      for (int j = 0; j < count; j++) {
        multipliers[j] -= length * exchange[j];
      }
      gained += length;
      if (blocking < 0) {
        normalise(count, freedom);
        active[count] = constraint;
        multipliers[count++] = gained;
        return;
      }
      drop(blocking);
    }
  }

  private void drop(int position) {
    settled[active[position]] = false;
    count--;
    for (int j = position; j < count; j++) {
      active[j] = active[j + 1];
      multipliers[j] = multipliers[j + 1];
      normalise(j, orthogonalise(active[j], j));
    }
  }

  /**
   * Puts what is left of a normal beside the first basis vectors next in line; returns its square.
   */
  private double orthogonalise(int constraint, int position) {
    double[] rest = basis[position];
    for (int i = 0; i < size; i++) {
      rest[i] = constraint < rows ? scales[constraint] * coefficient(constraint, i) : 0;
    }
    if (constraint >= rows) {
      rest[(constraint - rows) % size] = constraint < rows + size ? -1 : 1;
    }
    Arrays.fill(triangle[position], 0, position, 0);
    double square = 0;
    // Gram-Schmidt loses orthogonality when much cancels; a second round restores it.
    for (int round = 0; round < 2 && square < 0.1; round++) {
      for (int j = 0; j < position; j++) {
        double share = dot(basis[j], rest);
        triangle[position][j] += share;
        for (int i = 0; share != 0 && i < size; i++) {
          rest[i] -= share * basis[j][i];
        }
      }
      square = dot(rest, rest);
    }
    return square;
  }

  private void normalise(int position, double square) {
    triangle[position][position] = Math.sqrt(square);
    for (int i = 0; i < size; i++) {
      basis[position][i] /= triangle[position][position];
    }
  }

  /**
   * The change per unit of an active row's limit is its column of the active normals'
   * pseudo-inverse.
   */
  private void describe(double[] out) {
    Arrays.fill(out, size, out.length, 0);
    for (int j = 0; j < count; j++) {
      int constraint = active[j];
      if (constraint >= rows) {
        out[size + (constraint - rows) % size] = constraint < rows + size ? -1 : 1;
        continue;
      }
      out[2 * size + constraint] = multipliers[j] * scales[constraint];
      for (int k = j; k < count; k++) {
        exchange[k] = k == j ? scales[constraint] : 0;
        for (int earlier = j; earlier < k; earlier++) {
          exchange[k] -= triangle[k][earlier] * exchange[earlier];
        }
        exchange[k] /= triangle[k][k];
        for (int i = 0; i < size; i++) {
          out[2 * size + rows + constraint * size + i] += exchange[k] * basis[k][i];
        }
      }
    }
  }

  /** The distance by which x breaks a constraint. */
  private double excess(int constraint, double[] x) {
    if (constraint >= rows + size) {
      return x[constraint - rows - size] - in[size + constraint - rows];
    }
    if (constraint >= rows) {
      return in[size + constraint - rows] - x[constraint - rows];
    }
    double sum = -in[(3 + rows) * size + constraint];
    for (int i = 0; i < size; i++) {
      sum += coefficient(constraint, i) * x[i];
    }
    return sum * scales[constraint];
  }

  private double coefficient(int row, int variable) {
    return in[(3 + row) * size + variable];
  }

  private double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
