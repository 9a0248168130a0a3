package org.polgrad.learn.algorithm;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Source;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;

/**
 * The estimator that a config asks for.
 *
 * @param training the section with its options
 * @param stated null to pick one from the graph
 */
public record EstimatorSpec(Entry training, Registry.@Nullable Type<Algorithm> stated) {
  /** With more weights, two measurements say too little, and a score function does better. */
  private static final int MOST_PERTURBED_WEIGHTS = 200;

  /** So many heads can share one advantage, which needs no good value function. */
  private static final int FEW_HEADS = 2;

  private static final String NO_DERIVATIVE = "the simulator has no derivative";

  /** Refuses bad options at once, for any estimator that may be chosen. */
  public static EstimatorSpec read(Entry training) {
    Registry.Type<Algorithm> stated =
        training.optional("estimator", word -> Algorithms.TYPES.find(word, "auto"));
    for (Registry.Type<Algorithm> type :
        stated != null ? List.of(stated) : List.of(Reinforce.TYPE, Differences.SPSA)) {
      Algorithm algorithm = type.reader().apply(training);
      if (algorithm.fitsExamples()) {
        training.require("imitate", "NAME-OF-A-BASELINE");
      }
      if (algorithm.windowsPerUpdate(1) == 0) {
        PathSpec.refuseOnline(training, type.name());
      }
    }
    return new EstimatorSpec(training, stated);
  }

  public boolean fitsExamples() {
    return stated != null && stated.reader().apply(training).fitsExamples();
  }

  public EstimatorChoice choose(PolicyModel model, List<Jumps.Jump> all) {
    List<Jumps.Jump> jumps = Jumps.ungated(all, model);
    Problem problem = model.problem();
    boolean allChoices = problem.decisions().stream().allMatch(Decision::isCategorical);
    if (HeadCredit.PAIRED.equals(stated)
        && !allChoices
        && problem.objective().risk().isAdditive()) {
      return new EstimatorChoice(
          Reinforce.TYPE,
          Reinforce.TYPE.reader().apply(training),
          decision -> "reinforce, which paired-critic stands for where a decision is numeric");
    }
    if (stated != null) {
      return checked(
          stated,
          stated.reader().apply(training),
          model,
          decision -> stated.name() + ", as the config asks");
    }
    Optional<Source> step =
        model.isFormula()
                && model.weightCount() > 0
                && model.weightCount() <= MOST_PERTURBED_WEIGHTS
            ? Stream.concat(Jumps.inFormula(model).stream(), jumps.stream().map(Jumps.Jump::source))
                .findFirst()
            : Optional.empty();
    if (step.isPresent()) {
      String why =
          problem.isBlackBox()
              ? NO_DERIVATIVE
              : "the formula's parameters meet a jump in " + step.get();
      return checked(
          Differences.SPSA,
          Differences.SPSA.reader().apply(training),
          model,
          decision -> "spsa, because " + why);
    }
    if (all.isEmpty() && model.spec().isFitted() && RelaxedChoices.areExact(problem)) {
      return new EstimatorChoice(
          Relaxation.TYPE,
          Relaxation.TYPE.reader().apply(training),
          decision -> "relaxed, because the only choice is when to stop");
    }
    if (allChoices && problem.decision().size() > FEW_HEADS && suitsHeadCredit(model)) {
      return new EstimatorChoice(
          HeadCredit.TYPE,
          HeadCredit.TYPE.reader().apply(training),
          decision -> "head-credit, because several heads choose at once");
    }
    Function<Decision, String> reason =
        decision ->
            whyNotPathwise(decision, problem, jumps)
                .map(why -> "reinforce, because " + why)
                .orElseGet(
                    () ->
                        all.stream()
                            .filter(jump -> jump.decision().equals(decision))
                            .findFirst()
                            .map(
                                jump ->
                                    "pathwise, behind a gate that reinforce trains, because it"
                                        + " meets a jump in "
                                        + jump.source())
                            .orElse("pathwise, because its way to the cost is continuous"));
    Predicate<Decision> smooth = decision -> whyNotPathwise(decision, problem, jumps).isEmpty();
    return problem.decisions().stream().allMatch(smooth)
        ? new EstimatorChoice(Pathwise.TYPE, new Pathwise(), reason)
        : new EstimatorChoice(Reinforce.TYPE, Reinforce.read(training, smooth), reason);
  }

  /**
   * It needs a network, a mean, and a model that gives fresh draws. An entropy bonus that the
   * config states belongs to reinforce.
   */
  private boolean suitsHeadCredit(PolicyModel model) {
    PathSpec paths = PathSpec.read(training);
    return model.spec().isFitted()
        && !model.isFormula()
        && model.problem().objective().risk().isAdditive()
        && PathSource.of(model.problem()).canRedraw()
        && !paths.online()
        && paths.sample() == null
        && !training.has("entropy");
  }

  private static Optional<String> whyNotPathwise(
      Decision decision, Problem problem, List<Jumps.Jump> jumps) {
    if (decision.isCategorical()) {
      return Optional.of("it is categorical");
    }
    return jumps.stream()
        .filter(jump -> jump.decision().equals(decision))
        .findFirst()
        .map(jump -> problem.isBlackBox() ? NO_DERIVATIVE : "it meets a jump in " + jump.source());
  }

  private EstimatorChoice checked(
      Registry.Type<Algorithm> type,
      Algorithm algorithm,
      PolicyModel model,
      Function<Decision, String> reason) {
    Optional<String> obstacle = algorithm.obstacle(model);
    if (obstacle.isPresent()) {
      throw training.error(obstacle.get(), stated == null ? "" : "Maybe use 'estimator: auto'.");
    }
    return new EstimatorChoice(type, algorithm, reason);
  }
}
