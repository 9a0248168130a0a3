package org.polgrad.learn.search;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Use;
import org.polgrad.core.yaml.Registry;
import org.polgrad.engine.Engine;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.calibrate.DecisionScaleSearch;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.loop.Trainer;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.policy.Form;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.solve.finite.RegionPlanner;

/**
 * Training by measurement. The config's own recipe runs first. Unless that, or dynamic programming
 * around it, settles the matter, the other recipes get a short trial, the best two go on, and the
 * leader trains until it stops improving. Every choice is made on validation paths, and rests on
 * counts unless a time is stated.
 */
public final class RecipeSearch {
  /** The name of the candidate that is a table of decisions. */
  public static final String PLANNED = "dynamic programming";

  private static final int TRIAL_UPDATES = 500;

  /** A trial, and a finalist's run, as shares of the budget. */
  private static final double TRIAL_BUDGET = 0.06;

  private static final double FINAL_BUDGET = 0.2;
  private static final int FINALISTS = 2;

  /** A trial that trails the leader by this share of its cost will not catch up. */
  private static final double HOPELESS = 0.15;

  /** A run has converged once so much training gains less than this share of the objective. */
  private static final double CONVERGED = 0.001;

  /** Gradients this many times the mean, again and again, come from rare draws that matter. */
  private static final double SPIKES = 6;

  /** Rare draws need many paths, so a run that lets them through is this long. */
  private static final int UNCLIPPED_UPDATES = 4 * Algorithm.USUAL_UPDATES;

  /**
   * A step of the multipliers trains for this share of the first run's updates, or as long as a
   * trial.
   */
  private static final double MULTIPLIER_UPDATES = 0.25;

  /**
   * A run at the first price only picks the recipe, and may be this many times further from its
   * best.
   */
  private static final double AT_FIRST_PRICE = 4;

  /**
   * The problem as stated, and the policy on that problem with any requirements at their first
   * price.
   */
  private final Problem plain;

  private final PolicyModel model;
  private final boolean required;
  private final TrainingSpec spec;
  private final DecisionScaleSearch.Findings scales;
  private final Listener listener;
  private final Engine engine;
  private final Budget budget;
  private final Algorithm algorithm;
  private final List<Recipe> recipes;
  private final RunSequence runs;
  private final PathSource source;

  private final Referee referee;

  /** The runs that more training has failed to improve on. */
  private final Set<RecipeRun> settled = Collections.newSetFromMap(new IdentityHashMap<>());

  /** The policies that come from no run, by name. */
  private final Map<String, FrozenPolicy> others = new LinkedHashMap<>();

  private final Referee judge;
  private @Nullable RecipeRun best;

  private RecipeSearch(PolicyModel stated, Setup setup, Start start, Listener listener) {
    spec = setup.spec();
    scales = setup.scales();
    plain = stated.problem();
    required = !plain.objective().targets().isEmpty();
    model = required ? new PolicyModel(plain.priced(scales.multipliers()), stated.spec()) : stated;

    this.listener = listener;
    engine = setup.engines().probing();
    source = PathSource.of(plain);
    budget = new Budget(spec, scales.jumps(), setup.engines().main().batchFactor());
    algorithm = spec.estimator().choose(model, scales.jumps()).algorithm();
    recipes = Recipes.all(model, spec, algorithm);
    runs = new RunSequence(setup, start.state(), listener);
    runs.expectSeveral(recipes.size() > 2);
    referee = new Referee(model.problem(), model, engine, Use.CANDIDATES, spec.seed());
    judge = required ? new Referee(plain, model, engine, Use.REQUIREMENTS, spec.seed()) : referee;
  }

  /**
   * Whether a config leaves the length of training open, in a run that can be measured and redone.
   */
  public static boolean applies(
      PolicyModel model, TrainingSpec spec, @Nullable TrainingState state) {
    boolean single =
        spec.paths().online()
            || spec.paths().sample() != null
            || spec.estimator().fitsExamples()
            || model.weightCount() == 0;
    return !single
        && (spec.updates() == null
            || (RunSequence.holdsSeveralRuns(state)
                && model.problem().objective().targets().isEmpty()));
  }

  /** Takes the user's own rules, tuned, which the result must at least match. */
  public static SearchResult run(
      PolicyModel model,
      Setup setup,
      Start start,
      Listener listener,
      Map<String, FrozenPolicy> rules) {
    RecipeSearch search = new RecipeSearch(model, setup, start, listener);
    boolean converged = search.run(start);
    search.runs.requireSomeSuccess();
    if (!search.runs.isCancelled()) {
      rules.forEach((name, rule) -> search.others.put("rule " + name, rule));
    }
    return search.result(converged);
  }

