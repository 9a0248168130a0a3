package org.polgrad.app.check;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.polgrad.app.config.ConfigWords;
import org.polgrad.app.job.Job;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.simulate.probe.Trace;

/** The usual slips of a first config. Each is legal, and is seldom meant. */
final class Slips {
  /** A decision is tried at so many times its usual size, and each time at ten times more. */
  private static final double FAR = 1e3;

  /** A long-run average is tried over so many periods, and each time over four times more. */
  private static final int PERIODS = 64;

  private static final double LARGEST_UNIT = 1e9;
  private static final int MOST_SINGLE_ELEMENTS = 8;

  private Slips() {}

  static List<String> of(Job job, Scale units, Engine engine) {
    Problem problem = job.problem();
    if (job.spec().simulator() != null) {
      return List.of();
    }
    return Stream.of(unchanged(job), unread(job), unbounded(problem, units, engine).stream())
        .flatMap(each -> each)
        .toList();
  }

  /** A state that starts at random is a constant that differs between paths, which may be meant. */
  private static Stream<String> unchanged(Job job) {
    return job.problem().states().stream()
        .filter(state -> state.size() > 0 && state.initial().isConstant())
        .filter(
            state ->
                Graphs.order(List.of(state.next())).stream()
                    .allMatch(node -> node == state.input() || node.op() == Op.LABEL))
        .map(
            state ->
                Text.format(
                    "%s: nothing changes the state '%s'. Maybe give its new value under 'next', or"
                        + " make it a constant.",
                    state.place(), state.name()));
  }

  private static Stream<String> unread(Job job) {
    Set<String> read = ConfigWords.read(job.yaml());
    ProblemSpec spec = job.spec();
    BiFunction<String, List<ProblemSpec.Definition>, Stream<String>> among =
        (kind, definitions) ->
            definitions.stream()
                .filter(each -> !read.contains(each.name()))
                .map(
                    each ->
                        Text.format(
                            "%s: the %s '%s' is never read. Maybe a number or another name stands"
                                + " in its place, or it can go.",
                            each.place(), kind, each.name()));
    return Stream.of(
            among.apply("constant", spec.constants()),
            among.apply("draw", spec.exogenous()),
            among.apply("value", spec.lets()))
        .flatMap(each -> each);
  }

  /** Tries constant decisions that lie ever further out, and for an average ever longer paths. */
  private static Optional<String> unbounded(Problem problem, Scale units, Engine engine) {
    Node push = knob("push", problem.width());
    // The search for the units may itself have run away along such a slope.
    UnaryOperator<Node> tame =
        value -> clip(value, constant(-LARGEST_UNIT), constant(LARGEST_UNIT));
    Node centre = tame.apply(constant(units.centre()));
    Node proposal = add(centre, mul(push, add(abs(centre), tame.apply(constant(units.spread())))));
    String trend = problem.maximise() ? "the reward can rise" : "the cost can fall";
    try (Workspace workspace = engine.open(List.of())) {
      Controller pushed = ProbeRollouts.noisyDecisions(problem, proposal, Nodes.ZERO);
      ProbeRollouts rollouts =
          new ProbeRollouts(problem, clock -> pushed, List.of(), workspace, Use.CHECK_PATHS.key(0));
      int at = 0;
      for (Decision decision : problem.decisions()) {
        for (double[] direction :
            decision.isCategorical()
                ? List.<double[]>of()
                : directions(at, decision.size(), problem.width())) {
          ToDoubleBiFunction<Double, Integer> meanCost =
              (distance, periods) -> {
                rollouts.knobs.put(
                    push, Arrays.stream(direction).map(each -> each * distance).toArray());
                Trace trace = rollouts.run(periods);
                return trace.total() / trace.periods();
              };
          String way = Arrays.stream(direction).sum() > 0 ? "large" : "low";
          if (keepsFalling(step -> meanCost.applyAsDouble(FAR * Math.pow(10, step), PERIODS))) {
            return Optional.of(
                Text.format(
                    "%s: %s without limit, the more '%s' is made %s. Maybe it lacks a bound, or a"
                        + " term has the wrong sign.",
                    decision.place(), trend, decision.name(), way));
          }
          if (problem.horizon().isAverage()
              && problem.data().isEmpty()
              && keepsFalling(step -> meanCost.applyAsDouble(FAR, PERIODS << (2 * step)))) {
            return Optional.of(
                Text.format(
                    "%s: %s without limit over time, by keeping '%s' %s. Maybe a state can go below"
                        + " zero, or a term has the wrong sign.",
                    decision.place(), trend, decision.name(), way));
          }
        }
        at += decision.width();
      }
    }
    return Optional.empty();
  }

  /** Up and down, for the whole decision and for each of a few elements. */
  private static List<double[]> directions(int from, int size, int width) {
    List<double[]> all = new ArrayList<>();
    int singles = size > 1 && size <= MOST_SINGLE_ELEMENTS ? size : 0;
    for (int element = -1; size > 0 && element < singles; element++) {
      for (int sign : new int[] {1, -1}) {
        double[] direction = new double[width];
        Arrays.fill(
            direction,
            from + Math.max(0, element),
            element < 0 ? from + size : from + element + 1,
            sign);
        all.add(direction);
      }
    }
    return all;
  }

  /** Whether three costs fall, and the second fall is at least about as large as the first. */
  private static boolean keepsFalling(IntToDoubleFunction cost) {
    double first = cost.applyAsDouble(0);
    double second = cost.applyAsDouble(1);
    double fall = first - second;
    return Double.isFinite(fall)
        && fall > 0.05 * Math.abs(first)
        && second - cost.applyAsDouble(2) > 0.9 * fall;
  }
}
