package org.polgrad.simulate.paths;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Use;
import org.polgrad.model.problem.RiskMeasure;

/**
 * The costs that a policy met.
 *
 * @param costs of independent paths, or of one series in time order
 * @param discount below 1 when the objective is the series' discounted total, and not its mean
 */
public record CostSample(double[] costs, boolean series, double discount) implements Serializable {
  private static final int RESAMPLES = 1000;

  public static CostSample independent(double[] costs) {
    return new CostSample(costs, false, 1);
  }

  public double estimate() {
    double sum = 0;
    double weight = 1;
    for (double cost : costs) {
      sum += weight * cost;
      weight *= discount;
    }
    return discount < 1 ? sum : sum / costs.length;
  }

  /**
   * What a difference must exceed to be more than luck. One recorded series is too short to ask for
   * any.
   */
  public double margin(double errors) {
    return series || costs.length < 2 ? 0 : errors * standardError();
  }

  /** For a paired saving: whether it is more than two standard errors above zero. */
  public boolean isBeyondLuck() {
    return estimate() > margin(2);
  }

  /** Each cost's part in a measure of risk. */
  public CostSample under(RiskMeasure risk) {
    return new CostSample(risk.contributions(costs), series, discount);
  }

  public CostSample times(double factor) {
    return new CostSample(
        Arrays.stream(costs).map(cost -> factor * cost).toArray(), series, discount);
  }

  /** The first so many costs. */
  public CostSample first(int count) {
    return new CostSample(Arrays.copyOf(costs, count), series, discount);
  }

  /** This sample less a multiple of another from the same paths. */
  public CostSample minus(double multiple, CostSample other) {
    double[] difference = new double[costs.length];
    Arrays.setAll(difference, i -> costs[i] - multiple * other.costs[i]);
    return new CostSample(difference, series, discount);
  }

  /** Student's interval for independent paths, and a block bootstrap for a series. */
  public Interval interval(double confidence) {
    int n = costs.length;
    if (n < 2) {
      return Interval.around(estimate(), Double.POSITIVE_INFINITY);
    }
    int length = series ? blockOfWholeCycles() : 1;
    double freedom = series ? 1.5 * ((double) n / length - 1) : n - 1;
    double quantile =
        new TDistribution(null, freedom).inverseCumulativeProbability((1 + confidence) / 2);
    return Interval.around(
        estimate(), quantile * (series ? bootstrapError(length) : standardError()));
  }

  public double standardError() {
    if (series) {
      return bootstrapError(blockLength());
    }
    double mean = independent(costs).estimate();
    double squares = 0;
    for (double cost : costs) {
      squares += (cost - mean) * (cost - mean);
    }
    return Math.sqrt(squares / (costs.length - 1) / costs.length);
  }

  /** Long enough for slow correlation to die out inside a block, with as many blocks again. */
  private int blockLength() {
    return (int) Math.max(1, Math.sqrt(costs.length));
  }

  /**
   * A block that cuts through a cycle, such as between a day's buying and selling, would count that
   * cycle as noise. Half a block holds whole cycles too. A discounted total keeps the plain length,
   * since its first periods, wherever they lie in the cycle, weigh the most.
   */
  private int blockOfWholeCycles() {
    int cycle = discount < 1 ? 1 : Cycle.length(costs, blockLength());
    return cycle == 1 ? blockLength() : 2 * cycle * (int) Math.ceil(blockLength() / (2.0 * cycle));
  }

  private double bootstrapError(int length) {
    double mean = independent(costs).estimate();
    // Correlation across block ends is missed in proportion to 1 / length: extrapolate it away.
    double variance = bootstrapVariance(mean, length);
    return Math.sqrt(Math.max(variance, 2 * variance - bootstrapVariance(mean, (length + 1) / 2)));
  }

  /** The variance of the estimate over series joined from random blocks, which wrap around. */
  private double bootstrapVariance(double mean, int length) {
    int n = costs.length;
    double[] running = new double[n + length + 1];
    for (int i = 0; i < n + length; i++) {
      running[i + 1] = running[i] + costs[i % n] - mean;
    }
    KeyedRandom random = new KeyedRandom(Use.BOOTSTRAP.key(0, n));
    double squares = 0;
    for (int resample = 0; resample < RESAMPLES; resample++) {
      double deviation = 0;
      double weight = discount < 1 ? 1 : 1.0 / n;
      for (int done = 0; done < n && weight > 1e-12 / n; done += length) {
        int from = random.nextInt(n);
        int count = Math.min(length, n - done);
        if (discount == 1) {
          deviation += weight * (running[from + count] - running[from]);
        }
        for (int i = from; discount < 1 && i < from + count; i++, weight *= discount) {
          deviation += weight * (running[i + 1] - running[i]);
        }
      }
      squares += deviation * deviation;
    }
    // Blocks centred on their own series' mean vary too little, by this factor.
    return squares / RESAMPLES / (1 - (double) length / n);
  }

  public CostSample meanWith(CostSample other) {
    return new CostSample(
        Arrays.stream(minus(-1, other).costs).map(sum -> sum / 2).toArray(), series, discount);
  }

  /** The mean size of the costs, which bounds the rounding of their sum. */
  public double magnitude() {
    return new CostSample(Arrays.stream(costs).map(Math::abs).toArray(), series, discount)
        .estimate();
  }

  /** The skewness of the estimate, if the costs are independent. */
  public double skewness() {
    double mean = independent(costs).estimate();
    double squares = 0;
    double cubes = 0;
    for (double cost : costs) {
      squares += (cost - mean) * (cost - mean);
      cubes += (cost - mean) * (cost - mean) * (cost - mean);
    }
    return squares > 0 ? cubes / Math.pow(squares, 1.5) : 0;
  }

  /** How the means of neighbouring blocks correlate, which the bootstrap takes to be little. */
  public double blockCorrelation() {
    int length = blockLength();
    double mean = independent(costs).estimate();
    double[] blocks = new double[costs.length / length];
    Arrays.setAll(
        blocks, i -> Arrays.stream(costs, i * length, (i + 1) * length).sum() - length * mean);
    double squares = Arrays.stream(blocks).map(block -> block * block).sum();
    return squares > 0
        ? IntStream.range(1, blocks.length).mapToDouble(i -> blocks[i] * blocks[i - 1]).sum()
            / squares
        : 0;
  }
}
