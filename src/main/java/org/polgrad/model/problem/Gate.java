package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Rewriter;

/**
 * A choice, for each element of a numeric decision, between one value at which the cost jumps and a
 * free amount. A gradient cannot see a fee for moving at all, but a choice can weigh it.
 *
 * @param value where the decision stays; it may read the state
 * @param choice the categorical decision that stands for the gate in training
 */
public record Gate(Decision decision, Node value, Decision choice) {
  public static Gate of(Decision decision, Node value) {
    int size = decision.size();
    String name = decision.name() + " moves";
    Node allowed =
        concat(
            fill(equal(decision.settle(decision.clip(value)), value), size), fill(Nodes.ONE, size));
    Choices options = new Choices(List.of("stay", "move"), allowed, zeros(2 * size), null);
    return new Gate(
        decision,
        fill(value, size),
        new Decision(
            name,
            decision.place(),
            decision.value().with(input(name, size)),
            null,
            null,
            false,
            options));
  }

  /** The decision that an amount and a choice make. */
  public Node decided(Node amount, Node moves) {
    return where(moves, amount, value);
  }

  /** The problem with the choice as a last decision. One that has it already stays as it is. */
  public Problem addTo(Problem problem) {
    if (problem.decisions().contains(choice)) {
      return problem;
    }
    Rewriter gated =
        Rewriter.replacing(Map.of(decision.input(), decided(decision.input(), choice.input())));
    return problem.map(gated).alsoDeciding(choice);
  }
}
