package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Variables;

/** Lists the feasible decisions of a state. Not thread-safe. */
final class Actions {
  private static final double FEASIBLE = 1e-9;
  static final int MOST_PER_STATE = 200_000;

  private final Problem problem;
  private final Node lows;
  private final Node highs;
  private final Node violation;
  private final Interpreter ranges;
  private final Interpreter limits;
  private final Interpreter feasibility;

  /** For each element, the number of grid points; 0 if it takes whole numbers. */
  private final int[] points;

  private final Node pressed;

  Actions(Problem problem, ExactSpec spec, StateSpace space) {
    this.problem = problem;
    List<String> names = problem.decisions().stream().map(Decision::name).toList();
    for (ExactSpec.Range limit : spec.limits()) {
      if (!names.contains(limit.name())) {
        throw limit.error(
            "'" + limit.name() + "' is not a decision", Text.suggest(limit.name(), names));
      }
    }
    List<Node> low = new ArrayList<>();
    List<Node> high = new ArrayList<>();
    IntStream.Builder counts = IntStream.builder();
    for (Decision decision : problem.decisions()) {
      ExactSpec.Range limit =
          spec.limits().stream()
              .filter(each -> each.name().equals(decision.name()))
              .findFirst()
              .orElse(new ExactSpec.Range("", spec.place(), null, null, 0));
      Choices choices = decision.choices();
      if (choices == null && !decision.integer() && limit.points() == 0) {
        throw decision.error(
            "an exact solver needs finitely many values for '" + decision.name() + "'",
            "Maybe give it 'integer: true', or give the baseline 'limits' with 'points' for"
                + " it.");
      }
      Node least =
          choices != null
              ? Nodes.ZERO
              : end(decision, decision.min(), limit.min(), Op.MAX, -space.longestAxis());
      low.add(fill(least, decision.size()));
      high.add(
          fill(
              choices != null
                  ? constant(choices.count() - 1)
                  : end(decision, decision.max(), limit.max(), Op.MIN, space.longestAxis()),
              decision.size()));
      for (int i = 0; i < decision.size(); i++) {
        counts.add(choices != null || decision.integer() ? 0 : limit.points());
      }
    }
    lows = concat(low);
    highs = concat(high);
    points = counts.build().toArray();
    boolean boxed =
        problem.feasible().constraints().isEmpty()
            && problem.decisions().stream()
                .noneMatch(each -> each.choices() != null && each.choices().isLimited());
    violation = boxed ? Nodes.ZERO : problem.violation();
    List<Node> touches = new ArrayList<>();
    for (int i = 0; i < low.size(); i++) {
      Decision decision = problem.decisions().get(i);
      if (decision.isCategorical()) {
        continue;
      }
      Node step = constant(decision.integer() ? 1 : FEASIBLE);
      for (Node beyond : List.of(add(decision.input(), step), sub(decision.input(), step))) {
        touches.add(
            mul(
                equal(decision.clip(beyond), beyond),
                not(equal(clip(beyond, low.get(i), high.get(i)), beyond))));
      }
    }
    pressed = sum(concat(touches));
    limits = new Interpreter(List.of(pressed));
    ranges = new Interpreter(List.of(lows, highs));
    feasibility = new Interpreter(List.of(violation));
  }

  private Node end(
      Decision decision,
      @Nullable Node bound,
      @Nullable Expression stated,
      Op tighter,
      int otherwise) {
    Value value = stated == null ? null : problem.observable(stated, Map.of());
    Node limit =
        stated == null || value == null
            ? null
            : Variables.fit(value, stated.source(), decision.name(), decision.value());

    if (limit != null) {
      return bound == null ? limit : map(tighter, bound, limit);
    }
    if (bound != null) {
      return bound;
    }
    // With no bound at all, the search goes as far as the longest range of a state.
    if (otherwise == 0) {
      throw decision.error(
          "an exact solver needs a 'min' and a 'max' for '" + decision.name() + "'",
          "Maybe add them here, or under the baseline's 'limits'.");
    }

    return constant(otherwise);
  }

  /** Whether a decision lies on a limit of the search, short of the problem's own bound. */
  boolean isOnLimit(double[] state, int period, double[] decision) {
    Inputs.state(problem, state, period, limits::set);
    Inputs.decision(problem, decision, limits::set);
    limits.run();
    return limits.get(pressed)[0] > 0;
  }

  boolean isGridded() {
    return Arrays.stream(points).anyMatch(count -> count > 0);
  }

  boolean readsTime() {
    return Graphs.reads(concat(lows, highs, violation), problem.time());
  }

  /** The number of combinations to try in a state. */
  double combinations(double[] state, int period) {
    return combinations(options(state, period));
  }

  private static double combinations(double[][] options) {
    return Arrays.stream(options).mapToDouble(values -> values.length).reduce(1, (a, b) -> a * b);
  }

  List<double[]> of(double[] state, int period) {
    double[][] options = options(state, period);
    double count = combinations(options);
    if (count > MOST_PER_STATE) {
      throw problem.error(
          Text.format(
              "there are %,.0f decisions to try in one state, and the limit is %,d",
              count, MOST_PER_STATE),
          "Maybe narrow them under the baseline's 'limits'.");
    }
    Inputs.state(problem, state, period, feasibility::set);
    List<double[]> actions = new ArrayList<>();
    for (int number = 0; number < count; number++) {
      double[] action = new double[options.length];
      for (int i = options.length - 1, rest = number; i >= 0; rest /= options[i--].length) {
        action[i] = options[i][rest % options[i].length];
      }
      if (!violation.isConstant()) {
        Inputs.decision(problem, action, feasibility::set);
        feasibility.run();
      }
      if (feasibility.get(violation)[0] <= FEASIBLE) {
        actions.add(action);
      }
    }
    if (actions.isEmpty()) {
      throw problem.error(
          "no decision is feasible" + problem.describe(state),
          "Maybe loosen a bound, a constraint, or the baseline's 'limits'.");
    }
    return actions;
  }

  private double[][] options(double[] state, int period) {
    Inputs.state(problem, state, period, ranges::set);
    ranges.run();
    double[][] options = new double[points.length][];
    for (int i = 0; i < points.length; i++) {
      double low = points[i] == 0 ? Math.ceil(ranges.get(lows)[i] - FEASIBLE) : ranges.get(lows)[i];
      double width = ranges.get(highs)[i] - low;
      double step = points[i] == 0 ? 1 : width / (points[i] - 1);
      int count =
          points[i] > 0
              ? points[i]
              : (int) Math.min(MOST_PER_STATE + 1, Math.floor(width + FEASIBLE) + 1);
      options[i] =
          IntStream.range(0, width < -FEASIBLE ? 0 : count)
              .mapToDouble(k -> low + k * step)
              .toArray();
    }
    return options;
  }
}