  /** One run of the config's own recipe, and any that its requirements need. */
  public static SearchResult single(
      PolicyModel model, Setup setup, Start start, Listener listener) {
    TrainingSpec spec = setup.spec();
    if (!model.problem().objective().targets().isEmpty()
        && model.weightCount() > 0
        && !spec.estimator().fitsExamples()) {
      RecipeSearch search = new RecipeSearch(model, setup, start, listener);
      search.runs.expectSeveral(false);
      search.train(search.recipes.get(0), spec.updates(), start.warm());
      search.runs.requireSomeSuccess();
      return search.result(false);
    }
    RunSequence runs = new RunSequence(setup, null, listener);
    Trained own = Trainer.train(model, setup, start, runs.clocked());
    return new SearchResult(
        own.stopped(runs.isCancelled()),
        runs.isTimedOut() ? "seconds" : "updates",
        List.of(new SearchResult.Candidate(Recipe.DEFAULT, own.updates(), own.validation())),
        Recipe.DEFAULT,
        new double[0]);
  }

  /** Returns whether it converged. */
  private boolean run(Start start) {
    RecipeRun first = train(recipes.get(0), null, start.warm());
    recipes.stream()
        .filter(each -> each.safer() && !runs.isOver())
        .forEach(each -> train(each, null, null));
    RecipeRun early = leader();
    boolean smooth = isSmooth(algorithm);
    boolean sound = smooth && isSound(early);
    boolean converged = true;
    // A jump, a choice, or a path with no noise to smooth it, can hold a gradient in a poor place.
    boolean certain = Graphs.find(Op.NOISE, model.problem().outputs()).isEmpty();
    if ((!sound || certain) && !plan()) {
      sound = smooth ? sound : isSound(early);
      finals(trials(first), early, sound);
      converged = (sound && early.equals(best)) || continueLeader();
      if (!required && (early.equals(best) || others.containsKey(PLANNED) || !plan())) {
        offset();
      }
    }
    unclip();
    // A run that is resumed with more updates gives them to its leader.
    Integer stated = spec.updates();
    if (stated != null && stated > first.updates() && canGoOn()) {
      train(leader().recipe(), stated - first.updates(), leader().warm());
    }
    return converged && stated == null;
  }

  private boolean isSmooth(Algorithm used) {
    return model.problem().decisions().stream().allMatch(used::differentiates);
  }

  private boolean canGoOn() {
    return !runs.isOver() && leader().policy() != null;
  }

  /**
   * Whether more of the same training can help: a rule needs little, and a record is overfitted.
   */
  private boolean gainsWithLength(Recipe recipe) {
    return !model.isFormula()
        && !budget.algorithm(recipe).isDerivativeFree()
        && (source.canRedraw() || (recipe.name().equals(Recipes.BLENDED) && !source.isUneven()));
  }

  /** Whether its last quarter gained next to nothing, and the improvement test finds nothing. */
  private boolean isSound(RecipeRun run) {
    double least = run.leastCost(1);
    double leniency = required ? AT_FIRST_PRICE : 1;
    return gainsWithLength(run.recipe())
        && !runs.isOver()
        && !run.diverged()
        && run.leastCost(0.75) - least <= leniency * CONVERGED * Math.abs(least)
        && referee.passes(run.policy(), scales.decisions(), leniency);
  }

  /** Tries dynamic programming around the leader. Returns whether that has found the optimum. */
  private boolean plan() {
    if (!canGoOn() || !Recipes.allowPlanning(model, spec) || leader().recipe().model().squashes()) {
      return false;
    }
    FrozenPolicy network = requireNonNull(leader().policy());
    RegionPlanner.Solution found =
        new RegionPlanner(model.problem(), engine, spec.seed())
            .around(Freezer.thaw(network, model.problem()))
            .orElse(null);
    if (found == null) {
      return false;
    }
    PolicyModel listed = leader().recipe().model().overriddenBy(found.list());
    FrozenPolicy policy =
        Freezer.freeze(listed, requireNonNull(network.scaling()), leader().warm().weights());
    others.put(PLANNED, policy);
    return found.contained() && !referee.clearlyBeats(network, policy, 0);
  }

