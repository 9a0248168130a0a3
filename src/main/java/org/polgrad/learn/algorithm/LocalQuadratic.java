package org.polgrad.learn.algorithm;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * A normal belief about a quadratic that is zero at a centre, from noisy differences that count
 * less the further off they were taken.
 */
final class LocalQuadratic {
  /** The precision of each coefficient before any observation, as a share of one observation's. */
  private static final double PRIOR = 1e-3;

  private static final int SWEEPS = 30;
  private static final int LINE_POINTS = 200;

  /** The cost at a point less that at another. */
  record Observation(double[] point, double[] other, double difference) {}

  private final double[] centre;
  private final double radius;
  private final RealVector coefficients;

  /** Their covariance, in variances of an observation. */
  private final RealMatrix covariance;

  private final double noise;

  LocalQuadratic(double[] centre, double radius, List<Observation> observations) {
    this.centre = centre;
    this.radius = radius;
    RealMatrix precision =
        MatrixUtils.createRealIdentityMatrix(terms(centre.length)).scalarMultiply(PRIOR);
    RealVector moments = new ArrayRealVector(terms(centre.length));
    double squares = 0;
    double count = 0;
    for (Observation each : observations) {
      double weight = closeness(each.point()) * closeness(each.other());
      RealVector row = features(each.point()).subtract(features(each.other()));
      precision = precision.add(row.outerProduct(row).scalarMultiply(weight));
      moments = moments.add(row.mapMultiply(weight * each.difference()));
      squares += weight * each.difference() * each.difference();
      count += weight;
    }
    covariance = new LUDecomposition(precision, 0).getSolver().getInverse();
    coefficients = covariance.operate(moments);
    noise =
        Math.sqrt(
            Math.max(1e-4 * squares, squares - coefficients.dotProduct(moments))
                / Math.max(1, count - terms(centre.length)));
  }

  static int terms(int size) {
    return size * (size + 3) / 2;
  }

  double mean(double[] point) {
    return coefficients.dotProduct(features(point));
  }

  /**
   * For a measurement at each point, how far one standard surprise would shift the mean at every
   * point.
   */
  double[][] shifts(List<double[]> points) {
    List<RealVector> rows = points.stream().map(this::features).toList();
    return rows.stream()
        .map(
            measured -> {
              RealVector pull = covariance.operate(measured);
              double scale = noise / Math.sqrt(1 + pull.dotProduct(measured));
              return rows.stream().mapToDouble(row -> scale * pull.dotProduct(row)).toArray();
            })
        .toArray(double[][]::new);
  }

  /** The least point within the radius and the unit box, by searching along one axis at a time. */
  double[] least() {
    double[] best = centre.clone();
    double least = 0;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      double before = least;
      for (int axis = 0; axis < best.length; axis++) {
        double[] point = best.clone();
        for (int i = 0; i <= LINE_POINTS; i++) {
          point[axis] =
              Math.max(0, Math.min(1, centre[axis] + radius * (2.0 * i / LINE_POINTS - 1)));
          double mean = mean(point);
          best[axis] = mean < least ? point[axis] : best[axis];
          least = Math.min(least, mean);
        }
      }
      if (!(least < before)) {
        break;
      }
    }
    return best;
  }

  private double closeness(double[] point) {
    double furthest =
        IntStream.range(0, point.length)
            .mapToDouble(i -> Math.abs(point[i] - centre[i]) / radius)
            .max()
            .orElseThrow();
    return Math.exp(-Math.pow(Math.max(0, furthest - 1), 2) * 4);
  }

  private RealVector features(double[] point) {
    double[] features = new double[terms(point.length)];
    int at = point.length;
    for (int i = 0; i < point.length; i++) {
      features[i] = (point[i] - centre[i]) / radius;
      for (int j = 0; j <= i; j++) {
        features[at++] = features[i] * features[j];
      }
    }
    return new ArrayRealVector(features, false);
  }
}
