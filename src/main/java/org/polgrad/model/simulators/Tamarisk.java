package org.polgrad.model.simulators;

import java.util.Arrays;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.polgrad.spi.Simulator;

/**
 * Tamarisk invading a river network, after Taleghan, Crowley and Dietterich. The state is the
 * number of tamarisk plants in each reach, then the number of native plants. Reaches are listed
 * from the headwaters down, so that the outlet is last.
 */
public final class Tamarisk implements Simulator {
  private static final int ERADICATE = 1;
  private static final int RESTORE = 2;
  private static final int BOTH = 3;
  private static final int SEEDS = 200;
  private static final double DEATH = 0.2;
  private static final double DOWNSTREAM = 0.5;
  private static final double UPSTREAM = 0.1;

  private final int reaches;
  private final int slots;
  private final double eradication;
  private final double restoration;
  private final double[] outside;

  /** The distribution function of the seeds that arrive: by source, target and number of plants. */
  private final double[][][][] arrivals;

  /** For {@link ServiceLoader}; {@link #configure} makes the real one. */
  public Tamarisk() {
    this(1, 1, 0, 0, 0, 0);
  }

  private Tamarisk(
      int reaches,
      int slots,
      double eradication,
      double restoration,
      int outsideSeeds,
      double outsideChance) {
    this.reaches = reaches;
    this.slots = slots;
    this.eradication = eradication;
    this.restoration = restoration;
    this.outside = cumulative(outsideSeeds, outsideChance);
    this.arrivals = new double[reaches][reaches][slots + 1][];
    double normaliser = (1 - UPSTREAM * DOWNSTREAM) / ((1 - 2 * UPSTREAM) * (1 - DOWNSTREAM));
    for (int from = 0; from < reaches; from++) {
      for (int to = 0; to < reaches; to++) {
        for (int plants = 0; plants <= slots; plants++) {
          arrivals[from][to][plants] =
              cumulative(SEEDS * plants, weight(reaches - 1 - from, reaches - 1 - to) / normaliser);
        }
      }
    }
  }

  @Override
  public Simulator configure(Map<String, double[]> constants) {
    return new Tamarisk(
        (int) Constants.number(constants, "reaches", 1, 63),
        (int) Constants.number(constants, "slots", 1, 16),
        Constants.number(constants, "eradication", 0, 1),
        Constants.number(constants, "restoration", 0, 1),
        (int) Constants.number(constants, "outside_seeds", 0, 10_000),
        Constants.number(constants, "outside_chance", 0, 1));
  }

  /**
   * d^a u^c for the reaches crossed downstream and upstream, both ends included. Here reach 0 is
   * the outlet and reach i flows into (i − 1) / 2.
   */
  static double weight(int from, int to) {
    int down = 0;
    int up = 0;
    for (int a = from, b = to; a != b; ) {
      if (a > b) {
        a = (a - 1) / 2;
        down++;
      } else {
        b = (b - 1) / 2;
        up++;
      }
    }
    // On a straight route the last reach is crossed too; otherwise seeds turn at the fork above it.
    return from == to
        ? 1
        : Math.pow(DOWNSTREAM, up == 0 ? down + 1 : down)
            * Math.pow(UPSTREAM, down == 0 ? up + 1 : up);
  }

  private static double[] cumulative(int trials, double chance) {
    BinomialDistribution distribution = new BinomialDistribution(null, trials, chance);
    DoubleStream.Builder sums = DoubleStream.builder();
    double sum = 0;
    for (int count = 0; count < trials && sum < 1 - 1e-12; count++) {
      sum += distribution.probability(count);
      sums.add(sum);
    }
    return sums.build().toArray();
  }

  @Override
  public String name() {
    return "tamarisk";
  }

  @Override
  public int stateSize() {
    return 2 * reaches;
  }

  @Override
  public int decisionSize() {
    return reaches;
  }

  @Override
  public void start(double[] state, RandomGenerator random) {
    for (int slot = 0; slot < reaches * slots; slot++) {
      int species = random.nextInt(3);
      if (species < 2) {
        state[species * reaches + slot / slots]++;
      }
    }
  }

  @Override
  public double step(double[] state, double[] decision, int period, RandomGenerator random) {
    double cost = 0;
    for (int reach = 0; reach < reaches; reach++) {
      int action = (int) decision[reach];
      double invaders = state[reach];
      cost +=
          (invaders > 0 ? 1 : 0)
              + 0.1 * invaders
              + (action == ERADICATE
                  ? 0.5 + 0.5 * invaders
                  : action == RESTORE ? 0.9 : action == BOTH ? 0.9 + 0.1 * invaders : 0);
      treat(state, reach, action, random);
    }
    double[] summary = state.clone();
    for (int reach = 0; reach < reaches; reach++) {
      int empty = slots - (int) (summary[reach] + summary[reaches + reach]);
      int invaderSeeds = empty == 0 ? 0 : seeds(summary, 0, reach, random);
      int nativeSeeds = empty == 0 ? 0 : seeds(summary, reaches, reach, random);
      for (int slot = 0; slot < empty; slot++) {
        int invaders = binomial(invaderSeeds, 1.0 / slots, random);
        int all = invaders + binomial(nativeSeeds, 1.0 / slots, random);
        if (all > 0) {
          state[random.nextInt(all) < invaders ? reach : reaches + reach]++;
        }
      }
    }
    return cost;
  }

  private void treat(double[] state, int reach, int action, RandomGenerator random) {
    int invaders = (int) state[reach];
    int natives = (int) state[reaches + reach];
    int removed =
        binomial(invaders, action == ERADICATE || action == BOTH ? eradication : DEATH, random);
    int planted =
        binomial(
            action == BOTH ? removed : action == RESTORE ? slots - invaders - natives : 0,
            restoration,
            random);
    state[reach] = invaders - removed;
    state[reaches + reach] = natives - binomial(natives, DEATH, random) + planted;
  }

  private int seeds(double[] summary, int species, int to, RandomGenerator random) {
    int total = draw(outside, random);
    for (int from = 0; from < reaches; from++) {
      total += draw(arrivals[from][to][(int) summary[species + from]], random);
    }
    return total;
  }

  private static int draw(double[] cumulative, RandomGenerator random) {
    return cumulative.length == 0
        ? 0
        : Math.abs(Arrays.binarySearch(cumulative, random.nextDouble()) + 1);
  }

  /**
   * Exact: compares all the trials' uniform numbers with the chance, one binary digit at a time.
   */
  static int binomial(int trials, double chance, RandomGenerator random) {
    int successes = 0;
    int undecided = trials;
    for (double rest = chance; undecided > 0 && rest > 0; ) {
      int zeros = 0;
      for (int left = undecided; left > 0; left -= Long.SIZE) {
        zeros += Long.bitCount(random.nextLong() >>> Math.max(0, Long.SIZE - left));
      }
      boolean digit = rest >= 0.5;
      rest = 2 * rest - (digit ? 1 : 0);
      successes += digit ? zeros : 0;
      undecided = digit ? undecided - zeros : zeros;
    }
    return successes;
  }
}