  private void offset() {
    Algorithm used = budget.algorithm(leader().recipe());
    if (canGoOn() && used.hasCritic() && source.canRedraw()) {
      Offsets.tuned(
              leader(), used, new Referee(model.problem(), model, engine, Use.OFFSETS, spec.seed()))
          .ifPresent(moved -> others.put(leader().recipe().name() + ", offset", moved));
    }
  }

  /** Clipping throws away most of a rare draw's gradient, and so sets a decision short of it. */
  private void unclip() {
    RecipeRun from = leader();
    if (canGoOn()
        && from.spikes() > SPIKES
        && !spec.states("clip")
        && plain.objective().risk().isAdditive()
        && source.canRedraw()
        && !Graphs.find(Op.NOISE, model.problem().outputs()).isEmpty()
        && isSmooth(budget.algorithm(from.recipe()))) {
      train(
          from.recipe().unclipped(),
          budget.affordable(from, from.recipe(), UNCLIPPED_UPDATES, FINAL_BUDGET),
          from.warm());
    }
  }

  private List<RecipeRun> trials(RecipeRun first) {
    List<RecipeRun> trials = new ArrayList<>();
    for (Recipe recipe : recipes.subList(1, recipes.size())) {
      // Training on recorded rows peaks early and then overfits, so there a trial is the whole run.
      boolean whole = recipe.global() || !source.canRedraw();
      if (!runs.isOver() && !recipe.safer() && !hasLosingBody(recipe, first)) {
        RecipeRun trial =
            train(
                prepared(recipe, first),
                whole ? null : budget.affordable(first, recipe, TRIAL_UPDATES, TRIAL_BUDGET),
                null);
        if (!whole && trial.policy() != null) {
          trials.add(trial);
        }
      }
    }
    return trials;
  }

  /**
   * The best trial goes on, and the second if it is neither far behind nor a tie. Against an early
   * run that is sound, a trial must already lead.
   */
  private void finals(List<RecipeRun> trials, RecipeRun early, boolean sound) {
    trials.removeIf(
        trial ->
            sound
                ? !referee.beats(trial.policy(), early.policy(), CONVERGED)
                : referee.beats(leader().policy(), trial.policy(), HOPELESS));
    trials.sort(Comparator.comparingDouble(each -> referee.cost(each.policy())));
    for (int rank = 0; rank < Math.min(FINALISTS, trials.size()); rank++) {
      RecipeRun trial = trials.get(rank);
      boolean open =
          rank == 0
              || (referee.beats(trials.get(0).policy(), trial.policy(), CONVERGED)
                  && !referee.beats(leader().policy(), trial.policy(), HOPELESS / 2));
      if (open && !runs.isOver() && budget.left(runs.finished()) > 0) {
        goOn(trial, Algorithm.USUAL_UPDATES, FINAL_BUDGET);
      }
    }
  }

  /** Once another body is far ahead, variations on the first one are not worth their trials. */
  private boolean hasLosingBody(Recipe recipe, RecipeRun first) {
    Registry.Type<Form> leading = leader().recipe().model().spec().type();
    return !leading.equals(model.spec().type())
        && !leading.equals(recipe.model().spec().type())
        && referee.beats(leader().policy(), first.policy(), HOPELESS);
  }

  private Recipe prepared(Recipe recipe, RecipeRun first) {
    FrozenPolicy policy = first.policy();
    if (!recipe.name().equals(Recipes.SPREAD) || policy == null) {
      return recipe;
    }
    Problem problem = model.problem();
    return recipe.on(
        SpreadStarts.of(
            problem, Freezer.thaw(policy, problem), engine, Use.PROBES.key(spec.seed())));
  }

  private void goOn(RecipeRun from, int updates, double share) {
    train(from.recipe(), budget.affordable(from, from.recipe(), updates, share), from.warm());
    if (!referee.beats(leader().policy(), from.policy(), CONVERGED)) {
      settled.add(leader());
    }
  }

  /**
   * Trains the leader on, twice as long each time. False if the budget ended before it converged.
   */
  private boolean continueLeader() {
    for (int updates = Algorithm.USUAL_UPDATES;
        canGoOn() && gainsWithLength(leader().recipe()) && !settled.contains(leader());
        updates *= 2) {
      double left = budget.left(runs.finished());
      if (left < TRIAL_BUDGET) {
        return false;
      }
      goOn(leader(), updates, left);
    }
    return true;
  }

