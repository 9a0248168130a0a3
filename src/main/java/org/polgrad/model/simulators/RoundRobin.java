package org.polgrad.model.simulators;

import java.util.Map;
import java.util.ServiceLoader;
import java.util.random.RandomGenerator;
import org.polgrad.spi.Simulator;

/**
 * One server that gives each waiting job a time slice in turn, after Le Trung Hieu. A period runs
 * from one arrival to the next. A turn is a switch and then a whole slice; if its job ends sooner,
 * the server idles for the rest. The cost is the time that jobs spend not being served, plus a
 * price on each switch.
 *
 * <p>The state is the time left of the turn and of its switch, the work left of the job whose turn
 * it is, the number and the work of the jobs that found no place, and the work left in each place
 * of the queue.
 */
public final class RoundRobin implements Simulator {
  private static final int TURN = 0;
  private static final int SWITCH = 1;
  private static final int SERVED = 2;
  private static final int OUTSIDE = 3;
  private static final int OUTSIDE_WORK = 4;
  private static final int QUEUE = 5;

  private final int places;
  private final double switching;
  private final double price;
  private final Arrivals jobs;

  /** Gives a period's job: its work, and the time until the next one. */
  private interface Arrivals {
    double[] draw(int period, RandomGenerator random);
  }

  /** For {@link ServiceLoader}; {@link #configure} makes the real one. */
  public RoundRobin() {
    this(1, 1, 0, (period, random) -> new double[2]);
  }

  private RoundRobin(int places, double switching, double price, Arrivals jobs) {
    this.places = places;
    this.switching = switching;
    this.price = price;
    this.jobs = jobs;
  }

  @Override
  public Simulator configure(Map<String, double[]> constants) {
    return new RoundRobin(
        (int) Constants.number(constants, "places", 1, 1000),
        Constants.number(constants, "switching", 1e-9, 1e9),
        Constants.number(constants, "switch_price", 0, 1e9),
        constants.containsKey("gap") ? recorded(constants) : poisson(constants));
  }

  private static Arrivals recorded(Map<String, double[]> constants) {
    double[] work = Constants.numbers(constants, "work", 0, 1e9);
    double[] gap = Constants.numbers(constants, "gap", 0, 1e9);
    return (period, random) -> new double[] {work[period % work.length], gap[period % gap.length]};
  }

  /** The arrival rates take turns, each for a phase of so many jobs. */
  private static Arrivals poisson(Map<String, double[]> constants) {
    double[] rates = Constants.numbers(constants, "arrival_rate", 1e-9, 1e9);
    double work = Constants.number(constants, "mean_work", 1e-9, 1e9);
    int phase = rates.length == 1 ? 1 : (int) Constants.number(constants, "phase", 1, 1e9);
    return (period, random) ->
        new double[] {
          work * random.nextExponential(),
          random.nextExponential() / rates[period / phase % rates.length]
        };
  }

  @Override
  public String name() {
    return "round-robin";
  }

  @Override
  public int stateSize() {
    return QUEUE + places;
  }

  @Override
  public int decisionSize() {
    return 1;
  }

  @Override
  public double step(double[] state, double[] decision, int period, RandomGenerator random) {
    double[] job = jobs.draw(period, random);
    if (job[0] > 0) {
      state[OUTSIDE]++;
      state[OUTSIDE_WORK] += job[0];
    }
    int queued = 0;
    while (queued < places && state[QUEUE + queued] > 0) {
      queued++;
    }
    queued = admit(state, queued);
    double cost = 0;
    for (double left = job[1]; left > 0; ) {
      if (state[TURN] <= 0) {
        if (queued == 0 && state[SERVED] <= 0) {
          break;
        }
        queued = nextTurn(state, queued, Math.max(0, decision[0]));
        cost += price;
      }
      double span = Math.min(left, state[TURN]);
      double switched = Math.min(span, state[SWITCH]);
      cost += span * (queued + state[OUTSIDE]) + (state[SERVED] > 0 ? switched : 0);
      state[SERVED] = Math.max(0, state[SERVED] - (span - switched));
      state[SWITCH] -= switched;
      state[TURN] -= span;
      left -= span;
    }
    return cost;
  }

  /** The first of the queue gets its turn, and an unfinished job goes to the end. */
  private int nextTurn(double[] state, int queued, double slice) {
    state[SWITCH] = switching;
    state[TURN] = switching + slice;
    if (queued == 0) {
      return 0;
    }
    double interrupted = state[SERVED];
    state[SERVED] = state[QUEUE];
    System.arraycopy(state, QUEUE + 1, state, QUEUE, queued - 1);
    state[QUEUE + queued - 1] = interrupted;
    return admit(state, interrupted > 0 ? queued : queued - 1);
  }

  /** Jobs that wait for a place share their work evenly, which keeps the state's size fixed. */
  private int admit(double[] state, int queued) {
    int count = queued;
    for (; count < places && state[OUTSIDE] > 0; count++) {
      state[QUEUE + count] = state[OUTSIDE_WORK] / state[OUTSIDE]--;
      state[OUTSIDE_WORK] -= state[QUEUE + count];
    }
    return count;
  }
}
