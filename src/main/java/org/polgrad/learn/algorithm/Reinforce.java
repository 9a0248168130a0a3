package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Window;

/**
 * REINFORCE with a learned baseline and generalised advantage estimation (Schulman et al. 2016).
 * Decisions that are not scored keep their pathwise gradient, which also flows through the scored
 * ones' probabilities, so that the sum is one unbiased gradient.
 *
 * @param lambda the weight on sampled costs against the critic
 * @param entropy the first weight of the entropy bonus, in typical advantages
 */
public record Reinforce(double lambda, double entropy, Predicate<Decision> pathwise, boolean paired)
    implements Algorithm {
  private static final Shape.Keys KEYS =
      keys(key("lambda", NUMBER, "The weight of generalised advantage estimation; 0.9 by default."))
          .and(Exploration.KEYS);

  static final Registry.Type<Algorithm> PAIRED =
      new Registry.Type<>(
          "paired-critic", training -> read(training, decision -> false).inPairs(), KEYS);
  public static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>("reinforce", training -> read(training, decision -> false), KEYS);

  /** Sampled costs count for about ten periods, and the critic for the rest. */
  private static final double USUAL_LAMBDA = 0.9;

  /** A critic stands in for what follows a cut, so no long window is needed. */
  private static final int WINDOW = 32;

  private static final int LONGEST_WHOLE_PATH = 128;
  private static final int SQUARES = 0;
  private static final int PERIODS = 1;

  /**
   * Differential values have no level of their own; without a pull to zero they drift and diverge.
   */
  private static final double ANCHOR = 0.03;

  static Reinforce read(Entry training, Predicate<Decision> pathwise) {
    double lambda = training.or("lambda", entry -> entry.between(0, 1), USUAL_LAMBDA);
    return new Reinforce(lambda, Exploration.readEntropy(training), pathwise, false);
  }

  private Reinforce inPairs() {
    return new Reinforce(lambda, entropy, pathwise, true);
  }

  @Override
  public boolean differentiates(Decision decision) {
    return pathwise.test(decision);
  }

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    return paired ? Algorithm.riskObstacle(PAIRED.name(), model) : Optional.empty();
  }

  @Override
  public boolean hasCritic() {
    return true;
  }

  @Override
  public Window window(WindowChoice windows) {
    Problem problem = windows.model().problem();
    if (windows.spec().sample() != null || problem.decisions().stream().anyMatch(pathwise)) {
      return windows.overMemory(true, true);
    }
    return windows.fitsWhole(LONGEST_WHOLE_PATH)
        ? windows.fresh(problem.horizon().periods())
        : windows.cut(Math.max(WINDOW, 2 * windows.probe().leastTail()), 0);
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    return new ActorCritic(context);
  }

  private final class ActorCritic extends WindowEstimator {
    ActorCritic(EstimatorContext context) {
      super(context, entropy);
    }

    @Override
    Scan.Loss loss(Node cost, Node terminal) {
      Horizon horizon = context.problem().horizon();
      Critic critic = requireNonNull(context.trainables().critic());
      boolean mixed = context.trainables().hasPathwisePart();
      Scaling units = context.calibration().value();
      Node value = loop.close(critic.value(units));

      Node nextValue = input("next value", 1);
      Node laterAdvantage = input("later advantage", 1);
      Node squares = input("squared errors", 1);
      Node periods = input("live periods", 1);

      // δ = c − ρ + γ V′ − V and A = δ + γ λ A′. Nothing follows a stop; the critic follows a cut.

      Function<Node, Node> after =
          later -> where(loop.survives(), mul(later, pathLoss.discount()), Nodes.ZERO);
      Node error =
          loop.whileAlive(
              detach(sub(add(sub(pathLoss.each(), average), after.apply(nextValue)), value)));
      Node advantage = add(error, after.apply(mul(laterAdvantage, pathLoss.lambda(lambda))));
      Node lastValue = paths.areWhole() ? pathLoss.last() : value;

      Node logProbability = loop.close(exploration.policy.logProbability());
      Node score = paired ? pairedScore(logProbability, value) : mul(logProbability, advantage);

      Node policyLoss = weighted(add(score, loop.close(exploration.penalty())));
      // Its gradient is that of ½ (V − target)² for the target V + A, in units of the value's
      // spread.
      Node pull = horizon.isAverage() ? sub(advantage, mul(detach(value), ANCHOR)) : advantage;
      Node criticLoss = neg(mul(value, mul(pull, 1 / units.decisions().spread()[0])));
      Node each =
          mul(add(mixed ? add(policyLoss, cost) : policyLoss, criticLoss), paths.costFactor());
      return new Scan.Loss(
          each,
          mixed ? terminal : Nodes.ZERO,
          List.of(
              new Carry(squares, Nodes.ZERO, add(squares, square(error))),
              new Carry(periods, Nodes.ZERO, add(periods, loop.alive())),
              new Carry(nextValue, lastValue, value),
              new Carry(laterAdvantage, Nodes.ZERO, advantage)));
    }

    /**
     * ½ (Q − Q′)(log π − log π′) for two independent decisions in one state, where Q is the
     * period's cost and the critic's value of the next state. Both meet the same draw, whose luck
     * cancels.
     */
    private Node pairedScore(Node logProbability, Node value) {
      Problem problem = context.problem();
      Horizon horizon = problem.horizon();
      Node later = loop.afterStep(value);
      if (context.calibration().window().isWhole(horizon)) {
        Node last = equal(problem.elapsed(), constant(horizon.periods() - 1));
        later = where(last, loop.afterStep(loop.close(problem.terminal())), later);
      }
      Node quality =
          add(loop.cost(), where(loop.survives(), mul(later, horizon.discount()), Nodes.ZERO));
      Rewriter again = Rewriter.replacing(Map.of());
      for (Node leaf : Graphs.find(Op.NOISE, exploration.policy.controller().roots())) {
        again.replace(leaf, noise(leaf.noise().elements(), "second " + leaf.noise().stream()));
      }
      return mul(
          detach(mul(sub(quality, again.apply(quality)), 0.5)),
          sub(logProbability, again.apply(logProbability)));
    }

    @Override
    double advantage(Batch batch) {
      return Math.sqrt(batch.meanBackward(SQUARES) / batch.meanBackward(PERIODS));
    }
  }
}
