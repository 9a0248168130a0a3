package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/** A box of whole numbers and grid points. Each point has a code, in mixed radix. */
final class StateSpace {
  static final long MOST_POINTS = 20_000_000;
  private static final int MOST_GRIDDED = 3;

  /** A value this close to a point, in steps, is on it. */
  private static final double ON_POINT = 1e-9;

  private record Axis(
      String name, Place place, double low, double step, int points, boolean gridded) {}

  /** Receives a point and its share of a state. */
  interface Visitor {
    void visit(int code, double share);
  }

  private final Axis[] axes;
  private final int points;

  /** For each axis, whether a next state has lain below it, and whether above it. */
  private final boolean[] passed;

  private StateSpace(Axis[] axes, Place place) {
    this.axes = axes;
    passed = new boolean[2 * axes.length];
    if (Arrays.stream(axes).filter(Axis::gridded).count() > MOST_GRIDDED) {
      throw place.error(
          "more than " + MOST_GRIDDED + " state elements are on a grid",
          "Maybe use a 'formula' baseline.");
    }
    double count = Arrays.stream(axes).mapToDouble(Axis::points).reduce(1, (a, b) -> a * b);
    if (count > MOST_POINTS) {
      throw place.error(
          Text.format("the state space has %,.0f states, and the limit is %,d", count, MOST_POINTS),
          "Maybe narrow the states' 'min' and 'max'.");
    }
    points = (int) count;
  }

  StateSpace(Problem problem, ExactSpec spec) {
    this(axes(problem, spec), spec.place());
  }

  private static Axis[] axes(Problem problem, ExactSpec spec) {
    List<String> names = problem.states().stream().map(State::name).toList();
    for (ExactSpec.Range grid : spec.grids()) {
      if (!names.contains(grid.name())) {
        throw grid.error("'" + grid.name() + "' is not a state", Text.suggest(grid.name(), names));
      }
    }
    List<Axis> axes = new ArrayList<>();
    for (State state : problem.states()) {
      boolean listed =
          state.draw() != null
              && spec.grids().stream().noneMatch(grid -> grid.name().equals(state.name()));
      for (int i = 0; i < state.size(); i++) {
        axes.add(
            listed
                ? observedAxis(
                    problem, state, i, new StateSpace(axes.toArray(Axis[]::new), spec.place()))
                : axis(problem, state, i, spec));
      }
    }
    return axes.toArray(Axis[]::new);
  }

  private static Axis observedAxis(Problem problem, State state, int element, StateSpace earlier) {
    Support values = Support.of(problem, state, element, earlier);
    return new Axis(
        state.name(), state.place(), values.low(), values.step(), values.points(), !values.exact());
  }

  private static Axis axis(Problem problem, State state, int element, ExactSpec spec) {
    ExactSpec.Range grid =
        spec.grids().stream()
            .filter(each -> each.name().equals(state.name()))
            .findFirst()
            .orElse(null);
    double low = end(problem, grid == null ? null : grid.min(), state.min(), element);
    double high = end(problem, grid == null ? null : grid.max(), state.max(), element);
    if (!(low <= high)
        || !Double.isFinite(high - low)
        || (grid == null && (!state.integer() || Math.ceil(low) > high))) {
      throw state.error(
          "an exact solver needs a finite range for '" + state.name() + "'",
          "Maybe give it 'integer: true', a 'min' and a 'max', or give the baseline a 'grid'"
              + " for it.");
    }
    if (grid != null) {
      double step = low == high ? 1 : (high - low) / (grid.points() - 1);
      return new Axis(state.name(), state.place(), low, step, grid.points(), true);
    }
    int points = (int) Math.min(Integer.MAX_VALUE, Math.floor(high) - Math.ceil(low) + 1);
    return new Axis(state.name(), state.place(), Math.ceil(low), 1, points, false);
  }

  private static double end(
      Problem problem, @Nullable Expression stated, @Nullable Node declared, int element) {
    if (stated != null) {
      return Compiler.compile(stated, problem.scope())
          .number(stated.source(), "an end of the grid");
    }
    return declared == null ? Double.NaN : declared.values()[element];
  }

  int points() {
    return points;
  }

