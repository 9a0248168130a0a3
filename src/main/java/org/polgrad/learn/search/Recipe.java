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
import org.polgrad.learn.loop.ResolvedTraining;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.optimizer.OptimizerSpec;
import org.polgrad.model.policy.DerivedFeatures;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * One way to train on a problem: a form of policy, and settings of {@code training}.
 *
 * @param explored the share of the exploration, by noise and entropy, that is skipped
 */
public record Recipe(
    String name, PolicyModel model, Map<String, String> settings, double explored) {
  public static final String DEFAULT = "default";

  /**
   * A gradient through more periods explodes on chaotic dynamics; through fewer, it sees no delay.
   */
  private static final int SHORT_WINDOW = 4;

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

  /**
   * The config's own recipe, and then the others that could do better. Nothing that the config
   * states is varied.
   */
  public static List<Recipe> all(PolicyModel own, TrainingSpec spec, Algorithm first) {
    Problem problem = own.problem();
    PolicySpec policy = own.spec();
    List<Recipe> all = new ArrayList<>(List.of(new Recipe(DEFAULT, own, Map.of(), 0)));
    if (spec.start() != null || spec.imitate() != null || problem.needsDjl()) {
      return all;
    }
    boolean smooth = problem.decisions().stream().allMatch(first::differentiates);
    Map<String, String> global = Map.of("estimator", "cross-entropy", "batch", GLOBAL_BATCH);
    if (own.isFormula()) {
      all.addAll(
          smooth && !isBoxed(own)
              ? List.of()
              : List.of(new Recipe("global search", own, global, 0)));
      return allowed(all, spec);
    }
    boolean derived =
        Collections.disjoint(policy.stated(), Set.of("features", "increasing", "decreasing"))
            && policy.type() == PolicySpec.Type.MLP
            && DerivedFeatures.exist(problem);
    PolicyModel informed =
        derived
            ? new PolicyModel(problem, policy.with(policy.type(), true, policy.feasibility()))
            : own;
    if (derived) {
      all.add(new Recipe("derived features", informed, Map.of(), 0));
    }
    if (problem.data() != null) {
      return allowed(all, spec);
    }
    boolean pathwise = problem.decisions().stream().anyMatch(first::differentiates);
    int span = problem.horizon().periodsThatMatter(0.1);
    if (pathwise) {
      all.add(new Recipe("reinforce", informed, Map.of("estimator", "reinforce"), 0));
    }
    // Wide noise finds the far side of a jump, but shuns an optimum that lies right beside one.
    boolean jumpy =
        problem.decisions().stream()
            .anyMatch(
                each -> !each.isCategorical() && (each.integer() || !first.differentiates(each)));
    if (jumpy) {
      all.add(
          new Recipe(
              "reinforce, little noise", informed, Map.of("estimator", "reinforce"), LITTLE_NOISE));
    }
    if (!pathwise && span > 1) {
      all.add(new Recipe("paired critic", informed, Map.of("estimator", "paired-critic"), 0));
    }
    for (int window : smooth ? new int[] {SHORT_WINDOW, MEDIUM_WINDOW} : new int[0]) {
      if (span > 2 * MEDIUM_WINDOW || (span > 2 * window && !problem.horizon().isFinite())) {
        all.add(
            new Recipe(
                "window " + window, informed, Map.of("window", Integer.toString(window)), 0));
      }
    }
    if (first.hasCritic() && span > MEDIUM_WINDOW) {
      boolean whole = problem.horizon().isFinite() && span <= LONG_WINDOW;
      all.add(
          new Recipe(
              "long credit",
              informed,
              Map.of("lambda", whole ? "1" : "0.99", "window", Integer.toString(LONG_WINDOW)),
              0));
    }
    if (smooth
        && !policy.stated().contains("feasibility")
        && problem.decisions().stream().anyMatch(Recipe::hasMovingBound)) {
      all.add(
          new Recipe(
              "squashed",
              new PolicyModel(
                  problem, policy.with(policy.type(), derived, PolicySpec.Feasibility.SQUASH)),
              Map.of(),
              0));
    }
    if (!smooth && !problem.horizon().isFinite()) {
      spreadStarts(problem)
          .ifPresent(
              spread ->
                  all.add(
                      new Recipe(
                          "spread starts", new PolicyModel(spread, informed.spec()), Map.of(), 0)));
    }
    if (policy.isFormOpen()) {
      sharedBody(own)
          .ifPresent(
              shared ->
                  all.add(
                      new Recipe(
                          "shared body",
                          shared,
                          smooth || spec.states("estimator")
                              ? Map.of()
                              : Map.of("estimator", "reinforce"),
                          0)));
      all.add(
          new Recipe(
              "global search, linear",
              new PolicyModel(
                  problem, policy.with(PolicySpec.Type.LINEAR, derived, policy.feasibility())),
              global,
              0));
    }
    return allowed(all, spec);
  }

  /** About the path-periods of one update, given those of the config's own recipe. */
  double trialSteps(double own) {
    String window = settings.get("window");
    if (window != null) {
      return ResolvedTraining.usualSteps(Integer.parseInt(window));
    }
    return settings.containsKey("estimator")
        ? Math.min(own, ResolvedTraining.usualSteps(SHORT_WINDOW))
        : own;
  }

  /** Whether it is a search that is over in its trial. */
  boolean global() {
    return "cross-entropy".equals(settings.get("estimator"));
  }

  private static List<Recipe> allowed(List<Recipe> all, TrainingSpec spec) {
    Stream<String> ofGradients =
        Stream.concat(
            OptimizerSpec.KEYS.stream(),
            Stream.concat(Algorithms.TYPES.keys().stream(), Stream.of("window")));
    boolean tuned = ofGradients.anyMatch(spec::states);
    return all.stream()
        .filter(each -> each.settings.keySet().stream().noneMatch(spec::states))
        .filter(
            each ->
                !each.global() || (!tuned && each.model.weightCount() <= CrossEntropy.MOST_WEIGHTS))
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

  private static Optional<PolicyModel> sharedBody(PolicyModel own) {
    Problem problem = own.problem();
    int items = problem.decisions().stream().mapToInt(Decision::size).max().orElse(0);
    boolean fits =
        items >= LEAST_ITEMS
            && own.spec().features() == null
            && problem.states().stream()
                .anyMatch(state -> state.size() > 0 && state.size() % items == 0);
    return fits
        ? Optional.of(
            new PolicyModel(
                problem, own.spec().with(PolicySpec.Type.SHARED, false, own.spec().feasibility())))
        : Optional.empty();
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
