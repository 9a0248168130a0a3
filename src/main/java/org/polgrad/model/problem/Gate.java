package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Value;

/**
 * A choice between one value at which the cost jumps and a free decision, for each element or for
 * all at once. A gradient cannot see a fee for moving at all, but a choice can weigh it.
 *
 * @param value where the decision stays; it may read the state
 * @param free the small moves that it may still make while it stays
 * @param choice the categorical decision that stands for the gate in training
 */
public record Gate(Decision decision, Node value, Band free, Decision choice) {
  /** How far below and above a value a decision pays no fee, as under {@code abs(move) > 10}. */
  public record Band(double below, double above) {
    public static final Band NONE = new Band(0, 0);

    public Band within(Band other) {
      return new Band(Math.min(below, other.below), Math.min(above, other.above));
    }
  }

  public static Gate forEach(Decision decision, Node value, Band free) {
    Node stays = fill(equal(decision.settle(decision.clip(value)), value), decision.size());
    return of(decision, value, free, decision.name() + " moves", stays);
  }

  public static Gate forAll(Decision decision, Node value) {
    Node held = fill(value, decision.size());
    Node misses =
        concat(
            concat(decision.requirements(), each -> less(Nodes.ZERO, each.excess())),
            not(equal(decision.settle(held), held)));
    Node stays = not(sum(Rewriter.replacing(Map.of(decision.input(), held)).apply(misses)));
    return of(decision, value, Band.NONE, decision.name() + " moves at all", stays);
  }

  private static Gate of(Decision decision, Node value, Band free, String name, Node mayStay) {
    int size = mayStay.size();
    Node allowed = concat(mayStay, fill(Nodes.ONE, size));
    Choices options = new Choices(List.of("stay", "move"), allowed, zeros(2 * size), null);
    Node input = input(name, size);
    Value heads = size == decision.size() ? decision.value().with(input) : Value.scalar(input);
    return new Gate(
        decision,
        fill(value, decision.size()),
        free,
        new Decision(name, decision.place(), heads, null, null, false, options, decision.sees()));
  }

  /** The choice that leads to the decision as it was made. */
  public Node chosen() {
    return not(
        not(sumBlocks(not(equal(decision.input(), staying(decision.input()))), choice.size())));
  }

  /** The decision that an amount and a choice make. */
  public Node decided(Node amount, Node moves) {
    return where(moves, amount, staying(amount));
  }

  private Node staying(Node amount) {
    return free.equals(Band.NONE)
        ? value
        : clip(amount, sub(value, constant(free.below())), add(value, constant(free.above())));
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