  private RecipeRun train(Recipe recipe, @Nullable Integer updates, Start.@Nullable Warm warm) {
    if (!runs.finished().isEmpty()) {
      listener.hear(new Event.Began(recipe.name()));
    }
    RecipeRun run = runs.run(recipe, updates, warm);
    FrozenPolicy policy = run.policy();
    if (best == null && !runs.isOver()) {
      referee.settleOn(policy);
    }
    if (best == null || (policy != null && replaces(run, best))) {
      best = run;
      if (policy != null) {
        listener.hear(new Event.Improved(policy, run.chosen()));
      }
    }
    return run;
  }

  private boolean replaces(RecipeRun run, RecipeRun before) {
    if (before.policy() == null || run.recipe().safer() == before.recipe().safer()) {
      return before.policy() == null || referee.beats(run.policy(), before.policy(), 0);
    }
    // A run that never improved on the weights that it was given has made nothing safer.
    boolean moved = run.curve().isEmpty() || run.chosen() > run.curve().get(0).update();
    return run.recipe().safer()
        ? moved && !referee.clearlyBeats(before.policy(), run.policy(), CONVERGED)
        : referee.clearlyBeats(run.policy(), before.policy(), CONVERGED);
  }

  private RecipeRun leader() {
    return requireNonNull(best);
  }

  private MultiplierSearch multiplierSearch() {
    int first = runs.finished().get(0).updates();
    int updates = Math.max(Math.min(first, TRIAL_UPDATES), (int) (MULTIPLIER_UPDATES * first));
    return new MultiplierSearch(
        plain.objective(),
        judge,
        (recipe, warm) -> {
          Integer length =
              budget.algorithm(recipe).usesOptimizer() && !model.isFormula()
                  ? Integer.valueOf(updates)
                  : spec.updates();
          return runs.isOver() ? Optional.empty() : Optional.of(runs.run(recipe, length, warm));
        });
  }

  private SearchResult result(boolean converged) {
    MultiplierSearch prices = multiplierSearch();
    judge.settleOn(required && !runs.isOver() ? leader().policy() : null);
    MultiplierSearch.Point met = required ? prices.from(leader(), scales.multipliers()) : null;
    RecipeRun kept = met == null ? leader() : met.run();
    FrozenPolicy policy = met == null ? requireNonNull(kept.policy()) : met.policy();
    Map<String, SearchResult.Candidate> candidates = candidates(kept, policy);
    String winner = kept.recipe().name();
    int chosen = kept.chosen();
    for (Map.Entry<String, FrozenPolicy> other : others.entrySet()) {
      String name = other.getKey();
      FrozenPolicy rival = other.getValue();
      candidates.put(name, new SearchResult.Candidate(name, 0, plain.sign() * judge.cost(rival)));
      boolean better =
          name.equals(PLANNED)
              ? !judge.beats(policy, rival, 0)
              : judge.beats(rival, policy, CONVERGED);
      if (met == null
          ? better
          : prices.measure(kept, rival, met.multipliers()).meetsAll()
              && (better || (chosen >= 0 && !met.meetsAll()))) {
        policy = rival;
        winner = name;
        chosen = -1;
      }
    }
    listener.hear(new Event.Improved(policy, Math.max(0, chosen)));
    return new SearchResult(
        new Trained(
            policy,
            chosen,
            runs.updates(),
            runs.steps(),
            required ? leader().curve() : kept.curve(),
            runs.isCancelled(),
            null),
        runs.isTimedOut() ? "seconds" : converged ? "converged" : "updates",
        List.copyOf(candidates.values()),
        winner,
        met == null ? new double[0] : met.multipliers());
  }

  /**
   * Each recipe with all its updates. The winner has the kept policy's objective, and the others
   * their best.
   */
  private Map<String, SearchResult.Candidate> candidates(RecipeRun kept, FrozenPolicy policy) {
    Map<String, SearchResult.Candidate> candidates = new LinkedHashMap<>();
    for (String name :
        runs.finished().stream().map(run -> run.recipe().name()).distinct().toList()) {
      List<RecipeRun> own =
          runs.finished().stream().filter(run -> run.recipe().name().equals(name)).toList();
      double cost =
          name.equals(kept.recipe().name())
              ? judge.cost(policy)
              : own.stream().mapToDouble(run -> judge.cost(run.policy())).min().orElseThrow();
      candidates.put(
          name,
          new SearchResult.Candidate(
              name, own.stream().mapToInt(RecipeRun::updates).sum(), plain.sign() * cost));
    }
    return candidates;
  }
}
