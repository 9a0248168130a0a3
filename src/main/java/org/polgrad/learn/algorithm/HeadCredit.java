package org.polgrad.learn.algorithm;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.yaml.Registry;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.Boltzmann;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.Window;

/**
 * Gives each head of a choice its own credit. In every state that a path meets, a few alternatives
 * to the policy's best choices take one step of the model on the same draw. Each is judged by its
 * cost and the learned value of where it leads, and the scores learn to rank the pair.
 *
 * @param lambda the weight on sampled costs against the value function
 */
public record HeadCredit(double lambda) implements Algorithm {
  private static final double USUAL_LAMBDA = 0.9;

  public static final Registry.Type<Algorithm> TYPE = named("head-credit");

  /** Two more names for it. The first also takes numbers, which then go to reinforce. */
  static final Registry.Type<Algorithm> PAIRED = named("paired-critic");

  static final Registry.Type<Algorithm> ALL_ACTIONS = named("all-actions");

  /** The value function stands in for what follows, and improves with every update. */
  private static final int WINDOW = 8;

  private static final int PACE = 6;

  /** Less lets the value of a long queue diverge, and more shortens the sight. */
  private static final double ANCHOR = 0.015;

  /** The policy and the value function follow each other, and at the usual rate they overshoot. */
  private static final double RATE_LIMIT = 0.5;

  /** The share of a batch's mean error that the running mean cost takes up. */
  private static final double CENTRING = 0.7;

  /** Gains below this share of a period's usual costs leave the scores level; first and last. */
  private static final double FIRST_INDIFFERENCE = 0.01;

  private static final double LAST_INDIFFERENCE = 0.0005;

  /**
   * A poor policy may never leave a state, whose value then has no bound. So the future is at first
   * discounted by this much more, which fades over the opening of training.
   */
  private static final double FIRST_MYOPIA = 0.2;

  /**
   * A choice with a fee pays only if the policy makes use of it afterwards, which it must have had
   * occasion to learn. So this share of the periods draws its choices at a higher temperature.
   */
  private static final double BOLD_SHARE = 0.1;

  private static final double BOLD_TEMPERATURE = 3;

