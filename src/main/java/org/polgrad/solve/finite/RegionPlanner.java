package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.ceil;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.BadInputException;
import org.polgrad.engine.Engine;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.DecisionList;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;

/**
 * Dynamic programming on a box of whole numbers around the states and decisions that a policy's
 * paths meet. If the solution's own paths come near an edge, it is solved again around those.
 */
public record RegionPlanner(Problem problem, Engine engine, long seed) {
  private static final int ROUNDS = 3;

  /** The path-periods that show a policy's range, and the most periods of a path. */
  private static final int STEPS = 200_000;

  private static final int MOST_PERIODS = 3000;

  /** The box reaches this share of a range beyond it, and at least so many steps. */
  private static final double MARGIN = 0.4;

  private static final int LEAST_MARGIN = 4;

  /** The shares of the values that may be left out of a box at each end, in the order of trying. */
  private static final double[] TRIMS = {0, 1e-4, 0.003, 0.03};

  /** The share of the margin that is taken if the whole makes the model too large. */
  private static final double TIGHT = 0.3;

  /** A stated range of up to this many steps is taken whole, visited or not. */
  private static final int SHORT_RANGE = 32;

  /** A larger table would make a policy's file several megabytes long. */
  private static final int MOST_ENTRIES = 400_000;

  /** The least and the greatest value of each element of the state, and then of the decisions. */
  private record Box(double[] low, double[] high) {
    /** Of each element's sorted values, less a share at either end. */
    static Box of(double[][] sorted, double trim) {
      DoubleFunction<double[]> at =
          level ->
              Stream.of(sorted)
                  .mapToDouble(each -> each[(int) Math.rint(level * (each.length - 1))])
                  .toArray();
      return new Box(at.apply(trim), at.apply(1 - trim));
    }

    boolean holds(Box other) {
      return IntStream.range(0, low.length)
          .allMatch(i -> low[i] <= other.low[i] && other.high[i] <= high[i]);
    }
  }

  /**
   * What it found.
   *
   * @param contained whether its paths keep clear of the region's edges, so that a larger region
   *     has nothing to add
   */
  public record Solution(DecisionList list, boolean contained) {}

  /** Empty if the states that the policy visits are not finite, or too many. */
  public Optional<Solution> around(Controller decisions) {
    double[][] values = ExactSolver.hasOutcomes(problem) ? visited(decisions) : null;
    Solution found = null;
    try {
      for (int round = 0;
          round < ROUNDS && values != null && (found == null || !found.contained());
          round++) {

        Box seen = fitting(values);
        double share = fits(widened(seen, 1)) ? 1 : TIGHT;
        FiniteModel model = modelOn(widened(seen, share));
        if (model.expectedWork() > model.effort.outcomes()) {
          break;
        }
        Plan plan = Plan.optimal(model);
        // Decisions near an edge profit from the cut there, so those further in stand for them.
        Box inner = widened(seen, share / 2);
        int size = problem.state().size();
        Node inside =
            clip(problem.state(), part(inner.low(), 0, size), part(inner.high(), 0, size));
        DecisionList list = DecisionTable.list(problem, model.space, plan.table(), inside);
        values = visited(list.acting(problem));
        boolean converged = plan.error() <= 1e3 * model.effort.tolerance() * Math.abs(plan.cost());
        found = new Solution(list, values != null && inner.holds(Box.of(values, TRIMS[1])));
        values = converged || round == 0 ? values : null;
      }
      return Optional.ofNullable(found);
    } catch (BadInputException notFinite) {

      return Optional.ofNullable(found);
    }
  }

  /** A poor policy strays far, so its rarest values are left out if that makes the model fit. */
  private Box fitting(double[][] values) {
    Box box = Box.of(values, 0);
    for (int i = 1; i < TRIMS.length && !fits(widened(box, TIGHT)); i++) {
      box = Box.of(values, TRIMS[i]);
    }
    return box;
  }