  boolean isGridded() {
    return Arrays.stream(axes).anyMatch(Axis::gridded);
  }

  /** The length of the longest whole-numbered axis. */
  int longestAxis() {
    return Arrays.stream(axes)
        .filter(axis -> !axis.gridded())
        .mapToInt(axis -> axis.points() - 1)
        .max()
        .orElse(0);
  }

  /** The code of the nearest point, in the graph. */
  Node code(Node state) {
    Node code = Nodes.ZERO;
    for (int i = 0; i < axes.length; i++) {
      Node steps = round(mul(sub(slice(state, i, 1), constant(axes[i].low())), 1 / axes[i].step()));
      Node inside = clip(steps, Nodes.ZERO, constant(axes[i].points() - 1));
      code = add(mul(code, axes[i].points()), inside);
    }
    return code;
  }

  int nearest(double[] state) {
    return (int) code(constant(state)).values()[0];
  }

  double[] decode(int code) {
    double[] state = new double[axes.length];
    int rest = code;
    for (int i = axes.length - 1; i >= 0; rest /= axes[i--].points()) {
      state[i] = axes[i].low() + rest % axes[i].points() * axes[i].step();
    }
    return state;
  }

  /**
   * Shares a state out among the points around it, linearly along grids.
   *
   * @return whether it lay outside the box, and was moved onto it
   */
  boolean spread(double[] values, int from, double share, Visitor visitor) {
    return spread(values, from, 0, 0, share, visitor);
  }

  private boolean spread(
      double[] values, int from, int first, int prefix, double share, Visitor visitor) {
    boolean clamped = false;
    int code = prefix;
    double weight = share;
    for (int i = first; i < axes.length; i++) {
      Axis axis = axes[i];
      double position = (values[from + i] - axis.low()) / axis.step();
      double inside = Math.max(0, Math.min(axis.points() - 1, position));
      if (Math.abs(inside - position) > ON_POINT) {
        clamped = true;
        passed[2 * i + (position < 0 ? 0 : 1)] = true;
      }
      int below = (int) (inside + ON_POINT);
      if (!(inside - below <= ON_POINT)) {
        if (!axis.gridded() || Double.isNaN(inside)) {
          throw axis.place()
              .error(
                  Text.format(
                      "'%s' takes the value %s, which is not a whole number",
                      axis.name(), Text.number(values[from + i])),
                  "Maybe drop 'integer', and give the baseline a 'grid' for it.");
        }
        int above = code * axis.points() + below + 1;
        clamped |= spread(values, from, i + 1, above, weight * (inside - below), visitor);

        weight *= 1 - (inside - below);
      }
      code = code * axis.points() + below;
    }
    visitor.visit(code, weight);
    return clamped;
  }

  /** The ends that a next state has passed so far, by their keys in the config. */
  List<String> passedEnds() {
    return IntStream.range(0, passed.length)
        .filter(end -> passed[end])
        .mapToObj(end -> axes[end / 2].name() + (end % 2 == 0 ? ".min" : ".max"))
        .distinct()
        .toList();
  }

  boolean isOnPassedEnd(int code) {
    int rest = code;
    for (int i = axes.length - 1; i >= 0; rest /= axes[i--].points()) {
      int position = rest % axes[i].points();
      if ((passed[2 * i] && position == 0)
          || (passed[2 * i + 1] && position == axes[i].points() - 1)) {
        return true;
      }
    }
    return false;
  }

  /** The space with its passed ends moved out, so that it has about twice the points. */
  StateSpace widened() {
    long ends = IntStream.range(0, passed.length).filter(end -> passed[end]).count();
    Axis[] wider = axes.clone();
    for (int i = 0; i < axes.length; i++) {
      Axis axis = axes[i];
      int more = (int) Math.ceil((double) axis.points() / ends);
      int below = passed[2 * i] ? more : 0;
      int all = below + axis.points() + (passed[2 * i + 1] ? more : 0);
      wider[i] =
          new Axis(
              axis.name(),
              axis.place(),
              axis.low() - below * axis.step(),
              axis.step(),
              all,
              axis.gridded());
    }
    return new StateSpace(wider, axes[0].place());
  }
}
