package org.polgrad.solve.linear;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A symmetric matrix whose rows are kept from their first entry to the diagonal, and its LDLᵀ. */
final class ProfileMatrix {
  private final double[][] lines;

  /** Takes the first column of each row. */
  ProfileMatrix(int[] first) {
    lines =
        IntStream.range(0, first.length)
            .mapToObj(i -> new double[i - first[i] + 1])
            .toArray(double[][]::new);
  }

  void clear() {
    for (double[] line : lines) {
      Arrays.fill(line, 0);
    }
  }

  /** Adds to an entry on or below the diagonal. */
  void add(int row, int column, double value) {
    lines[row][column - first(row)] += value;
  }

  /** Factors it in place, with no pivoting, which a quasi-definite matrix allows. */
  void factor() {
    for (int i = 0; i < lines.length; i++) {
      double[] line = lines[i];
      int from = first(i);
      double before = pivot(i);
      for (int j = from; j <= i; j++) {
        for (int k = Math.max(from, first(j)); k < j; k++) {
          line[j - from] -= line[k - from] * pivot(k) * lines[j][k - first(j)];
        }
        if (j < i) {
          line[j - from] /= pivot(j);
        }
      }
      // Cancellation can leave a pivot with the wrong sign.
      double least = 1e-15 * Math.abs(before);
      line[i - from] = Math.copySign(Math.max(Math.signum(before) * pivot(i), least), before);
    }
  }

  /** Replaces a right-hand side by the solution, once it is factored. */
  void solve(double[] values) {
    for (int i = 0; i < lines.length; i++) {
      for (int j = first(i); j < i; j++) {
        values[i] -= lines[i][j - first(i)] * values[j];
      }
    }
    for (int i = 0; i < lines.length; i++) {
      values[i] /= pivot(i);
    }
    for (int i = lines.length - 1; i >= 0; i--) {
      for (int j = first(i); j < i; j++) {
        values[j] -= lines[i][j - first(i)] * values[i];
      }
    }
  }

  private int first(int row) {
    return row - lines[row].length + 1;
  }

  private double pivot(int row) {
    return lines[row][lines[row].length - 1];
  }
}