  /** Each element's values on paths, sorted; null if one is not a whole number. */
  private double @Nullable [][] visited(Controller decisions) {
    Node all = concat(problem.state(), problem.decision());
    Node next = problem.nextState();
    int periods = Math.min(MOST_PERIODS, problem.horizon().periodsThatMatter(0.01));
    // More elements than this make too many points even if each has two values.
    if (all.size() > Math.log(MOST_ENTRIES) / Math.log(2)) {
      return null;
    }
    RecordedPaths paths =
        new RecordedPaths(
            new ClosedLoop(problem, decisions, false),
            Nodes.ZERO,
            List.of(all, next),
            Math.max(1, STEPS / periods),
            periods,
            Use.PLANNED_REGION.key(seed),
            engine);
    double[][] sorted = new double[all.size()][];
    for (int i = 0; i < all.size(); i++) {
      double[] values =
          DoubleStream.concat(
                  Arrays.stream(paths.column(all, i)),
                  i < next.size() ? Arrays.stream(paths.column(next, i)) : DoubleStream.empty())
              .toArray();
      if (Arrays.stream(values).anyMatch(value -> value != Math.rint(value))) {
        return null;
      }
      Arrays.sort(values);
      sorted[i] = values;
    }
    return sorted;
  }

  /**
   * With a share of the margin. A state that never fell below zero is taken to be a count; if it is
   * not, the solution's paths show that.
   */
  private Box widened(Box seen, double share) {
    Box stated = stated();
    Box box = new Box(seen.low().clone(), seen.high().clone());
    for (int i = 0; i < box.low().length; i++) {
      double width = seen.high()[i] - seen.low()[i];
      double margin =
          stated.high()[i] - stated.low()[i] <= SHORT_RANGE
              ? SHORT_RANGE
              : Math.ceil(share * Math.max(LEAST_MARGIN, MARGIN * width));
      boolean count =
          i < problem.state().size() && seen.low()[i] >= 0 && !Double.isFinite(stated.low()[i]);
      box.low()[i] =
          Math.min(seen.low()[i], Math.max(count ? 0 : stated.low()[i], seen.low()[i] - margin));
      box.high()[i] = Math.max(seen.high()[i], Math.min(stated.high()[i], seen.high()[i] + margin));
    }
    return box;
  }

  /** The ranges and constant bounds that the config states; infinite where it has none. */
  private Box stated() {
    List<Node> low = new ArrayList<>();
    List<Node> high = new ArrayList<>();
    for (State state : problem.states()) {
      low.add(
          fill(
              Objects.requireNonNullElse(state.min(), constant(Double.NEGATIVE_INFINITY)),
              state.size()));
      high.add(
          fill(
              Objects.requireNonNullElse(state.max(), constant(Double.POSITIVE_INFINITY)),
              state.size()));
    }
    for (Decision each : problem.decisions()) {
      Choices choices = each.choices();
      low.add(choices == null ? constant(each.fixedMin()) : zeros(each.size()));
      high.add(
          choices == null
              ? constant(each.fixedMax())
              : fill(constant(choices.count() - 1), each.size()));
    }
    return new Box(ceil(concat(low)).values(), floor(concat(high)).values());
  }

  private boolean fits(Box box) {
    try {
      modelOn(box);
      return true;
    } catch (BadInputException tooLarge) {
      return false;
    }
  }

  private FiniteModel modelOn(Box box) {
    List<State> states = new ArrayList<>();
    int at = 0;
    for (State state : problem.states()) {
      states.add(
          state.counting(part(box.low(), at, state.size()), part(box.high(), at, state.size())));
      at += state.size();
    }
    List<ExactSpec.Range> limits = new ArrayList<>();
    for (Decision each : problem.decisions()) {
      limits.add(
          new ExactSpec.Range(
              each.name(),
              each.place(),
              listed(box.low(), at, each.size()),
              listed(box.high(), at, each.size()),
              0));
      at += each.size();
    }
    Problem boxed = problem.with(states, problem.cost());
    ExactSpec spec = new ExactSpec(problem.place(), List.of(), limits, true);
    StateSpace space = new StateSpace(boxed, spec);
    if ((double) space.points()
            * Math.max(1, problem.horizon().periods())
            * problem.decision().size()
        > MOST_ENTRIES) {
      throw problem.error("the table would be too large", "");
    }
    return new FiniteModel(boxed, spec, space, Effort.QUICK);
  }

  private static Node part(double[] values, int from, int size) {
    return slice(constant(values), from, size);
  }

  private Expression listed(double[] values, int from, int size) {
    List<Syntax> numbers =
        Arrays.stream(values, from, from + size).<Syntax>mapToObj(Syntax.Literal::new).toList();
    return new Expression(new Syntax.Vector(numbers), new Source(problem.place(), "a range"));
  }
}