  private static Registry.Type<Algorithm> named(String name) {
    return new Registry.Type<>(
        name,
        training ->
            new HeadCredit(training.or("lambda", entry -> entry.between(0, 1), USUAL_LAMBDA)),
        Reinforce.LAMBDA);
  }

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    return model.problem().decisions().stream()
        .filter(decision -> !decision.isCategorical())
        .findFirst()
        .map(decision -> "head credit compares choices, and '" + decision.name() + "' is numeric")
        .or(() -> Algorithm.riskObstacle("head credit", model));
  }

  @Override
  public boolean hasCritic() {
    return true;
  }

  @Override
  public boolean comparesChoices() {
    return true;
  }

  /** Only where paths stop does the level of the value bear on a choice. */
  @Override
  public boolean centresCosts(Problem problem) {
    return problem.horizon().isAverage() || !problem.canStop();
  }

  @Override
  public double rateLimit() {
    return RATE_LIMIT;
  }

  @Override
  public int pace() {
    return PACE;
  }

  @Override
  public double passes() {
    return 3 * GRADIENT_PASSES;
  }

  @Override
  public Window window(WindowChoice windows) {
    if (windows.spec().sample() != null) {
      return windows.overMemory(false, true);
    }
    return windows.fitsWhole(WINDOW) ? windows.wholePath() : windows.cut(WINDOW, 0);
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    return new Comparisons(context);
  }

  /** What is added to the usual noise on the scores, to raise the temperature in some periods. */
  private static Node boldness(Problem problem) {
    Node isBold = less(noise(new Uniform(), 1, "bold period"), constant(BOLD_SHARE));
    return mul(concat(problem.decisions(), Boltzmann::gumbel), mul(isBold, BOLD_TEMPERATURE - 1));
  }

  private final class Comparisons extends WindowEstimator {
    private final Problem problem = context.problem();
    private final Node indifference = knob("indifference", 1);
    private final Node foresight = knob("foresight", 1);

    Comparisons(EstimatorContext context) {
      super(
          context,
          new Exploration(context, 0, boldness(context.problem())),
          policy -> context.problem());
    }

    @Override
    void prepare(Batch batch, double progress) {
      double share =
          FIRST_INDIFFERENCE * Math.pow(LAST_INDIFFERENCE / FIRST_INDIFFERENCE, progress);
      double myopia = FIRST_MYOPIA * Math.pow(Math.max(0, 1 - progress / context.opening()), 3);
      batch.knobs.put(indifference, new double[] {share * context.calibration().costUnit()});
      batch.knobs.put(foresight, new double[] {1 - myopia});
    }

    @Override
    Scan.Loss loss(Node cost, Node terminal) {
      List<Node> scores = exploration.policy.proposals();
      List<Node> best =
          IntStream.range(0, scores.size())
              .mapToObj(
                  i ->
                      context
                          .model()
                          .heads(problem.decisions().get(i), scores.get(i), Nodes.ZERO)
                          .choice())
              .toList();
      ClosedLoop greedy = loop.under(Controller.of(best));
      Node quality = quality(greedy);

      Node ranking = Nodes.ZERO;

      for (int i = 0; i < scores.size(); i++) {
        Decision decision = problem.decisions().get(i);

        Choices choices = requireNonNull(decision.choices());
        List<Node> others =
            new OtherChoices(context.model(), decision, scores.get(i), best.get(i)).draw();
        for (Node other : others) {
          List<Node> changed = new ArrayList<>(best);
          changed.set(i, other);
          Node gain = detach(sub(quality, quality(loop.under(Controller.of(changed)))));
          Node margin =
              sum(mul(sub(choices.indicate(other), choices.indicate(best.get(i))), scores.get(i)));
          ranking = add(ranking, mul(pairLoss(loop.close(margin), gain), 1.0 / others.size()));
        }
      }

      // The paths explore, and the value is that of the best choices (Watkins's Q(λ)). So what
      // follows a period counts only if the path went where those would have taken it.
      Node next = concat(problem.nextState(), problem.stop());
      Node onCourse = not(sum(not(equal(loop.close(next), greedy.close(next)))));
      TemporalDifferences critic = new TemporalDifferences(context, paths, pathLoss);
      Node error = critic.error(sub(quality, average));
      Node advantage = critic.advantage(error, mul(onCourse, mul(foresight, lambda)));

      Node each = mul(add(weighted(ranking), critic.loss(advantage, ANCHOR)), paths.costFactor());
      return new Scan.Loss(each, Nodes.ZERO, critic.carries(error, advantage));
    }

    /** Q: the period's cost under some decisions, and the value of the state that they lead to. */
    private Node quality(ClosedLoop step) {
      Horizon horizon = problem.horizon();
      Node value =
          requireNonNull(context.trainables().critic()).value(context.calibration().value());
      Node later = step.afterStep(step.close(value));
      if (context.calibration().window().isWhole(horizon)) {
        Node last = equal(step.close(problem.elapsed()), constant(horizon.periods() - 1));
        later = where(last, step.afterStep(step.close(problem.terminal())), later);
      }
      return add(
          step.cost(),
          where(step.survives(), mul(later, mul(foresight, horizon.discount())), Nodes.ZERO));
    }

    /**
     * It has the gradient of a logistic loss in which each side weighs what it gains. At its least,
     * the margin has the sign of the mean gain, however skewed the gains of single draws are.
     */
    private Node pairLoss(Node margin, Node gain) {
      Node weight = add(abs(gain), mul(indifference, 2));
      Node slope = sub(mul(weight, detach(map(Op.SIGMOID, margin))), add(relu(gain), indifference));
      return mul(margin, slope);
    }

    @Override
    double advantage(Batch batch) {
      return TemporalDifferences.typicalError(batch);
    }

    /** The paths explore, so their own costs are not those whose value is learned. */
    @Override
    double averageStep(Batch batch, double excess, double weight) {
      return Math.max(weight, CENTRING) * TemporalDifferences.meanError(batch);
    }
  }
}
