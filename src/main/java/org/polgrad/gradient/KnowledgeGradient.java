package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.polgrad.random.KeyedRandom;

/**
 * A search for few weights and costly measurements. It believes in a quadratic around the current
 * weights, measures where that belief promises to improve the final choice most (Frazier, Powell
 * and Dayanik 2009), and moves to the quadratic's least point nearby. Points are shares of the
 * weights' box.
 */
final class KnowledgeGradient extends Measuring {
  private static final int REMEMBERED = 256;
  private static final int CANDIDATES = 96;

  /** The half-width of the region that the quadratic is trusted in, at the start and the end. */
  private static final double FIRST_RADIUS = 0.5;

  private static final double LAST_RADIUS = 0.06;
  private static final NormalDistribution NORMAL = new NormalDistribution(null, 0, 1);

  /**
   * Rows of a point, the point that it was compared with on the same draws, and the difference in
   * cost.
   */
  private final double[] history;

  private final double[] count = new double[1];
  private final int size;

  KnowledgeGradient(Setup setup) {
    super(setup);
    size = min.length;
    history = new double[REMEMBERED * (2 * size + 1)];
  }

  @Override
  double[] gradient(double[] weights, KeyedRandom random, int update, double progress) {
    double radius = FIRST_RADIUS * Math.pow(LAST_RADIUS / FIRST_RADIUS, progress);
    double[] here =
        IntStream.range(0, size)
            .mapToDouble(i -> max[i] > min[i] ? (weights[i] - min[i]) / (max[i] - min[i]) : 0)
            .toArray();
    List<double[]> candidates = new ArrayList<>();
    while (candidates.size() < CANDIDATES) {
      candidates.add(
          Arrays.stream(here)
              .map(share -> Math.max(0, Math.min(1, share + radius * (2 * random.nextOpen() - 1))))
              .toArray());
    }
    boolean informed = count[0] > LocalQuadratic.terms(size);
    double[] probe =
        informed
            ? mostTelling(candidates, new LocalQuadratic(here, radius, observations()))
            : candidates.get(0);
    double difference = cost(inBox(probe)) - cost(weights);
    if (Double.isFinite(difference)) {
      double[] row = concat(constant(probe), constant(here), constant(difference)).values();
      System.arraycopy(row, 0, history, (int) count[0]++ % REMEMBERED * row.length, row.length);
    }
    return towards(
        informed ? new LocalQuadratic(here, radius, observations()).least() : here, weights);
  }

  private List<LocalQuadratic.Observation> observations() {
    return IntStream.range(0, (int) Math.min(count[0], REMEMBERED))
        .map(row -> row * (2 * size + 1))
        .mapToObj(
            at ->
                new LocalQuadratic.Observation(
                    Arrays.copyOfRange(history, at, at + size),
                    Arrays.copyOfRange(history, at + size, at + 2 * size),
                    history[at + 2 * size]))
        .toList();
  }

  private static double[] mostTelling(List<double[]> candidates, LocalQuadratic belief) {
    double[] gains = candidates.stream().mapToDouble(point -> -belief.mean(point)).toArray();
    double[][] shifts = belief.shifts(candidates);
    double[] values =
        Arrays.stream(shifts).mapToDouble(shift -> expectedRise(gains, shift)).toArray();
    return candidates.get(
        IntStream.range(0, values.length)
            .boxed()
            .max(Comparator.comparingDouble(i -> values[i]))
            .orElseThrow());
  }

  /** E max(aᵢ + bᵢ Z) − max aᵢ for a standard normal Z, along the upper envelope of the lines. */
  static double expectedRise(double[] a, double[] b) {
    int line =
        IntStream.range(0, a.length)
            .boxed()
            .min(Comparator.<Integer>comparingDouble(i -> b[i]).thenComparingDouble(i -> -a[i]))
            .orElseThrow();
    double rise = 0;
    while (true) {
      int next = -1;
      double crossing = Double.POSITIVE_INFINITY;
      for (int i = 0; i < a.length; i++) {
        if (b[i] > b[line] && (a[line] - a[i]) / (b[i] - b[line]) < crossing) {
          crossing = (a[line] - a[i]) / (b[i] - b[line]);
          next = i;
        }
      }
      if (next < 0) {
        return rise;
      }
      double z = -Math.min(Math.abs(crossing), 40);
      rise += (b[next] - b[line]) * (z * NORMAL.cumulativeProbability(z) + NORMAL.density(z));
      line = next;
    }
  }

  @Override
  List<double[]> notes() {
    return List.of(history, count);
  }
}
