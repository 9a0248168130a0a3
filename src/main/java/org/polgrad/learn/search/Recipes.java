package org.polgrad.learn.search;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Algorithms;
import org.polgrad.learn.algorithm.CrossEntropy;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.optimizer.OptimizerSpec;
import org.polgrad.model.policy.DerivedFeatures;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/** The recipes that fit a problem. Nothing that the config states is varied. */
public final class Recipes {
  /**
   * A gradient through more periods explodes on chaotic dynamics; through fewer, it sees no delay.
   */
  static final int SHORT_WINDOW = 4;

  private static final int MEDIUM_WINDOW = 64;

  /**
   * Costs that come this much later are still charged to a decision, and not left to the critic.
   */
  private static final int LONG_WINDOW = 256;

  /** Half way through its fall, a Gaussian head's noise is half a spread. */
  private static final double LITTLE_NOISE = 0.5;

  /** With fewer items, sharing one network among them saves little. */
  private static final int LEAST_ITEMS = 4;

  /** The global search ranks points by large differences, which few paths show. */
  private static final String GLOBAL_BATCH = "32";

  private static final Map<String, String> REINFORCE = Map.of("estimator", "reinforce");
  private static final Map<String, String> GLOBAL =
      Map.of("estimator", "cross-entropy", "batch", GLOBAL_BATCH);

  private final PolicyModel own;
  private final Problem problem;
  private final Algorithm first;
  private final boolean smooth;
  private final int span;
  private final List<Recipe> all = new ArrayList<>();

  private Recipes(PolicyModel own, Algorithm first) {
    this.own = own;
    this.first = first;
    problem = own.problem();
    smooth = problem.decisions().stream().allMatch(first::differentiates);
    span = problem.horizon().periodsThatMatter(0.1);
    include(Recipe.DEFAULT, own, Map.of());
  }

  /** The config's own recipe, and then the others that could do better. */
  public static List<Recipe> all(PolicyModel own, TrainingSpec spec, Algorithm first) {
    Recipes recipes = new Recipes(own, first);
    if (spec.start() == null && spec.imitate() == null && !own.problem().needsDjl()) {
      if (!own.isFormula()) {
        recipes.varyNetwork();
      } else if (!recipes.smooth || isBoxed(own)) {
        recipes.include("global search", own, GLOBAL);
      }
    }
    return allowed(recipes.all, spec);
  }

  private void include(String name, PolicyModel model, Map<String, String> settings) {
    all.add(new Recipe(name, model, settings, 0));
  }

  private void varyNetwork() {
    PolicySpec policy = own.spec();
    boolean derived =
        Collections.disjoint(policy.stated(), Set.of("features", "increasing", "decreasing"))
            && policy.type() == PolicySpec.Type.MLP
            && DerivedFeatures.exist(problem);
    PolicyModel informed = derived ? reformed(policy.type(), true, policy.feasibility()) : own;
    if (derived) {
      include("derived features", informed, Map.of());
    }
    if (problem.data() != null) {
      return;
    }
    varyEstimator(informed);
    varyWindow(informed);
    if (smooth
        && !policy.stated().contains("feasibility")
        && problem.decisions().stream().anyMatch(Recipes::hasMovingBound)) {
      include(
          "squashed", reformed(policy.type(), derived, PolicySpec.Feasibility.SQUASH), Map.of());
    }
    if (!smooth && !problem.horizon().isFinite()) {
      spreadStarts(problem)
          .ifPresent(
              spread ->
                  include("spread starts", new PolicyModel(spread, informed.spec()), Map.of()));
    }
    if (policy.isFormOpen()) {
      if (hasLikeItems()) {
        PolicyModel shared = reformed(PolicySpec.Type.SHARED, false, policy.feasibility());
        include("shared body", shared, Map.of());
        if (!smooth && problem.decisions().stream().anyMatch(first::differentiates)) {
          include("shared body, reinforce", shared, REINFORCE);
        }
      }
      include(
          "global search, linear",
          reformed(PolicySpec.Type.LINEAR, derived, policy.feasibility()),
          GLOBAL);
    }
  }

