package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.function.Predicate;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Scan;
import org.polgrad.model.problem.Decision;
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
public record Reinforce(double lambda, double entropy, Predicate<Decision> pathwise)
    implements Algorithm {
  static final Shape.Keys LAMBDA =
      keys(
          key(
              "lambda",
              NUMBER,
              "The weight on sampled costs against the value function; 0.9 by default."));

  public static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>(
          "reinforce", training -> read(training, decision -> false), LAMBDA.and(Exploration.KEYS));

  /** Sampled costs count for about ten periods, and the critic for the rest. */
  private static final double USUAL_LAMBDA = 0.9;

  /** A critic stands in for what follows a cut, so no long window is needed. */
  private static final int WINDOW = 32;

  private static final int LONGEST_WHOLE_PATH = 128;
  private static final double ANCHOR = 0.03;

  static Reinforce read(Entry training, Predicate<Decision> pathwise) {
    double lambda = training.or("lambda", entry -> entry.between(0, 1), USUAL_LAMBDA);
    return new Reinforce(lambda, Exploration.readEntropy(training), pathwise);
  }

  @Override
  public boolean differentiates(Decision decision) {
    return pathwise.test(decision);
  }

  /** The critic is a network about half the size of the policy. */
  @Override
  public double passes() {
    return 1.5 * GRADIENT_PASSES;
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
      boolean mixed = context.trainables().hasPathwisePart();
      TemporalDifferences critic = new TemporalDifferences(context, paths, pathLoss);
      Node error = critic.error(add(sub(pathLoss.each(), average), critic.later()));
      Node advantage = critic.advantage(error, constant(pathLoss.lambda(lambda)));
      Node score = mul(loop.close(exploration.policy.logProbability()), advantage);
      Node policyLoss = weighted(add(score, loop.close(exploration.penalty())));

      Node each =
          mul(
              add(mixed ? add(policyLoss, cost) : policyLoss, critic.loss(advantage, ANCHOR)),
              paths.costFactor());
      return new Scan.Loss(each, mixed ? terminal : Nodes.ZERO, critic.carries(error, advantage));
    }

    @Override
    double advantage(Batch batch) {
      return TemporalDifferences.typicalError(batch);
    }
  }
}
