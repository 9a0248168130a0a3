package org.polgrad.model.policy;

import java.util.ArrayList;
import java.util.List;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * A policy in its problem's own terms, ready to run.
 *
 * @param decisions a value for each of the problem's decisions; for a categorical one, the choice
 * @param memory what the policy itself carries from period to period
 */
public record Controller(List<Node> decisions, List<State> memory) {
  public static Controller of(List<Node> decisions) {
    return new Controller(decisions, List.of());
  }

  /** The same memory under other decisions. */
  public Controller deciding(List<Node> others) {
    return new Controller(others, memory);
  }

  /** All that it computes. */
  public List<Node> roots() {
    List<Node> roots = new ArrayList<>(decisions);
    memory.forEach(state -> roots.addAll(List.of(state.initial(), state.next())));
    return roots;
  }

  /** All that one period of a problem computes, under any of some policies. */
  public static List<Node> rootsWith(Problem problem, List<Controller> policies) {
    List<Node> roots = new ArrayList<>(problem.outputs());
    roots.addAll(List.of(problem.violation(), problem.objective().terms()));
    policies.forEach(policy -> roots.addAll(policy.roots()));
    return roots;
  }

  public boolean uses(Op op) {
    return !Graphs.find(op, roots()).isEmpty();
  }

  public boolean reads(Node leaf) {
    return Graphs.order(roots()).contains(leaf);
  }

  /** One that has no memory, as a function of the state and the period. Not thread-safe. */
  public Inputs.Rule rule(Problem problem) {
    return Inputs.rule(problem, decisions);
  }
}
