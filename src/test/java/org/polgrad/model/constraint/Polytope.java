package org.polgrad.model.constraint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/**
 * A seeded random set with a point to project, and a solver that shares nothing with the product:
 * it tries every active set, and keeps the nearest feasible result.
 */
record Polytope(
    double[] point,
    double[] low,
    double[] high,
    double[][] matrix,
    double[] limits,
    int equalities) {
  /** An awkward set has whole numbers, so ties abound, and tight, repeated or zero-budget rows. */
  static Polytope random(long seed, boolean awkward) {
    Random random = new Random(seed);
    int size = 2 + random.nextInt(3);
    int rows = seed % 2 == 0 ? 1 : 2 + random.nextInt(3);
    int equalities = random.nextInt(Math.min(rows, size - 1) + 1);
    DoubleSupplier any = () -> awkward ? random.nextInt(7) - 3 : 2 * random.nextGaussian();
    DoubleSupplier gap = () -> awkward ? random.nextInt(2) : 0.1 + random.nextDouble();
    double[] inside = DoubleStream.generate(any).limit(size).toArray();
    boolean boxed = seed % 7 != 0;
    double[][] matrix = new double[rows][];
    double[] limits = new double[rows];
    for (int row = 0; row < rows; row++) {
      double[] fresh =
          DoubleStream.generate(any).map(entry -> entry == 0 ? 1 : entry).limit(size).toArray();
      double[] normal =
          awkward && row > 0 && random.nextBoolean()
              ? Arrays.stream(matrix[row - 1]).map(entry -> 2 * entry).toArray()
              : fresh;
      matrix[row] = normal;
      limits[row] =
          IntStream.range(0, size).mapToDouble(i -> normal[i] * inside[i]).sum()
              + (row < equalities ? 0 : gap.getAsDouble());
    }
    double reach = awkward && seed % 5 == 0 ? 1e6 : 2;
    return new Polytope(
        DoubleStream.generate(any).map(value -> reach * value).limit(size).toArray(),
        Arrays.stream(inside)
            .map(value -> boxed ? value - gap.getAsDouble() : Double.NEGATIVE_INFINITY)
            .toArray(),
        Arrays.stream(inside)
            .map(
                value ->
                    boxed && random.nextBoolean()
                        ? value + gap.getAsDouble()
                        : Double.POSITIVE_INFINITY)
            .toArray(),
        matrix,
        limits,
        equalities);
  }

  double[] nearest() {
    int size = point.length;
    double[] best = null;
    for (int choice = 0;
        choice < (int) Math.pow(3, size) << (matrix.length - equalities);
        choice++) {
      List<double[]> normals = new ArrayList<>(List.of(new double[][] {new double[size]}));
      List<Double> levels = new ArrayList<>(List.of(0.0));
      int rest = choice;
      for (int row = 0; row < matrix.length; rest >>= row++ < equalities ? 0 : 1) {
        if (row < equalities || rest % 2 == 1) {
          normals.add(matrix[row]);
          levels.add(limits[row]);
        }
      }
      for (int i = 0; i < size; i++, rest /= 3) {
        double level = rest % 3 == 1 ? low[i] : high[i];
        if (rest % 3 > 0 && Double.isFinite(level)) {
          normals.add(MatrixUtils.createRealIdentityMatrix(size).getRow(i));
          levels.add(level);
        }
      }
      RealMatrix active = new Array2DRowRealMatrix(normals.toArray(double[][]::new));
      RealVector residual =
          active
              .operate(new ArrayRealVector(point))
              .subtract(new ArrayRealVector(levels.toArray(Double[]::new)));
      double[] candidate =
          new ArrayRealVector(point)
              .subtract(new SingularValueDecomposition(active).getSolver().solve(residual))
              .toArray();
      if (violation(candidate) < 1e-7 && (best == null || isNearer(candidate, best))) {
        best = candidate;
      }
    }
    return best;
  }

  /** The difference of the squared distances, in a form that does not cancel for a far point. */
  private boolean isNearer(double[] a, double[] b) {
    return IntStream.range(0, a.length)
            .mapToDouble(i -> (a[i] - b[i]) * (a[i] + b[i] - 2 * point[i]))
            .sum()
        < 0;
  }

  double violation(double[] x) {
    double worst =
        IntStream.range(0, x.length)
            .mapToDouble(i -> Math.max(low[i] - x[i], x[i] - high[i]))
            .max()
            .orElseThrow();
    for (int row = 0; row < matrix.length; row++) {
      double excess =
          new ArrayRealVector(matrix[row]).dotProduct(new ArrayRealVector(x)) - limits[row];
      worst = Math.max(worst, row < equalities ? Math.abs(excess) : excess);
    }
    return worst;
  }
}
