package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/** Works out transitions from the graph, outcome by outcome. Not thread-safe. */
final class Dynamics implements StateSpace.Visitor {
  /** Transitions are kept for reuse until so many outcomes are worked out: about 300 MB. */
  static final long MOST_KEPT = 25_000_000;

  /** What keeping a transition costs, counted in outcomes. */
  static final int OVERHEAD = 12;

  private static final int NEXT_STATE = 2;

  /** What the threads of one solver share: the transitions from each post-decision state. */
  record Shared(Map<Point, Transition> known, AtomicLong work, Effort effort) {
    Shared(Effort effort) {
      this(new ConcurrentHashMap<>(), new AtomicLong(), effort);
    }
  }

  private final Problem problem;
  private final StateSpace space;
  private final Shared shared;
  private final PostDecision step;
  private final Interpreter settled;
  final Outcomes outcomes;

  /** The chances of the transition being built: by code, and the codes that have any. */
  private final double[] chances;

  private int[] touched = new int[64];
  private int count;
  private long runs;
  private double cost;
  private double clamped;

  Dynamics(Problem problem, StateSpace space, Shared shared) {
    this.problem = problem;
    this.space = space;
    this.shared = shared;
    this.step = PostDecision.of(problem);
    this.settled = new Interpreter(List.of(step.sureCost(), step.state()));
    this.outcomes = new Outcomes(step.outputs());
    this.chances = new double[space.points()];
  }

  /** Where paths start. */
  Transition start() {
    Node initial =
        concat(
            Stream.concat(
                    Stream.of(zeros(NEXT_STATE)), problem.states().stream().map(State::initial))
                .toList());
    return collect(new Outcomes(initial), initial);
  }

  /**
   * What a state and a decision come to before the draws. Pairs that agree on it share their
   * transition.
   */
  Point postDecision(double[] state, int period, double[] decision) {
    Inputs.state(problem, state, period, settled::set);
    Inputs.decision(problem, decision, settled::set);
    settled.run();
    return new Point(settled.get(step.state()).clone());
  }

  Transition of(double[] state, int period, double[] decision) {
    Function<Point, Transition> fresh =
        absent -> {
          Inputs.state(problem, state, period, outcomes::set);
          Inputs.decision(problem, decision, outcomes::set);
          return collect(outcomes, step.outputs());
        };
    Point key = postDecision(state, period, decision);
    Transition drawn = shared.known().get(key);
    if (drawn == null) {
      drawn =
          shared.work().get() < MOST_KEPT
              ? shared.known().computeIfAbsent(key, fresh)
              : fresh.apply(key);
    }
    Transition transition =
        new Transition(
            drawn.cost() + settled.get(step.sureCost())[0],
            drawn.targets(),
            drawn.chances(),
            drawn.clamped());
    if (!Double.isFinite(transition.cost())) {
      String where = problem.describe(state) + " under the decision " + Text.numbers(decision);
      throw problem.error("the cost is not finite" + where, "Maybe narrow a range.");
    }
    return transition;
  }

  private Transition collect(Outcomes source, Node root) {
    count = 0;
    cost = 0;
    clamped = 0;
    runs = OVERHEAD;
    double[] values = source.get(root);
    source.forEach(
        chance -> {
          runs++;
          cost += chance * values[0];
          if (values[1] == 0 && space.spread(values, NEXT_STATE, chance, this)) {
            clamped += chance;
          }
        });
    if (shared.work().addAndGet(runs) > shared.effort().outcomes()) {
      throw problem.error("the model has too many outcomes", "");
    }
    int[] targets = Arrays.copyOf(touched, count);
    double[] shares = new double[count];
    for (int i = 0; i < count; i++) {
      shares[i] = chances[targets[i]];
      chances[targets[i]] = 0;
    }
    return new Transition(cost, targets, shares, clamped);
  }

  @Override
  public void visit(int code, double share) {
    if (share <= 0) {
      return;
    }
    if (chances[code] == 0) {
      touched = count == touched.length ? Arrays.copyOf(touched, 2 * count) : touched;
      touched[count++] = code;
    }
    chances[code] += share;
  }
}
