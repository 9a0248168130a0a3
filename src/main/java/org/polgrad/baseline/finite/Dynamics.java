package org.polgrad.baseline.finite;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Arrays;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/** Works out transitions from the graph, outcome by outcome. Not thread-safe. */
final class Dynamics implements StateSpace.Visitor {
  private static final int NEXT_STATE = 2;

  private final Problem problem;
  private final StateSpace space;
  private final Node outputs;
  final Outcomes outcomes;

  /** The chances of the transition being built: by code, and the codes that have any. */
  private final double[] chances;

  private int[] touched = new int[64];
  private int count;
  private double cost;
  private double clamped;

  Dynamics(Problem problem, StateSpace space) {
    this.problem = problem;
    this.space = space;
    this.outputs = concat(problem.outputs());
    this.outcomes = new Outcomes(outputs);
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

  Transition of(double[] state, int period, double[] decision) {
    Inputs.state(problem, state, period, outcomes::set);
    Inputs.decision(problem, decision, outcomes::set);
    Transition transition = collect(outcomes, outputs);
    if (!Double.isFinite(transition.cost())) {
      String where = problem.describe(state) + " under the decision " + Text.numbers(decision);
      throw problem.place().error("the cost is not finite" + where, "Maybe narrow a range.");
    }
    return transition;
  }

  private Transition collect(Outcomes source, Node root) {
    count = 0;
    cost = 0;
    clamped = 0;
    double[] values = source.get(root);
    source.forEach(
        chance -> {
          cost += chance * values[0];
          if (values[1] == 0 && space.spread(values, NEXT_STATE, chance, this)) {
            clamped += chance;
          }
        });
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
