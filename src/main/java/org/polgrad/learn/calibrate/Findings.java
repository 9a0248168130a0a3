package org.polgrad.learn.calibrate;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.learn.algorithm.EstimatorSpec;
import org.polgrad.learn.algorithm.Jumps;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Problem;

/**
 * What probing a problem found, before there was a policy.
 *
 * @param decisions their units, whose centre is where a new policy starts
 * @param delay the periods before a decision can first do some good
 * @param jumps where a decision reaches the cost through a jump
 * @param multipliers the first price of each requirement, under which the rest was found
 * @param ranged the decisions whose units are those of their feasible range
 */
public record Findings(
    Scale decisions,
    int delay,
    List<Jumps.Jump> jumps,
    double[] multipliers,
    List<Gate> gates,
    List<Decision> ranged) {
  /** The units of a policy's proposal, which ends in the scores of its gates. */
  public Scale unitsOf(PolicyModel model) {
    int more = model.problem().width() - decisions.centre().length;
    return new Scale(
        concat(constant(decisions.centre()), zeros(more)).values().clone(),
        concat(constant(decisions.spread()), fill(Nodes.ONE, more)).values().clone());
  }

  /**
   * The same for a start that lies a share of the way from the middle to the upper bounds; below
   * zero, to the lower.
   */
  public Findings leaning(Problem problem, double share) {
    Node shares =
        concat(
            problem.decisions(),
            each -> fill(constant(ranged.contains(each) ? share : 0), each.width()));
    Scale moved = new Scale(decisions.restore(shares).values(), decisions.spread());
    return new Findings(moved, delay, jumps, multipliers, gates, ranged);
  }

  /**
   * The stated policy with what its config leaves open fitted to the problem: gates at jumps, a
   * squash at poles, and ranks for a budget.
   */
  public PolicyModel fitted(PolicyModel model, EstimatorSpec estimator) {
    PolicyModel shaped = shaped(model, estimator);
    boolean shares = model.problem().decisions().stream().anyMatch(Decision::sharesBudget);
    return shares
            && !model.isFormula()
            && estimator.choose(shaped, jumps).algorithm().comparesChoices()
        ? shaped.with(shaped.spec().ranking(true))
        : shaped;
  }

  private PolicyModel shaped(PolicyModel model, EstimatorSpec estimator) {
    PolicySpec spec = model.spec();
    if (model.isFormula() || estimator.stated() != null) {
      return model;
    }
    if (jumps.isEmpty()
        && spec.feasibility() == PolicySpec.Feasibility.AUTO
        && hasPole(model.problem())) {
      return model.with(spec.with(PolicySpec.Feasibility.SQUASH));
    }

    return gates.isEmpty() || spec.isMonotone() || model.needsDjl()
        ? model
        : model.with(spec.gated(gates));
  }

  /**
   * Whether the cost can be infinite on a bound that moves. A projection lands there, and a squash
   * cannot.
   */
  private static boolean hasPole(Problem problem) {
    List<Node> decisions =
        problem.decisions().stream()
            .filter(
                each ->
                    Stream.of(each.min(), each.max())
                        .anyMatch(bound -> bound != null && !bound.isConstant()))
            .map(Decision::input)
            .toList();
    Set<Node> moved = Graphs.downstream(List.of(problem.cost()), decisions::contains);
    return moved.stream()
        .anyMatch(
            node ->
                switch (node.op()) {
                  case LOG -> true;
                  case DIV -> moved.contains(node.arg(1));
                  case POW -> node.arg(1).isConstant() && node.arg(1).values()[0] < 0;
                  default -> false;
                });
  }
}
