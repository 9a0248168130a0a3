package org.polgrad.simulate.step;

import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.model.policy.Boltzmann;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/** Turns one vector with every element of the decisions, a choice as its index, into a policy. */
final class Actions {
  private Actions() {}

  static Controller asGiven(Problem problem, Node all) {
    List<Node> pieces = new ArrayList<>();
    int at = 0;
    for (Decision decision : problem.decisions()) {
      pieces.add(slice(all, at, decision.size()));
      at += decision.size();
    }
    return Controller.of(pieces);
  }

  /** Takes the last bits of rounding out of whole numbers. */
  static Controller rounded(Problem problem, Node all) {
    List<Node> given = asGiven(problem, all).decisions();
    return Controller.of(
        IntStream.range(0, given.size())
            .mapToObj(
                i -> problem.decisions().get(i).integer() ? round(given.get(i)) : given.get(i))
            .toList());
  }

  /** Numbers go to a feasible point, and a choice that is ruled out to the first that is not. */
  static Controller madeFeasible(Problem problem, Node all) {
    List<Node> given = asGiven(problem, all).decisions();
    List<Node> proposals = new ArrayList<>(problem.feasibleNear(given));
    for (int i = 0; i < proposals.size(); i++) {
      Choices choices = problem.decisions().get(i).choices();
      if (choices != null) {
        proposals.set(i, choices.indicate(given.get(i)));
      }
    }
    return Boltzmann.choose(problem, proposals, decision -> Nodes.ZERO);
  }
}
