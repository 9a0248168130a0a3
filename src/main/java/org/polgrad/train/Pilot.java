package org.polgrad.train;

import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.knob;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Node;
import org.polgrad.gradient.Jumps;
import org.polgrad.policy.Scale;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.random.Purpose;

/**
 * Finds the units of the decisions before there is a policy. The centre is the best constant
 * decision, and the spread is the noise around it that begins to matter to the cost.
 */
public final class Pilot {
  private static final int FIRST_PERIODS = 48;
  private static final int MOST_PERIODS = 500;
  private static final int SMALLEST_POWER = -6;
  private static final int LARGEST_POWER = 9;

  /** With more elements than this, those of one decision share a search. */
  private static final int MOST_SINGLE_ELEMENTS = 16;

  /**
   * What the pilot found.
   *
   * @param delay the periods before a decision can first do some good
   * @param jumps where a decision reaches the cost through a jump
   */
  public record Findings(Scale decisions, int delay, List<Jumps.Jump> jumps) {}

  private final Problem problem;
  private final Survey survey;
  private final Node state;
  private final double[] centre;
  private final double[] noise;
  private final double[] min;
  private final double[] max;
  private final List<int[]> wholeDecisions = new ArrayList<>();
  private int periods = FIRST_PERIODS;
  private double best;

  private Pilot(Problem problem, Workspace workspace, long key) {
    this.problem = problem;
    int size = problem.decision().size();
    centre = new double[size];
    noise = new double[size];
    min =
        problem.decisions().stream()
            .flatMapToDouble(decision -> Arrays.stream(decision.fixedMin()))
            .toArray();
    max =
        problem.decisions().stream()
            .flatMapToDouble(decision -> Arrays.stream(decision.fixedMax()))
            .toArray();
    int at = 0;
    for (Decision decision : problem.decisions()) {
      if (decision.size() > 0) {
        wholeDecisions.add(new int[] {at, at + decision.size()});
      }
      at += decision.size();
    }
    Node centreKnob = knob("centre", size);
    Node noiseKnob = knob("noise", size);
    state = problem.state();
    survey =
        new Survey(
            problem,
            clock -> Calibrator.jittered(problem, centreKnob, noiseKnob),
            List.of(state),
            workspace,
            key);
    survey.knobs.putAll(Map.of(centreKnob, centre, noiseKnob, noise));
  }

  public static Findings run(Problem problem, Engine engine, long seed) {
    long key = Purpose.PILOT.key(seed, 0);
    try (Workspace workspace = engine.open(List.of())) {
      Pilot pilot = new Pilot(problem, workspace, key);
      int delay = pilot.searchCentre();
      Scale scale = pilot.scale();
      return new Findings(
          scale, delay, Jumps.find(problem, leaves -> pilot.visit(scale, leaves, workspace, key)));
    }
  }

  /** The values of some leaves at the points that noisy constant decisions lead to. */
  private List<double[]> visit(Scale scale, Node leaves, Workspace workspace, long key) {
    Survey tour =
        new Survey(
            problem,
            clock ->
                Calibrator.jittered(problem, constant(scale.centre()), constant(scale.spread())),
            List.of(leaves),
            workspace,
            key);
    return tour.run(periods).points(leaves);
  }

  private List<int[]> blocks() {
    return centre.length <= MOST_SINGLE_ELEMENTS
        ? IntStream.range(0, centre.length).mapToObj(i -> new int[] {i, i + 1}).toList()
        : wholeDecisions;
  }