  private PolicyModel reformed(
      PolicySpec.Type type, boolean derived, PolicySpec.Feasibility feasibility) {
    return new PolicyModel(problem, own.spec().with(type, derived, feasibility));
  }

  private void varyEstimator(PolicyModel model) {
    boolean pathwise = problem.decisions().stream().anyMatch(first::differentiates);
    if (pathwise) {
      include("reinforce", model, REINFORCE);
    }
    // Wide noise finds the far side of a jump, but shuns an optimum that lies right beside one.
    if (problem.decisions().stream()
        .anyMatch(
            each -> !each.isCategorical() && (each.integer() || !first.differentiates(each)))) {
      all.add(new Recipe("reinforce, little noise", model, REINFORCE, LITTLE_NOISE));
    }
    if (!pathwise && span > 1) {
      include("paired critic", model, Map.of("estimator", "paired-critic"));
    }
  }

  private void varyWindow(PolicyModel model) {
    boolean finite = problem.horizon().isFinite();
    for (int window : smooth ? new int[] {SHORT_WINDOW, MEDIUM_WINDOW} : new int[0]) {
      if (span > 2 * MEDIUM_WINDOW || (span > 2 * window && !finite)) {
        include("window " + window, model, Map.of("window", Integer.toString(window)));
      }
    }
    if (first.hasCritic() && span > MEDIUM_WINDOW) {
      String lambda = finite && span <= LONG_WINDOW ? "1" : "0.99";
      include(
          "long credit", model, Map.of("lambda", lambda, "window", Integer.toString(LONG_WINDOW)));
    }
  }

  private static List<Recipe> allowed(List<Recipe> all, TrainingSpec spec) {
    Stream<String> ofGradients =
        Stream.concat(
            OptimizerSpec.KEYS.stream(),
            Stream.concat(Algorithms.TYPES.keys().stream(), Stream.of("window")));
    boolean tuned = ofGradients.anyMatch(spec::states);
    return all.stream()
        .filter(each -> each.settings().keySet().stream().noneMatch(spec::states))
        .filter(
            each ->
                !each.global()
                    || (!tuned && each.model().weightCount() <= CrossEntropy.MOST_WEIGHTS))
        .toList();
  }

  private static boolean isBoxed(PolicyModel model) {
    return model.body().parameters().stream()
        .allMatch(each -> finite(sub(constant(each.max()), constant(each.min()))).isAll(1));
  }

  private static boolean hasMovingBound(Decision decision) {
    return Stream.of(decision.min(), decision.max())
        .anyMatch(bound -> bound != null && !bound.isConstant());
  }

  private boolean hasLikeItems() {
    int items = problem.decisions().stream().mapToInt(Decision::size).max().orElse(0);
    return items >= LEAST_ITEMS
        && own.spec().features() == null
        && problem.states().stream()
            .anyMatch(state -> state.size() > 0 && state.size() % items == 0);
  }

  /** The problem with paths that start anywhere in the states' ranges, if all of them have one. */
  private static Optional<Problem> spreadStarts(Problem problem) {
    List<State> states = new ArrayList<>();
    for (State state : problem.states()) {
      Node min = state.min();
      Node max = state.max();
      if (min == null || max == null || !finite(sub(max, min)).isAll(1)) {
        return Optional.empty();
      }
      Node share = noise(new Uniform(), state.size(), "spread start of " + state.name());
      Node start =
          state.integer()
              ? min(max, floor(add(min, mul(share, add(sub(max, min), Nodes.ONE)))))
              : add(min, mul(share, sub(max, min)));
      states.add(state.moving(start, state.next()));
    }
    return states.isEmpty() ? Optional.empty() : Optional.of(problem.with(states, problem.cost()));
  }
}
