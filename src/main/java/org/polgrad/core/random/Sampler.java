package org.polgrad.core.random;

import static java.util.Objects.requireNonNull;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.AliasMethodDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/**
 * Draws offset + scale × X from a generator, and keeps no state between draws. It is one class with
 * a switch because a virtual call would cost as much as the draw.
 */
public final class Sampler {
  /** Past this standard deviation a table is too long, and a count is normal to within 1e-4. */
  private static final double TABLE_DEVIATION = 2000;

  private enum Kind {
    UNIFORM,
    NORMAL,
    EXPONENTIAL,
    CONTINUOUS,
    TABLE
  }

  private final Kind kind;
  private final KeyedRandom random;
  private final @Nullable Object source;
  private double offset;
  private double scale = 1;
  private boolean whole;

  private Sampler(Kind kind, KeyedRandom random, @Nullable Object source) {
    this.kind = kind;
    this.random = random;
    this.source = source;
  }

  public double draw() {
    double standard =
        switch (kind) {
          case UNIFORM -> random.nextOpen();
          case NORMAL -> ((ZigguratSampler.NormalizedGaussian) requireNonNull(source)).sample();
          case EXPONENTIAL -> ((ZigguratSampler.Exponential) requireNonNull(source)).sample();
          case CONTINUOUS -> ((ContinuousSampler) requireNonNull(source)).sample();
          case TABLE -> ((DiscreteSampler) requireNonNull(source)).sample();
        };
    return whole ? Math.floor(offset + scale * standard) : offset + scale * standard;
  }

  /** The same as so many single draws, with the choice of kind outside the loop. */
  public void draw(double[] target, int from, int to) {
    if (source instanceof ZigguratSampler.NormalizedGaussian normal && !whole) {
      for (int i = from; i < to; i++) {
        target[i] = normal.sample();
      }
    } else {
      for (int i = from; i < to; i++) {
        target[i] = draw();
      }
    }
  }

  /** One draw from each of so many positions of the generator, which it moves on. */
  public void drawAcross(long[] positions, double[] target, int count) {
    // A loop of their own makes a rollout with many normal draws about a tenth faster.
    if (source instanceof ZigguratSampler.NormalizedGaussian normal && !whole) {
      for (int i = 0; i < count; i++) {
        random.restart(positions[i]);
        target[i] = normal.sample();
        positions[i] = random.position();
      }
    } else {
      for (int i = 0; i < count; i++) {
        random.restart(positions[i]);
        target[i] = draw();
        positions[i] = random.position();
      }
    }
  }

  public static Sampler uniform(KeyedRandom random) {
    return new Sampler(Kind.UNIFORM, random, null);
  }

  public static Sampler normal(KeyedRandom random) {
    return new Sampler(Kind.NORMAL, random, ZigguratSampler.NormalizedGaussian.of(random));
  }

  public static Sampler exponential(KeyedRandom random) {
    return new Sampler(Kind.EXPONENTIAL, random, ZigguratSampler.Exponential.of(random));
  }

  public static Sampler gamma(KeyedRandom random, double shape) {
    return of(random, AhrensDieterMarsagliaTsangGammaSampler.of(random, shape, 1));
  }

  /** Takes a library's sampler on the same generator. */
  public static Sampler of(KeyedRandom random, ContinuousSampler source) {
    return new Sampler(Kind.CONTINUOUS, random, source);
  }

  /** Draws 0, 1, 2, ... in proportion to their weights. */
  public static Sampler table(KeyedRandom random, double[] weights) {
    return new Sampler(Kind.TABLE, random, AliasMethodDiscreteSampler.of(random, weights));
  }

  /** Makes it draw the whole part of offset + scale × X. */
  public Sampler floored(double offset, double scale) {
    this.offset = offset;
    this.scale = scale;
    this.whole = true;
    return this;
  }

  /** An alias table over all values of any weight, built from the ratio P(k + 1) / P(k). */
  public static Sampler count(
      KeyedRandom random, double mean, double variance, double most, DoubleUnaryOperator ratio) {
    double deviation = Math.sqrt(variance);
    if (deviation == 0 || deviation > TABLE_DEVIATION) {
      return normal(random).floored(mean + 0.5, deviation);
    }
    double reach = Math.ceil(8 * deviation + 12);
    double low = Math.max(0, Math.floor(mean) - reach);
    double[] weights = new double[(int) (Math.min(most, Math.floor(mean) + reach) - low) + 1];
    int middle = (int) (Math.floor(mean) - low);
    weights[middle] = 1;
    for (int i = middle + 1; i < weights.length; i++) {
      weights[i] = weights[i - 1] * ratio.applyAsDouble(low + i - 1);
    }
    for (int i = middle - 1; i >= 0; i--) {
      weights[i] = weights[i + 1] / ratio.applyAsDouble(low + i);
    }
    return table(random, weights).floored(low, 1);
  }
}
