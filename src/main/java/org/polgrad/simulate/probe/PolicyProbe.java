package org.polgrad.simulate.probe;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;

/** A policy under added noise, on short rollouts that show its states, its costs and its memory. */
public final class PolicyProbe {
  /** The usual noise on decisions, in spreads: enough to show nearby states at little cost. */
  public static final double SMALL_NOISE = 0.2;

  /** Noise of this many spreads on the scores changes a choice. */
  private static final double CHOICE_NOISE = 20;

  /** Even a decision that acts at once is followed for this many periods. */
  private static final int SHORTEST_TAIL = 12;

  /** The state has left its start by this period, in which one decision is disturbed. */
  private static final int IMPULSE_PERIOD = 24;

  /** The share of a decision's effect that a window's tail must see. */
  private static final double EFFECT_SEEN = 0.9;

  /** The share of a discounted total that the rollouts may cut off. */
  private static final double TRUNCATION = 0.01;

  private static final int LONGEST_FINITE = 4096;

  /**
   * A change of this share of the usual noise has exploded if it grows by the first factor, and is
   * tame up to the second.
   */
  private static final double NUDGE = 1e-3;

  private static final int EXPLODED = 8;
  private static final int TAME = 2;

  public final ProbeRollouts rollouts;
  public final Node state;
  public final Node proposals;
  private final Problem problem;
  private final List<Node> broken;
  private final int delay;
  private final Node steady = knob("steady noise", 1);
  private final Node impulseAt = knob("period of the impulse", 1);
  private final Node impulse = knob("impulse", 1);
  private Trace.@Nullable Recurrence recurrence;

  /** Takes one more value to record, and the periods before a decision can first do some good. */
  public PolicyProbe(
      PolicyModel model, Scaling scaling, Node extra, int delay, Workspace workspace, long key) {
    this.problem = model.problem();
    this.delay = delay;
    Node spread = constant(scaling.decisions().spread());
    state = problem.state();
    Node made = concat(model.relaxed(scaling, Nodes.ZERO).proposals());
    Node sizes = model.body().sizes();
    proposals = sizes.isAll(1) ? made : div(made, sizes);
    broken = problem.requirements().stream().map(each -> each.broken(problem, spread)).toList();
    Function<Decision, Node> disturbance =
        each -> fill(constant(each.isCategorical() ? CHOICE_NOISE : SMALL_NOISE), each.width());
    Node kick = concat(problem.decisions(), disturbance);

    UnaryOperator<Node> size =
        clock -> mul(spread, add(steady, mul(kick, mul(impulse, equal(clock, impulseAt)))));
    List<Node> recorded =
        new ArrayList<>(List.of(state, model.body().features(), proposals, extra));
    recorded.addAll(broken);
    Function<Node, Controller> noisy =
        clock -> ProbeRollouts.noisyDecisions(problem, made, mul(size.apply(clock), sizes));
    rollouts = new ProbeRollouts(problem, noisy, recorded, workspace, key);

    rollouts.knobs.put(impulse, new double[1]);
    rollouts.knobs.put(impulseAt, new double[1]);
    setNoise(SMALL_NOISE);
  }

  /** Sets the noise of every period, in spreads. */
  public void setNoise(double spreads) {
    rollouts.knobs.put(steady, new double[] {spreads});
  }

  /** The periods that a decision needs to do any good, with room to spare. */
  public int leastTail() {
    return Math.max(SHORTEST_TAIL, 2 * delay + 4);
  }

  private int settling() {
    return Math.max(IMPULSE_PERIOD, 2 * delay);
  }

  /** An untrained policy gets a brief run, since its state may wander far off. */
  public Trace run(boolean brief) {
    Horizon horizon = problem.horizon();
    if (horizon.isFinite()) {
      return rollouts.run(Math.min(horizon.periods(), LONGEST_FINITE), 2);
    }
    int periods = Math.max(4 * leastTail(), brief ? 0 : ProbeRollouts.USUAL_PERIODS);
    return rollouts.run(
        Math.min(periods, Math.max(leastTail(), horizon.periodsThatMatter(TRUNCATION))), 2);
  }

  /** Refuses a problem that leaves no feasible decision in the first periods of a trace. */
  public void requireFeasible(Trace trace, int periods) {
    List<Requirement> requirements = problem.requirements();
    for (int i = 0; i < requirements.size(); i++) {
      trace.requireFeasible(requirements.get(i), broken.get(i), state, periods);
    }
  }

  public Trace.Recurrence recurrence() {
    if (recurrence == null) {
      recurrence = rollouts.run(4 * ProbeRollouts.USUAL_PERIODS).recurrence(state);
    }
    return recurrence;
  }

  /** The periods within which most of the cost of one disturbed decision has shown. */
  public int memory() {
    double[] effects = disturbed(settling(), 1).difference(disturbed(settling(), 0), Math::abs);
    double total = Arrays.stream(effects).sum();
    int period = settling();
    for (double seen = 0; period < effects.length && seen < EFFECT_SEEN * total; period++) {
      seen += effects[period];
    }
    return Math.max(leastTail(), period - settling());
  }

  /**
   * If a tiny change in one decision explodes along the paths, the periods for which it is still
   * tame.
   */
  public OptionalInt tamePeriods() {
    int from = Math.min(settling(), rollouts.longest() / 4);
    Trace undisturbed = disturbed(from, 0);
    double[] distances = disturbed(from, NUDGE).distances(undisturbed, state);
    double first = Arrays.stream(distances).skip(from).limit(leastTail() / 4).max().orElse(0);
    IntFunction<OptionalInt> grown =
        factor ->
            IntStream.range(from, distances.length)
                .filter(period -> distances[period] > factor * first)
                .findFirst();
    return first > 0 && grown.apply(EXPLODED).isPresent()
        ? OptionalInt.of(grown.apply(TAME).orElseThrow() - from)
        : OptionalInt.empty();
  }

  /** A run in which the decisions of one period get noise of a size. */
  private Trace disturbed(int period, double size) {
    rollouts.knobs.putAll(Map.of(impulseAt, new double[] {period}, impulse, new double[] {size}));
    Trace trace = rollouts.run(period + Math.max(ProbeRollouts.USUAL_PERIODS, 2 * leastTail()), 2);
    rollouts.knobs.put(impulse, new double[1]);
    return trace;
  }
}
