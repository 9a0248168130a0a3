package org.polgrad.engine;

import org.polgrad.expr.Distribution;
import java.util.function.DoubleSupplier;
import org.polgrad.random.KeyedRandom;
import org.polgrad.expr.Node;
import org.polgrad.random.Samplers;


/** Draws the values of one noise leaf. They depend only on the path's key, the period and the leaf. */
public final class NoiseSource {
  /** The period in which a scan's starts draw. */
  public static final int BEFORE_START = -1;

  private final KeyedRandom random = new KeyedRandom(0);
  private final DoubleSupplier[] samplers;
  private final long stream;
  private long salt;

  public NoiseSource(Node leaf) {
    Distribution distribution = leaf.distribution();
    stream = KeyedRandom.hash(distribution.stream());
    samplers = new DoubleSupplier[leaf.size()];
    for (int i = 0; i < samplers.length; i++) {
      double first = distribution.first()[i];
      double second = distribution.second()[i];
      boolean repeats = i > 0 && first == distribution.first()[i - 1] && second == distribution.second()[i - 1];
      samplers[i] = repeats ? samplers[i - 1] : sampler(distribution.family(), first, second);
    }
  }

  public void startPeriod(int period) { salt = KeyedRandom.derive(stream, period); }

  public void startPath(long pathKey) { random.restart(pathKey ^ salt); }

  /** Draws an element. Call it for each element in order after starting a path. */
  public double draw(int element) { return samplers[element].getAsDouble(); }

  private DoubleSupplier sampler(Distribution.Family family, double first, double second) {
    return switch (family) {
      case NORMAL -> Samplers.normal(random);
      case UNIFORM -> random::nextOpen;
      case EXPONENTIAL -> Samplers.exponential(random);
      case GAMMA -> Samplers.gamma(random, first);
      case POISSON -> Samplers.poisson(random, first);
      case GEOMETRIC -> Samplers.geometric(random, first);
      case BINOMIAL -> Samplers.binomial(random, first, second);
      case INTEGERS -> Samplers.integers(random, first);
    };
  }
}
