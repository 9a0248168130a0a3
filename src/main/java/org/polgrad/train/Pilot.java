package org.polgrad.train;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.knob;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.polgrad.constraint.Group;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Distribution;
import org.polgrad.expr.Node;
import org.polgrad.gradient.Jumps;
import org.polgrad.policy.Boltzmann;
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

  /** A user's simulator may take time in proportion to a decision. */
  private static final int LARGEST_SIMULATED_POWER = 4;

  private static final int LONGEST_LIFE = 200;
  private static final int MOST_CHOICES_TRIED = 32;
  private static final double TRIED_LEAD = 3;
  private static final double KEPT_LEAD = 1;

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
  private final Node decided;
  private final double[] centre;
  private final double[] noise;
  private final double[] min;
  private final double[] max;
  private final List<int[]> wholeDecisions = new ArrayList<>();
  private final int largestPower;
  private int periods = FIRST_PERIODS;
  private double best;

  private Pilot(Problem problem, Workspace workspace, long key) {
    this.problem = problem;
    int size = problem.width();
    centre = new double[size];
    noise = new double[size];
    // The search leaves the scores of choices at zero.
    min = ends(problem, Decision::fixedMin);
    max = ends(problem, Decision::fixedMax);
    largestPower = problem.isBlackBox() ? LARGEST_SIMULATED_POWER : LARGEST_POWER;
    int at = 0;
    for (Decision decision : problem.decisions()) {
      if (decision.size() > 0 && !decision.isCategorical()) {
        wholeDecisions.add(new int[] {at, at + decision.size()});
      }
      at += decision.width();
    }
    Node centreKnob = knob("centre", size);
    Node noiseKnob = knob("noise", size);
    state = problem.state();
    decided =
        concat(
            problem.decisions().stream()
                .map(
                    decision ->
                        decision.isCategorical() ? zeros(decision.width()) : decision.input())
                .toList());
    survey =
        new Survey(
            problem,
            clock -> jittered(problem, centreKnob, noiseKnob),
            List.of(state, decided),
            workspace,
            key);
    survey.knobs.putAll(Map.of(centreKnob, centre, noiseKnob, noise));
  }

  private static double[] ends(Problem problem, Function<Decision, double[]> bound) {
    return problem.decisions().stream()
        .flatMapToDouble(
            decision ->
                Arrays.stream(
                    decision.isCategorical()
                        ? new double[decision.width()]
                        : bound.apply(decision)))
        .toArray();
  }

  public static Findings run(Problem problem, Engine engine, long seed) {
    long key = Purpose.PILOT.key(seed, 0);
    try (Workspace workspace = engine.open(List.of())) {
      Pilot pilot = new Pilot(problem, workspace, key);
      pilot.setOdds();
      int delay = pilot.wholeDecisions.isEmpty() ? 0 : pilot.searchCentre();
      pilot.pullCentreInside();
      Scale scale = pilot.scale();
      return new Findings(
          scale, delay, Jumps.find(problem, leaves -> pilot.visit(scale, leaves, workspace, key)));
    }
  }

  /**
   * Decisions near a proposal: feasible numbers with normal noise of the given size, and drawn
   * choices.
   */
  public static List<Node> jittered(Problem problem, Node proposal, Node size) {
    List<Node> noisy =
        problem.perDecision(
            add(
                proposal,
                mul(
                    size,
                    Distribution.standard(
                        Distribution.Family.NORMAL, proposal.size(), "exploration"))));
    return Boltzmann.choose(problem, problem.feasible().settle(noisy), Boltzmann::gumbel);
  }

  /**
   * Sets the odds that each categorical decision starts from. Even odds on a choice that ends the
   * path would hide all but the first periods, so a choice that makes paths last much longer gets
   * odds as long as the horizon. Failing that, the best choice to keep making gets a mild lead,
   * which carries paths to rewards that a random walk seldom finds.
   */
  private void setOdds() {
    int life = Math.min(LONGEST_LIFE, problem.horizon().periodsThatMatter(0.1));
    int at = 0;
    for (Decision decision : problem.decisions()) {
      if (decision.isCategorical() && decision.width() <= MOST_CHOICES_TRIED * decision.size()) {
        boolean lasting =
            problem.canStop()
                && favour(
                    at,
                    decision,
                    Math.log(life),
                    Math.log(life),
                    () -> -Math.log(survey.run(life).lifetime()),
                    Math.log(2));
        if (!lasting) {
          favour(at, decision, TRIED_LEAD, KEPT_LEAD, () -> survey.run(life, 2).total(), 0);
        }
      }
      at += decision.width();
    }
  }

  /**
   * Tries a lead on each choice, and gives one to the choice that lowers a measure most, by a
   * margin.
   */
  private boolean favour(
      int at, Decision decision, double tried, double kept, DoubleSupplier measure, double margin) {
    double least = measure.getAsDouble() - margin;
    int favourite = -1;
    for (int from = at; from < at + decision.width(); from += decision.size()) {
      Arrays.fill(centre, from, from + decision.size(), tried);
      double value = measure.getAsDouble();
      favourite = value < least ? from : favourite;
      least = Math.min(least, value);
      Arrays.fill(centre, from, from + decision.size(), 0);
    }
    for (double[] fixed : favourite < 0 ? List.<double[]>of() : List.of(centre, min, max)) {
      Arrays.fill(fixed, favourite, favourite + decision.size(), kept);
    }
    return favourite >= 0;
  }

  /** The values of some leaves at the points that noisy constant decisions lead to. */
  private List<double[]> visit(Scale scale, Node leaves, Workspace workspace, long key) {
    Survey tour =
        new Survey(
            problem,
            clock -> jittered(problem, constant(scale.centre()), constant(scale.spread())),
            List.of(leaves),
            workspace,
            key);
    return tour.run(periods).points(leaves);
  }

  /**
   * Under a constraint the best constant may be a wish far beyond it, which says nothing of the
   * units.
   */
  private void pullCentreInside() {
    if (problem.feasible().groups().isEmpty()) {
      return;
    }
    double[] made = survey.run(periods).scale(decided).centre();
    for (Group group : problem.feasible().groups()) {
      for (int variable : group.variables()) {
        centre[variable] = made[variable];
      }
    }
  }

  private List<int[]> blocks() {
    List<int[]> single =
        wholeDecisions.stream()
            .flatMap(
                block -> IntStream.range(block[0], block[1]).mapToObj(i -> new int[] {i, i + 1}))
            .toList();
    return single.size() <= MOST_SINGLE_ELEMENTS ? single : wholeDecisions;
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
    Trace start = survey.run(periods);
    best = start.total();
    int delay = periods;
    double tolerance = 1e-7 * start.dispersion();
    for (int sign : new int[] {1, -1}) {
      double[] previous = new double[0];
      for (int power = SMALLEST_POWER - 1; power <= largestPower; power++) {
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

  private Trace keepIfBetter(double[] before) {
    Trace trace = survey.run(periods);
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
    Trace calm = survey.run(periods);
    double target = calm.dispersion() / 2 / Math.sqrt(blocks.size());
    Scale scale = new Scale(centre.clone(), Scale.unit(centre.length).spread().clone());
    for (int[] block : blocks) {
      double found =
          Sensitivity.of(
              size -> {
                Arrays.fill(noise, block[0], block[1], Math.min(size, Math.pow(10, largestPower)));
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
