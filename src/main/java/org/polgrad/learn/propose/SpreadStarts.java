package org.polgrad.learn.propose;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;

/**
 * Training on paths that start all over the state space, so that it meets states that no early
 * policy would come to.
 */
record SpreadStarts() implements Proposer {
  /** A smooth problem with a longer horizon than twice this is cut into such windows. */
  private static final int WINDOW = 64;

  /** An element with no stated range starts at one of so many quantiles of its values on paths. */
  private static final int QUANTILES = 64;

  /**
   * Where time plays no part, paths last about 50 periods, so that most of them are near a start.
   */
  private static final double DISCOUNT = 0.98;

  private static final int PATHS = 32;
  private static final int MOST_PERIODS = 1000;

  @Override
  public Stage stage() {
    return Stage.RIVAL;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    Problem problem = traits.problem();
    TrainingSpec spec = traits.spec();
    boolean fits =
        traits.isSmooth()
            ? problem.horizon().periodsThatMatter(0.1) > 2 * WINDOW && !spec.states("window")
            : !problem.horizon().isFinite() && hasRanges(problem);
    if (!fits
        || !traits.variesNetwork()
        || !traits.readsWholeState()
        || !problem.objective().risk().isAdditive()
        || problem.states().isEmpty()) {
      return List.of();
    }
    Recipe own =
        traits.isSmooth()
            ? traits.own().with(spec.with(spec.paths().with(spec.paths().batch(), WINDOW, 1)))
            : traits.own();
    Function<FrozenPolicy, Problem> spread =
        policy ->
            of(
                problem,
                Freezer.thaw(policy, problem),
                traits.engine(),
                Use.PROBES.key(spec.seed()));
    return List.of(
        traits.trained(
            "spread starts",
            () -> own.on(soFar.trainee().map(Standings.Row::policy).map(spread).orElse(problem))));
  }

  private static boolean hasRanges(Problem problem) {
    return problem.states().stream().allMatch(SpreadStarts::hasRange);
  }

  private static boolean hasRange(State state) {
    return state.min() != null
        && state.max() != null
        && finite(sub(state.max(), state.min())).isAll(1);
  }

  /**
   * Each element starts anywhere in its range or, with none, at a value that it takes under the
   * given decisions. Elements are drawn apart, which gives new states from familiar values.
   */
  private static Problem of(Problem problem, Controller decisions, Engine engine, long key) {
    int periods = Math.min(MOST_PERIODS, problem.horizon().periodsThatMatter(0.01));
    List<Node> inputs = problem.states().stream().map(State::input).toList();
    RecordedPaths paths =
        new RecordedPaths(
            new ClosedLoop(problem, decisions, false),
            Nodes.ZERO,
            inputs,
            PATHS,
            periods,
            key,
            engine);
    List<State> states = new ArrayList<>();
    for (State state : problem.states()) {
      Node share = noise(new Uniform(), state.size(), "spread start of " + state.name());
      states.add(
          state.moving(
              hasRange(state) ? inRange(state, share) : asOnPaths(state, share, paths),
              state.next()));
    }
    Problem spread = problem.with(states, problem.cost());
    boolean timeless =
        problem.terminal().isAll(0)
            && !Graphs.reads(
                concat(concat(problem.outputs()), problem.violation()), problem.time());
    return timeless && !hasRanges(problem)
        ? spread.endless(Math.min(problem.horizon().discount(), DISCOUNT))
        : spread;
  }

  private static Node inRange(State state, Node share) {
    Node min = requireNonNull(state.min());
    Node max = requireNonNull(state.max());
    return state.integer()
        ? min(max, floor(add(min, mul(share, add(sub(max, min), Nodes.ONE)))))
        : add(min, mul(share, sub(max, min)));
  }

  private static Node asOnPaths(State state, Node share, RecordedPaths paths) {
    List<Node> elements = new ArrayList<>();
    for (int i = 0; i < state.size(); i++) {
      double[] sorted = Arrays.stream(paths.column(state.input(), i)).sorted().toArray();
      Node quantiles =
          pick(constant(sorted), QUANTILES, k -> (int) ((k + 0.5) * sorted.length / QUANTILES));
      elements.add(gather(quantiles, floor(mul(slice(share, i, 1), QUANTILES))));
    }
    return concat(elements);
  }
}
