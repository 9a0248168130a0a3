package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.extremeOfBlocks;
import static org.polgrad.core.graph.Nodes.log;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.distribution.Exponential;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/**
 * The heads of a categorical decision: each takes an allowed choice with a probability in
 * proportion to exp(score). Masks act on the scores, so no probability is ever divided or logged at
 * zero.
 *
 * @param choice for each head, the allowed choice with the largest score plus perturbation
 * @param logProbabilities of every choice; zero where it is not allowed
 */
public record Boltzmann(Node choice, Node probabilities, Node logProbabilities) {
  private static final Node MASKED = constant(-1e30);
  private static final double REVERSE_SHARE = 0.25;

  /** Gumbel noise, which turns the largest score into a draw from the distribution. */
  public static Node gumbel(Decision decision) {
    return gumbel(decision.name(), decision.width());
  }

  static Node gumbel(String decision, int width) {
    return neg(log(noise(new Exponential(), width, "choice of " + decision)));
  }

  /**
   * The decisions, with each categorical one's scores replaced by its choice under a perturbation.
   */
  public static Controller choose(
      Problem problem, List<Node> proposals, Function<Decision, Node> perturbation) {
    return Controller.of(
        IntStream.range(0, proposals.size())
            .mapToObj(
                i -> {
                  Decision decision = problem.decisions().get(i);
                  return decision.isCategorical()
                      ? of(decision, proposals.get(i), perturbation.apply(decision)).choice()
                      : proposals.get(i);
                })
            .toList());
  }

  public static Boltzmann of(Decision decision, Node scores, Node perturbation) {
    Choices choices = requireNonNull(decision.choices());
    int heads = decision.size();
    Node perturbed = detach(add(scores, perturbation));
    Node left = choices.budget();
    if (left == null) {
      return independent(scores, perturbed, choices.allowed(), heads);
    }
    left = mul(left, Choices.BUDGET_SLACK);
    List<Boltzmann> each = new ArrayList<>();
    for (int head = 0; head < heads; head++) {
      int offset = head;
      UnaryOperator<Node> own = all -> pick(all, choices.count(), i -> i * heads + offset);
      Node prices = own.apply(choices.prices());
      Boltzmann one =
          independent(
              own.apply(scores),
              own.apply(perturbed),
              mul(own.apply(choices.allowed()), atMost(prices, left)),
              1);
      left = sub(left, sum(mul(choices.indicate(one.choice()), prices)));
      each.add(one);
    }
    Function<Function<Boltzmann, Node>, Node> joined =
        part ->
            pick(
                concat(each, part), decision.width(), i -> i % heads * choices.count() + i / heads);
    return new Boltzmann(
        concat(each, Boltzmann::choice),
        joined.apply(Boltzmann::probabilities),
        joined.apply(Boltzmann::logProbabilities));
  }

  /** Heads that share nothing, and choose by the perturbed scores. */
  public static Boltzmann independent(Node scores, Node perturbed, Node allowed, int heads) {
    int width = scores.size();
    UnaryOperator<Node> repeated =
        perHead -> heads == 1 ? perHead : pick(perHead, width, i -> i % heads);
    Node masked = where(allowed, scores, MASKED);
    Node shifted = sub(masked, repeated.apply(detach(extremeOfBlocks(Op.MAX, masked, heads))));
    Node weights = exp(shifted);
    Node total = sumBlocks(weights, heads);

    Node ranked = where(allowed, perturbed, MASKED);
    Node best = extremeOfBlocks(Op.MAX, ranked, heads);
    Node indices = pick(range(0, width / heads), width, i -> i / heads);
    Node first =
        extremeOfBlocks(
            Op.MIN, where(equal(ranked, repeated.apply(best)), indices, constant(width)), heads);
    // best − best passes a NaN on, which a comparison would hide.
    return new Boltzmann(
        add(first, sub(best, best)),
        div(weights, repeated.apply(total)),
        where(allowed, sub(shifted, repeated.apply(log(total))), Nodes.ZERO));
  }

  /** The log-probability of the choices made. */
  public Node logProbability(Decision decision) {
    return sum(mul(requireNonNull(decision.choices()).indicate(choice), logProbabilities));
  }

  /**
   * The divergence from the distribution with these scores, up to a constant; with equal scores,
   * minus the entropy. Its pull vanishes as a head saturates, so a little of the reverse divergence
   * is added, whose pull does not.
   */
  public Node divergence(Decision decision, Node priorScores) {
    Node prior = independent(priorScores, priorScores, Nodes.ONE, decision.size()).probabilities();
    return sub(
        sum(mul(probabilities, sub(logProbabilities, priorScores))),
        mul(sum(mul(prior, logProbabilities)), REVERSE_SHARE));
  }
}
