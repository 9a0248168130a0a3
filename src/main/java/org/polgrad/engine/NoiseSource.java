package org.polgrad.engine;

import java.util.List;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Distribution;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;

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
    List<Distribution> elements = leaf.noise().elements();
    stream = KeyedRandom.hash(leaf.noise().stream());
    samplers = new Sampler[leaf.size()];
    for (int i = 0; i < samplers.length; i++) {
      boolean repeats = i > 0 && elements.get(i).equals(elements.get(i - 1));
      samplers[i] = repeats ? samplers[i - 1] : elements.get(i).sampler(random);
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

  /** Turns paths' keys into the positions from which {@link #drawAcross} starts. */
  public void begin(long[] pathKeys, long[] positions, int paths) {
    for (int path = 0; path < paths; path++) {
      positions[path] = pathKeys[path] ^ salt;
    }
  }

  /**
   * Draws one element for several paths, so that its table stays in the cache. Taken in order, the
   * elements get the values that {@link #draw} gives.
   */
  public void drawAcross(int element, long[] positions, double[] target, int paths) {
    samplers[element].drawAcross(positions, target, paths);
  }
}
