package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.ArrayList;
import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/**
 * Decisions that are listed for some states.
 *
 * @param covers not zero in those states
 * @param decisions numbers, and the indices of choices
 */
public record DecisionList(Node covers, Node decisions) {
  /** A choice whose score leads by this much is as good as certain when choices are drawn. */
  private static final double LEAD = 30;

  /** The decisions as a policy proposes them. */
  public List<Node> proposals(List<Decision> all) {
    List<Node> proposals = new ArrayList<>();
    int at = 0;
    for (Decision decision : all) {
      Node own = slice(decisions, at, decision.size());
      proposals.add(decision.choices() == null ? own : mul(decision.choices().indicate(own), LEAD));
      at += decision.size();
    }
    return proposals;
  }

  /** The nearest feasible decisions. */
  public Controller acting(Problem problem) {
    return Boltzmann.choose(
        problem, problem.feasible().settle(proposals(problem.decisions())), decision -> Nodes.ZERO);
  }
}