  /** Finds the best constant decisions, and returns their delay. */
  private int searchCentre() {
    int[] all = {0, centre.length};
    set(all, 0);
    periods = survey.run(periods).calmPeriods(state);
    int delay = searchPowers(all);
    // A long lead time needs a longer look.
    while (3 * delay > periods
        && periods >= FIRST_PERIODS
        && periods < Math.min(MOST_PERIODS, survey.longest())) {
      periods *= 3;
      set(all, 0);
      delay = searchPowers(all);
    }
    delay = delay < periods ? delay : 0;
    refine(all);
    for (int[] block : wholeDecisions.size() > 1 ? wholeDecisions : List.<int[]>of()) {
      searchPowers(block);
      refine(block);
    }
    if (blocks().size() > wholeDecisions.size()) {
      blocks().forEach(this::refine);
    }
    return delay;
  }

  /** Tries each power of ten, and returns the first period in which any of them beats the start. */
  private int searchPowers(int[] block) {
    Survey.Trace start = survey.run(periods);
    best = start.total();
    int delay = periods;
    double tolerance = 1e-7 * start.dispersion();
    for (int sign : new int[] {1, -1}) {
      double[] previous = new double[0];
      for (int power = SMALLEST_POWER - 1; power <= LARGEST_POWER; power++) {
        double[] before = centre.clone();
        set(block, power < SMALLEST_POWER ? 0 : sign * Math.pow(10, power));
        if (Arrays.equals(centre, previous)) {
          System.arraycopy(before, 0, centre, 0, centre.length);
          continue;
        }
        previous = centre.clone();
        double[] change = keepIfBetter(before).difference(start, value -> value);
        for (int period = 0; period < Math.min(delay, change.length); period++) {
          if (change[period] < -tolerance) {
            delay = period;
          }
        }
      }
    }
    return delay;
  }

  private void refine(int[] block) {
    for (double factor = Math.sqrt(10); factor > 1.1; factor = Math.sqrt(factor)) {
      for (double step : new double[] {factor, 1 / factor}) {
        double last;
        do {
          last = best;
          double[] before = centre.clone();
          for (int i = block[0]; i < block[1]; i++) {
            centre[i] = Math.max(min[i], Math.min(max[i], centre[i] * step));
          }
          keepIfBetter(before);
        } while (best < last && factor > 3);
      }
    }
  }

  private Survey.Trace keepIfBetter(double[] before) {
    Survey.Trace trace = survey.run(periods);
    if (trace.total() < (Double.isFinite(best) ? best - 1e-6 * Math.abs(best) : best)) {
      best = trace.total();
    } else {
      System.arraycopy(before, 0, centre, 0, centre.length);
    }
    return trace;
  }

  private void set(int[] block, double value) {
    for (int i = block[0]; i < block[1]; i++) {
      centre[i] = Math.max(min[i], Math.min(max[i], value));
    }
  }

  private Scale scale() {
    List<int[]> blocks = blocks();
    Survey.Trace calm = survey.run(periods);
    double target = calm.dispersion() / 2 / Math.sqrt(blocks.size());
    Scale scale = new Scale(centre.clone(), new double[centre.length]);
    for (int[] block : blocks) {
      double found =
          Sensitivity.of(
              size -> {
                Arrays.fill(noise, block[0], block[1], size);
                return survey.run(periods).effect(calm);
              },
              target);
      Arrays.fill(noise, 0);
      for (int i = block[0]; i < block[1]; i++) {
        place(scale, i, found);
      }
    }
    return scale;
  }

  /**
   * Keeps a centre off its bounds. In a box of a few spreads, a constant says little: take the
   * middle.
   */
  private void place(Scale scale, int i, double found) {
    double range = max[i] - min[i];
    double spread =
        Double.isNaN(found)
            ? (Double.isFinite(range) ? range : Math.max(1, Math.abs(centre[i])))
            : Math.max(found, Math.abs(centre[i]) / 4);
    spread = range > 0 ? Math.min(spread, range / 2) : 1;
    boolean narrow = range <= 8 * spread;
    scale.spread()[i] = narrow && range > 0 ? range / 2 : spread;
    scale.centre()[i] =
        narrow
            ? min[i] + range / 2
            : Math.max(min[i] + spread / 4, Math.min(max[i] - spread / 4, centre[i]));
  }
}
