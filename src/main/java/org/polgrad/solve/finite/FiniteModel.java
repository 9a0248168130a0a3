package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Problem;

/** A problem as a finite Markov decision process, whose transitions are worked out on demand. */
final class FiniteModel {
  /** States × decisions × outcomes, before reachability thins them out. */
  private static final double MOST_CASES = 1e10;

  /**
   * A quick solver takes on so many pairs of a state and a decision, at about a microsecond each.
   */
  private static final double MOST_QUICK_PAIRS = 4e6;

  private static final int SAMPLED_PAIRS = 5000;

  final Problem problem;
  final ExactSpec spec;
  final StateSpace space;
  final Effort effort;

  /** Whether the transitions depend on the period. */
  final boolean timed;

  private final Dynamics.Shared shared;
  private final ThreadLocal<Dynamics> dynamics;
  private final ThreadLocal<Actions> actions;

  /** Refuses at once a problem that is too large. */
  FiniteModel(Problem problem, ExactSpec spec, StateSpace space, Effort effort) {
    this.problem = problem;
    this.spec = spec;
    this.space = space;
    this.effort = effort;
    Dynamics.Shared common = new Dynamics.Shared(effort);
    shared = common;
    dynamics = ThreadLocal.withInitial(() -> new Dynamics(problem, space, common));
    actions = ThreadLocal.withInitial(() -> new Actions(problem, spec, space));
    timed = actions.get().readsTime() || Graphs.reads(concat(problem.outputs()), problem.time());
    if (timed && !problem.horizon().isFinite()) {
      throw spec.error(
          "the problem depends on t over an infinite horizon", "Maybe keep the season in a state.");
    }
    double decisions =
        IntStream.of(0, space.points() / 2, space.points() - 1)
            .mapToDouble(code -> actions.get().combinations(space.decode(code), 0))
            .average()
            .orElseThrow();
    double states = (double) space.points() * (timed ? problem.horizon().periods() : 1);
    double outcomes = dynamics.get().outcomes.count();
    boolean tooLarge =
        effort.equals(Effort.FULL)
            ? states * decisions * outcomes > MOST_CASES
            : states * decisions > MOST_QUICK_PAIRS || states * outcomes > effort.outcomes();
    if (tooLarge
        || (double) space.points() * problem.horizon().periods() > 5.0 * StateSpace.MOST_POINTS) {
      throw spec.error(
          Text.format(
              "the model is too large: %,d states, about %,.0f decisions in each and %,.0f"
                  + " outcomes make %.1e cases, and the limit is %.0e",
              space.points(), decisions, outcomes, states * decisions * outcomes, MOST_CASES),
          "Maybe narrow the states' ranges, or the decisions under 'limits'.");
    }
  }

  /**
   * About the outcomes that a solution must work out. The post-decision states are counted by how
   * often random ones coincide.
   */
  double expectedWork() {
    KeyedRandom random = new KeyedRandom(0);
    Map<Point, Integer> met = new HashMap<>();
    double coincidences = 1;
    int drawn = 0;
    for (int i = 0; i < SAMPLED_PAIRS; i++) {
      int code = random.nextInt(space.points());
      int period = timed ? random.nextInt(problem.horizon().periods()) : 0;
      List<double[]> all = decisions(code, period);
      if (!all.isEmpty()) {
        drawn++;
        Point point =
            dynamics
                .get()
                .postDecision(space.decode(code), period, all.get(random.nextInt(all.size())));
        coincidences += met.merge(point, 1, Integer::sum) - 1;
      }
    }
    return drawn
        * (drawn / 2.0)
        / coincidences
        * (dynamics.get().outcomes.count() + Dynamics.OVERHEAD);
  }

  /** Whether a grid or quantiles stand in for something continuous. */
  boolean isApproximate() {
    return space.isGridded()
        || actions.get().isGridded()
        || dynamics.get().outcomes.isApproximate();
  }

  /** The probability per period that is cut from the tails of the draws. */
  double cut() {
    return dynamics.get().outcomes.cut();
  }

  /** The outcomes that have been worked out so far. */
  long work() {
    return shared.work().get();
  }

  Transition start() {
    return dynamics.get().start();
  }

  List<double[]> decisions(int code, int period) {
    return actions.get().of(space.decode(code), period);
  }

  Transition transition(int code, int period, double[] decision) {
    return dynamics.get().of(space.decode(code), period, decision);
  }

  /** A transition for each of the state's decisions. */
  Transition[] row(int code, int period) {
    double[] state = space.decode(code);
    Dynamics own = dynamics.get();
    return decisions(code, period).stream()
        .map(each -> own.of(state, period, each))
        .toArray(Transition[]::new);
  }

  /** The transition of a solver's own decision, which counts as clamped if it lies on a limit. */
  Transition chosen(int code, int period, double[] decision) {
    Transition own = transition(code, period, decision);
    return actions.get().isOnLimit(space.decode(code), period, decision)
        ? new Transition(own.cost(), own.targets(), own.chances(), 1)
        : own;
  }
}
