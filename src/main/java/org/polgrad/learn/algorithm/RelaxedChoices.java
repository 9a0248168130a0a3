package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Value;
import org.polgrad.model.policy.Boltzmann;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * A problem with the same expected cost, in which a gradient reaches the probabilities of choices.
 * A choice that would stop the path is not taken: the rest of the path is weighted by the chance of
 * going on.
 */
final class RelaxedChoices {
  /** Each choice of each head adds a copy of the cost and the transition to the graph. */
  private static final int MOST_ALTERNATIVES = 64;

  /** Added to a choice's score, it loses against any noise. */
  private static final double SHUNNED = -1e6;

  private static final double LEAST_CHANCE = 1e-6;

  private final Problem problem;
  private final List<Decision> categorical;

  /** For each choice, 1 if it ends the path; null if no choice has a say in that. */
  private final @Nullable Node stops;

  RelaxedChoices(Problem problem) {
    this.problem = problem;
    categorical = categorical(problem);
    stops =
        choosesToStop(problem)
            ? not(not(concat(alternatives(problem.stop(), categorical.get(0)))))
            : null;
  }

  private static List<Decision> categorical(Problem problem) {
    return problem.decisions().stream()
        .filter(each -> each.isCategorical() && each.size() > 0)
        .toList();
  }

  private static boolean choosesToStop(Problem problem) {
    return categorical(problem).stream()
        .anyMatch(each -> Graphs.reads(problem.stop(), each.input()));
  }

  /**
   * Whether the only choice is to stop or to go on, so that no path has an alternative to guess at.
   */
  static boolean areExact(Problem problem) {
    Node stops = obstacle(problem).isEmpty() ? new RelaxedChoices(problem).stops : null;
    return stops != null && stops.size() == 2 && sum(stops).isAll(1);
  }

  static Optional<String> obstacle(Problem problem) {
    List<Decision> all = categorical(problem);
    int alternatives = all.stream().mapToInt(Decision::width).sum();
    if (alternatives == 0 || alternatives > MOST_ALTERNATIVES) {
      return Optional.of(
          "relaxed takes from 1 to "
              + MOST_ALTERNATIVES
              + " choices in all, and there are "
              + alternatives);
    }
    if (!problem.objective().risk().isAdditive() && choosesToStop(problem)) {
      return Optional.of("relaxed averages over when to stop, which hides the risk of it");
    }
    if (problem.isBlackBox() || problem.needsDjl()) {
      return Optional.of("relaxed needs a problem that is stated in expressions");
    }
    if (all.stream().anyMatch(each -> requireNonNull(each.choices()).budget() != null)) {
      return Optional.of("relaxed cannot follow a budget over choices");
    }
    return Optional.of("relaxed needs a single choice where a choice can stop the path")
        .filter(text -> choosesToStop(problem) && all.stream().mapToInt(Decision::size).sum() > 1);
  }

  /** What is added to the scores when choices are drawn. */
  Node push() {
    Node own = stops;
    return own == null
        ? Nodes.ZERO
        : concat(
            problem.decisions(),
            each -> categorical.contains(each) ? mul(own, SHUNNED) : zeros(each.width()));
  }

  /**
   * Takes what is added to the chance of reaching a period, in the gradient of its choice.
   * Otherwise a policy that stops early would never learn what it could do later.
   */
  Problem under(PolicyModel.Sampled policy, Node leak) {
    UnaryOperator<Node> ramps = Ramps.of(problem);
    Node weight = input("chance of going on", 1);
    Node own = policy.probabilities();
    Node more = detach(div(leak, max(weight, constant(LEAST_CHANCE))));
    Node chances = stops == null ? own : add(own, mul(more, sub(own, detach(own))));

    Node open = stops == null ? own : mul(own, not(stops));
    Node taken = stops == null ? own : div(open, max(sum(open), constant(LEAST_CHANCE)));
    Node masks = concat(categorical, each -> maskEffect(each, policy, ramps));
    Node shifts = add(sub(taken, detach(taken)), masks);
    List<State> states = new ArrayList<>();
    for (State state : problem.states()) {
      Node next = add(ramps.apply(state.next()), effect(state.next(), shifts));
      states.add(state.moving(state.initial(), next));
    }
    if (stops == null) {
      Node cost = add(ramps.apply(problem.cost()), effect(problem.cost(), shifts));
      return problem.with(states, cost, ramps.apply(problem.terminal()));
    }
    states.add(
        State.of(
            weight.name(),
            problem.place(),
            Value.scalar(weight),
            Nodes.ONE,
            mul(weight, sum(mul(chances, not(stops)))),
            null));
    Node costs = concat(alternatives(ramps.apply(problem.cost()), categorical.get(0)));
    Node cost = sum(mul(chances, where(finite(costs), costs, Nodes.ZERO)));
    return problem.with(states, mul(weight, cost), mul(weight, ramps.apply(problem.terminal())));
  }

  /** Zero, with the gradient of Σ shift × (the output under that choice). */
  private Node effect(Node output, Node shifts) {
    Node effect = Nodes.ZERO;
    int at = 0;
    for (Decision decision : categorical) {
      List<Node> others =
          Graphs.reads(output, decision.input()) ? alternatives(output, decision) : List.of();
      for (int i = 0; i < others.size(); i++) {
        Node change = detach(sub(others.get(i), output));
        effect =
            add(effect, mul(slice(shifts, at + i, 1), where(finite(change), change, Nodes.ZERO)));
      }
      at += decision.width();
    }
    return effect;
  }

  /** An output with one head set to one choice, in the order of the decision's scores. */
  private static List<Node> alternatives(Node output, Decision decision) {
    int heads = decision.size();
    Node own = decision.input();
    List<Node> outputs = new ArrayList<>();
    for (int i = 0; i < decision.width(); i++) {
      Node after = slice(own, i % heads + 1, heads - 1 - i % heads);
      Node other = concat(slice(own, 0, i % heads), constant(Math.floorDiv(i, heads)), after);
      outputs.add(Rewriter.replacing(Map.of(own, other)).apply(output));
    }
    return outputs;
  }

  /**
   * Zero, with the gradient of the mask: as the favourite choice becomes allowed, weight moves to
   * it from the next one.
   */
  private Node maskEffect(
      Decision decision, PolicyModel.Sampled policy, UnaryOperator<Node> ramps) {
    Choices choices = requireNonNull(decision.choices());
    Node mask = ramps.apply(choices.allowed());
    if (mask == choices.allowed()) {
      return zeros(decision.width());
    }
    Node scores = policy.proposals().get(problem.decisions().indexOf(decision));
    Node noise = Boltzmann.gumbel(decision);
    UnaryOperator<Node> favourite =
        open -> choices.indicate(Boltzmann.of(decision.allowing(open), scores, noise).choice());
    Node first = favourite.apply(fill(Nodes.ONE, decision.width()));
    Node second = favourite.apply(mul(choices.allowed(), not(first)));
    Node opening = sumBlocks(mul(first, sub(mask, detach(mask))), decision.size());
    return mul(pick(opening, decision.width(), i -> i % decision.size()), sub(first, second));
  }
}
