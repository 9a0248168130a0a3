package org.polgrad.random;

import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;


import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.AliasMethodDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Samplers that draw from one generator and keep no state between draws. */
public final class Samplers {
  /** Past this standard deviation a table is too long, and a count is normal to within 1e-4. */
  private static final double TABLE_DEVIATION = 2000;

  private Samplers() {}

  public static DoubleSupplier normal(KeyedRandom random) { return ZigguratSampler.NormalizedGaussian.of(random)::sample; }

  public static DoubleSupplier exponential(KeyedRandom random) { return ZigguratSampler.Exponential.of(random)::sample; }

  public static DoubleSupplier gamma(KeyedRandom random, double shape) { return AhrensDieterMarsagliaTsangGammaSampler.of(random, shape, 1)::sample; }

  public static DoubleSupplier integers(KeyedRandom random, double count) { return () -> Math.floor(random.nextOpen() * count); }

  public static DoubleSupplier geometric(KeyedRandom random, double mean) {
    DoubleSupplier exponential = exponential(random);
    double scale = 1 / Math.log1p(1 / mean);
    return () -> Math.floor(exponential.getAsDouble() * scale);
  }

  public static DoubleSupplier poisson(KeyedRandom random, double mean) {
    return count(random, mean, mean, Double.MAX_VALUE, k -> mean / (k + 1));
  }

  public static DoubleSupplier binomial(KeyedRandom random, double trials, double p) {
    return count(random, trials * p, trials * p * (1 - p), trials, k -> (trials - k) / (k + 1) * p / (1 - p));
  }

  /** An alias table over all values of any weight, built from the ratio P(k + 1) / P(k). */
  private static DoubleSupplier count(KeyedRandom random, double mean, double variance, double most, DoubleUnaryOperator ratio) {
    double deviation = Math.sqrt(variance);
    if (deviation == 0) { return () -> mean; }
    if (deviation > TABLE_DEVIATION) {
      DoubleSupplier normal = normal(random);
      return () -> Math.rint(mean + deviation * normal.getAsDouble());
    }
    double reach = Math.ceil(8 * deviation + 12);
    double low = Math.max(0, Math.floor(mean) - reach);
    double[] weights = new double[(int) (Math.min(most, Math.floor(mean) + reach) - low) + 1];
    int middle = (int) (Math.floor(mean) - low);
    weights[middle] = 1;
    for (int i = middle + 1; i < weights.length; i++) { weights[i] = weights[i - 1] * ratio.applyAsDouble(low + i - 1); }
    for (int i = middle - 1; i >= 0; i--) { weights[i] = weights[i + 1] / ratio.applyAsDouble(low + i); }
    DiscreteSampler table = AliasMethodDiscreteSampler.of(random, weights);
    return () -> low + table.sample();
  }
}
