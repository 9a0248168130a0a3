package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.extremeOfBlocks;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.model.constraint.LargestRemainders;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;

/**
 * Shares a budget among heads by merit, as the greedy rule for a multiple-choice knapsack does.
 * Every head begins at its cheapest choice. The steps to dearer ones are taken in the order of the
 * score that they gain for each unit of price. So no head has to foresee what later ones will want.
 */
final class RankedBudget {
  /** A head with more prices than this reaches the dearest ones from what is left over. */
  private static final int MOST_STEPS = 4;

  private static final Node UNAFFORDABLE = constant(1e30);

  /** For each head, the gain for each unit of price, and the price that it leads to. */
  private record Step(Node merit, Node from, Node to) {
    Node isWanted() {
      return mul(less(Nodes.ZERO, merit), less(from, to));
    }

    Node size() {
      return sub(to, from);
    }
  }

  private final Choices choices;
  private final int heads;
  private final Node scores;

  private RankedBudget(Choices choices, int heads, Node scores) {
    this.choices = choices;
    this.heads = heads;
    this.scores = scores;
  }

  /** The probabilities are those among the choices that a head's part of the budget pays for. */
  static Boltzmann heads(Decision decision, Node scores, Node perturbation) {
    Choices choices = requireNonNull(decision.choices());
    Node budget = choices.budget();
    if (budget == null) {
      return Boltzmann.of(decision, scores, perturbation);
    }
    Node perturbed = detach(add(scores, perturbation));
    RankedBudget ranks = new RankedBudget(choices, decision.size(), perturbed);
    Node parts = ranks.parts(mul(budget, Choices.BUDGET_SLACK));
    return Boltzmann.independent(scores, perturbed, ranks.paidBy(parts), decision.size());
  }

  private Node parts(Node budget) {
    Node cheapest =
        extremeOfBlocks(Op.MIN, where(choices.allowed(), choices.prices(), UNAFFORDABLE), heads);
    Node room = max(sub(budget, sum(cheapest)), Nodes.ZERO);
    List<Step> steps = new ArrayList<>(List.of(step(cheapest, add(cheapest, room))));
    while (steps.size() < Math.min(MOST_STEPS, choices.count() - 1)) {
      steps.add(step(steps.get(steps.size() - 1).to(), add(cheapest, room)));
    }
    Node parts = taken(steps, room);
    if (choices.count() <= 2) {
      return parts;
    }
    // A step that did not fit may leave room for a smaller one that had been passed over.
    Node left = max(sub(budget, sum(parts)), Nodes.ZERO);
    return taken(List.of(step(parts, add(parts, left))), left);
  }

  /** Each head's best step from one price to another within a limit. Later ones have less merit. */
  private Step step(Node from, Node limit) {
    Node now = extremeOfBlocks(Op.MAX, where(paidBy(from), scores, neg(UNAFFORDABLE)), heads);
    Node extra = sub(choices.prices(), each(from));
    Node open = mul(paidBy(limit), less(Nodes.ZERO, extra));
    Node merits =
        where(open, div(sub(scores, each(now)), where(open, extra, Nodes.ONE)), Nodes.ZERO);
    Node best = extremeOfBlocks(Op.MAX, merits, heads);
    Node leads = mul(less(Nodes.ZERO, merits), equal(merits, each(best)));
    return new Step(
        best, from, extremeOfBlocks(Op.MAX, where(leads, choices.prices(), each(from)), heads));
  }

  /** The price that each head comes to. A step counts only if those before it were taken. */
  private Node taken(List<Step> steps, Node room) {
    Node fits =
        LargestRemainders.firstToFit(
            concat(steps, Step::isWanted),
            concat(steps, Step::merit),
            concat(steps, Step::size),
            room);
    Node parts = steps.get(0).from();
    Node goesOn = Nodes.ONE;
    for (int i = 0; i < steps.size(); i++) {
      goesOn = mul(goesOn, slice(fits, i * heads, heads));
      parts = where(goesOn, steps.get(i).to(), parts);
    }
    return parts;
  }

  private Node paidBy(Node parts) {
    return mul(choices.allowed(), atMost(choices.prices(), each(parts)));
  }

  /** A value for each head, repeated for each choice. */
  private Node each(Node perHead) {
    return pick(perHead, heads * choices.count(), i -> i % heads);
  }
}
