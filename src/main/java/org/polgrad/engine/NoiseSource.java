package org.polgrad.engine;

import java.util.stream.Stream;
import org.polgrad.expr.Distribution;
import org.polgrad.expr.Node;
import org.polgrad.random.KeyedRandom;
import org.polgrad.random.Sampler;

/**
 * Draws the values of one noise leaf. They depend only on the path's key, the period and the leaf.
 */
public final class NoiseSource {
  /** The period in which a scan's starts draw. */
  public static final int BEFORE_START = -1;

  private final KeyedRandom random = new KeyedRandom(0);
  private final Sampler[] samplers;
  private final long stream;
  private final double[] values;
  private final boolean alike;
  private long salt;

  public NoiseSource(Node leaf) {
    Distribution distribution = leaf.distribution();
    stream = KeyedRandom.hash(distribution.stream());
    samplers = new Sampler[leaf.size()];
    for (int i = 0; i < samplers.length; i++) {
      double first = distribution.first()[i];
      double second = distribution.second()[i];
      boolean repeats =
          i > 0 && first == distribution.first()[i - 1] && second == distribution.second()[i - 1];
      samplers[i] = repeats ? samplers[i - 1] : sampler(distribution.family(), first, second);
    }
    values = new double[leaf.size()];
    alike = Stream.of(samplers).distinct().count() == 1;
  }

  public void startPeriod(int period) {
    salt = KeyedRandom.derive(stream, period);
  }

  /** Draws one path's elements into an array that the next draw overwrites. */
  public double[] draw(long pathKey) {
    random.restart(pathKey ^ salt);
    if (values.length > 1 && alike) {
      samplers[0].draw(values, 0, values.length);
    } else {
      for (int i = 0; i < values.length; i++) {
        values[i] = samplers[i].draw();
      }
    }
    return values;
  }

  private Sampler sampler(Distribution.Family family, double first, double second) {
    return switch (family) {
      case NORMAL -> Sampler.normal(random);
      case UNIFORM -> Sampler.uniform(random);
      case EXPONENTIAL -> Sampler.exponential(random);
      case GAMMA -> Sampler.gamma(random, first);
      case POISSON -> Sampler.poisson(random, first);
      case GEOMETRIC -> Sampler.geometric(random, first);
      case BINOMIAL -> Sampler.binomial(random, first, second);
      case INTEGERS -> Sampler.integers(random, first);
    };
  }
}
