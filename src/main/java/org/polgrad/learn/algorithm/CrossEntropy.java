package org.polgrad.learn.algorithm;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.policy.PolicyModel;

/**
 * The cross-entropy method (Rubinstein 1999): it tries normal points around the weights on common
 * draws, and moves the mean and the spread to those of the best. It starts wide, so it finds what a
 * gradient is too local for. Each point keeps to its own way for a whole path, which explores where
 * noise on single decisions cancels out.
 */
public final class CrossEntropy implements DerivativeFree {
  public static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>("cross-entropy", training -> new CrossEntropy(), Shape.keys());

  /** Beyond this, a few dozen points say too little of the way to go. */
  public static final int MOST_WEIGHTS = 200;

  /** Enough for a few parameters to find their valley, and then its bottom to three digits. */
  private static final int BOX_POINTS = 256;

  /** In a box, each axis is scanned whole after every so many updates. */
  private static final int SCAN_EVERY = 13;

  private static final int POINTS = 32;
  private static final int ELITE = 6;
  private static final int UPDATES = 50;

  /** The first spread of a network's weight lets it swing a decision from one end to the other. */
  private static final double NETWORK_SPREAD = 2;

  /**
   * The spread takes only this share of the elite's, so that it does not close before it has
   * looked.
   */
  private static final double SMOOTHING = 0.4;

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    return model.overWeightLimit(TYPE.name(), MOST_WEIGHTS);
  }

  @Override
  public boolean usesOptimizer() {
    return false;
  }

  @Override
  public int windowsPerUpdate(int weights) {
    return 0;
  }

  @Override
  public int defaultUpdates(boolean formula, int usual) {
    return UPDATES;
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    return new Generations(context);
  }

  private static final class Generations extends DirectSearch {
    private final double[] spreads = new double[min.length];

    Generations(EstimatorContext context) {
      super(context, true);
    }

    @Override
    double[] nextWeights(double[] weights, KeyedRandom random, int update, double progress) {
      if (update == 0) {
        Arrays.setAll(spreads, i -> firstSpread(weights[i], max[i] - min[i]));
      }
      if (update % SCAN_EVERY == 0
          && IntStream.range(0, min.length).allMatch(i -> Double.isFinite(max[i] - min[i]))) {
        return update == 0 ? bestInBox(random) : bestAlongAxes(weights);
      }
      Sampler normal = Sampler.normal(random);
      double[][] points = new double[POINTS][weights.length];
      double[] costs = new double[POINTS];
      for (int k = 0; k < POINTS; k++) {
        Arrays.setAll(
            points[k],
            i -> Math.max(min[i], Math.min(max[i], weights[i] + spreads[i] * normal.draw())));
        costs[k] = cost(points[k]);
      }
      // On a plateau there is nothing to move to, and no reason to narrow the search.
      double median = Arrays.stream(costs).sorted().toArray()[POINTS / 2];
      List<double[]> elite =
          IntStream.range(0, POINTS)
              .filter(k -> costs[k] < median)
              .boxed()
              .sorted(Comparator.comparingDouble(k -> costs[k]))
              .limit(ELITE)
              .map(k -> points[k])
              .toList();
      double[] next = weights.clone();
      for (int i = 0; i < next.length && !elite.isEmpty(); i++) {
        double sum = 0;
        double squares = 0;
        for (double[] point : elite) {
          sum += point[i];
          squares += (point[i] - weights[i]) * (point[i] - weights[i]);
        }
        next[i] = sum / elite.size();
        spreads[i] += SMOOTHING * (Math.sqrt(squares / elite.size()) - spreads[i]);
      }
      return next;
    }

    /**
     * The mean of the best points could lie between two valleys, so a box starts from the best one.
     */
    private double[] bestInBox(KeyedRandom random) {
      double[] best = min;
      double least = Double.POSITIVE_INFINITY;
      for (int k = 0; k < BOX_POINTS; k++) {
        double[] point =
            IntStream.range(0, min.length)
                .mapToDouble(i -> min[i] + random.nextOpen() * (max[i] - min[i]))
                .toArray();
        double cost = cost(point);
        best = cost < least ? point : best;
        least = Math.min(least, cost);
      }
      return best;
    }

    /**
     * A weight that mattered little while the others were far off may by now have a better valley.
     */
    private double[] bestAlongAxes(double[] weights) {
      double[] best = weights;
      double least = cost(best);
      int points = Math.min(POINTS, BOX_POINTS / weights.length);
      for (int i = 0; i < weights.length; i++) {
        for (int k = 0; k < points; k++) {
          double[] point = best.clone();
          point[i] = min[i] + (k + 0.5) / points * (max[i] - min[i]);
          double cost = cost(point);
          best = cost < least ? point : best;
          least = Math.min(least, cost);
        }
      }
      return best;
    }

    private double firstSpread(double weight, double range) {
      if (!context.model().isFormula()) {
        return NETWORK_SPREAD;
      }
      return Double.isFinite(range) ? range / 8 : Math.max(1, Math.abs(weight)) / 2;
    }

    @Override
    protected List<double[]> kept() {
      return List.of(spreads);
    }
  }
}
