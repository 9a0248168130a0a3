package org.polgrad.learn.search;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.core.yaml.Registry;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Algorithms;
import org.polgrad.learn.algorithm.CrossEntropy;
import org.polgrad.learn.algorithm.Relaxation;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.optimizer.OptimizerSpec;
import org.polgrad.model.data.Blends;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.SeriesBlends;
import org.polgrad.model.policy.DerivedFeatures;
import org.polgrad.model.policy.Form;
import org.polgrad.model.policy.Network;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.policy.SharedNetwork;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Seasons;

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

  /** Its problem gets its starts once there is a first policy. */
  static final String SPREAD = "spread starts";

  static final String BLENDED = "blended rows";

  private static final Map<String, String> REINFORCE = Map.of("estimator", "reinforce");
  private static final Map<String, String> GLOBAL =
      Map.of("estimator", "cross-entropy", "batch", GLOBAL_BATCH);

  private final PolicyModel own;
  private final Problem problem;
  private final Algorithm first;
  private final boolean smooth;
  private final int span;
  private final long seed;
  private final List<Recipe> all = new ArrayList<>();

  private Recipes(PolicyModel own, Algorithm first, long seed) {
    this.seed = seed;
    this.own = own;
    this.first = first;
    problem = own.problem();
    smooth = problem.decisions().stream().allMatch(first::differentiates);
    span = problem.horizon().periodsThatMatter(0.1);
    include(Recipe.DEFAULT, own, Map.of());
  }

  /** The config's own recipe, and then the others that could do better. */
  public static List<Recipe> all(PolicyModel own, TrainingSpec spec, Algorithm first) {
    Recipes recipes = new Recipes(own, first, spec.seed());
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
    all.add(new Recipe(name, model, settings, 0, false));
  }

  private void varyNetwork() {
    PolicySpec policy = own.spec();
    boolean derived =
        Collections.disjoint(policy.stated(), Set.of("features", "increasing", "decreasing"))
            && policy.type().equals(Network.MLP)
            && problem.sizes() == null
            && DerivedFeatures.exist(problem);
    PolicyModel informed = derived ? reformed(policy.type(), true, policy.feasibility()) : own;
    if (derived) {
      include("derived features", informed, Map.of());
    }
    if (!PathSource.of(problem).canRedraw()) {
      blend(problem.data(), informed);
      return;
    }
    if (policy.isFormOpen() && hasLikeItems()) {
      PolicyModel shared =
          new PolicyModel(
              problem, policy.with(SharedNetwork.TYPE, false, policy.feasibility()).small());
      include("shared body", shared, Map.of());
      if (!smooth && problem.decisions().stream().anyMatch(first::differentiates)) {
        include("shared body, reinforce", shared, REINFORCE);
      }
    }
    varyEstimator(informed);
    boolean cut = problem.objective().risk().isAdditive();
    if (cut) {
      varyWindow(informed);
    }
    if (smooth
        && !policy.stated().contains("feasibility")
        && problem.decisions().stream().anyMatch(Recipes::hasMovingBound)) {
      PolicyModel squashed = reformed(policy.type(), derived, PolicySpec.Feasibility.SQUASH);
      all.add(new Recipe("squashed", squashed, Map.of(), 0, hasPole()));
    }
    if (cut
        && !problem.states().isEmpty()
        && (smooth
            ? span > 2 * MEDIUM_WINDOW
            : !problem.horizon().isFinite() && SpreadStarts.hasRanges(problem))) {
      include(
          SPREAD, informed, smooth ? Map.of("window", Integer.toString(MEDIUM_WINDOW)) : Map.of());
    }
    if (policy.isFormOpen()) {
      include(
          "global search, linear", reformed(Network.LINEAR, derived, policy.feasibility()), GLOBAL);
    }
  }

  private PolicyModel reformed(
      Registry.Type<Form> type, boolean derived, PolicySpec.Feasibility feasibility) {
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
      all.add(new Recipe("reinforce, little noise", model, REINFORCE, LITTLE_NOISE, false));
    }
    if (Relaxation.fits(problem)
        && problem.decisions().stream()
            .allMatch(each -> each.isCategorical() || first.differentiates(each))) {
      include("relaxed choices", model, Map.of("estimator", "relaxed"));
    }
    if (!pathwise && span > 1 && problem.objective().risk().isAdditive()) {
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
    boolean tuned = statesGradient(spec);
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

  /** Made-up rows shift t, by whole seasons and whole paths. */
  private void blend(Dataset data, PolicyModel model) {
    long key = Use.BLENDS.key(seed);
    if (PathSource.of(problem).isUneven()) {
      SeriesBlends copies = new SeriesBlends(data, requireNonNull(data.panel()));
      if (copies.areWorthwhile()) {
        include(
            BLENDED,
            new PolicyModel(problem.on(copies.extended(key)), model.spec().small()),
            Map.of());
      }
      return;
    }
    int season = new Seasons(problem, List.of(model.untrained())).whole(1);
    int path = Math.max(1, problem.horizon().periods());
    long stride = ArithmeticUtils.lcm((long) season, path);
    Blends blends = new Blends(data, (int) Math.min(stride, data.rows()));
    if (blends.areWorthwhile() && !problem.isBlackBox()) {
      Problem longer = problem.on(blends.extended(key));
      include(BLENDED, new PolicyModel(longer, model.spec()), Map.of());
    }
  }

  /** Whether the cost can be infinite on a bound. A projection lands there, and a squash cannot. */
  private boolean hasPole() {
    List<Node> decisions = problem.decisions().stream().map(Decision::input).toList();
    Set<Node> moved = Graphs.downstream(List.of(problem.cost()), decisions::contains);
    return moved.stream()
        .anyMatch(
            node ->
                switch (node.op()) {
                  case LOG -> true;
                  case DIV -> moved.contains(node.arg(1));
                  case POW -> node.arg(1).isConstant() && node.arg(1).values()[0] < 0;
                  default -> false;
                });
  }

  private static boolean statesGradient(TrainingSpec spec) {
    return spec.states("window")
        || OptimizerSpec.KEYS.and(Algorithms.TYPES.keys()).names().stream().anyMatch(spec::states);
  }

  /** Whether the config leaves room for a table of decisions that no gradient has trained. */
  public static boolean allowPlanning(PolicyModel own, TrainingSpec spec) {
    return own.spec().stated().isEmpty()
        && !spec.states("estimator")
        && !statesGradient(spec)
        && PathSource.of(own.problem()).canRedraw()
        && own.problem().objective().isMeanOnly()
        && own.problem().decisions().stream()
            .allMatch(each -> each.integer() || each.isCategorical());
  }
}
