package org.polgrad.learn.search;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Engines;
import org.polgrad.engine.Scan;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.calibrate.DecisionScaleSearch;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.loop.Trainer;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;

/**
 * Training by measurement. The config's own recipe runs first. Unless that settles the matter, the
 * other recipes get a short trial, the best two go on, and the leader trains until it stops
 * improving. Every choice is made on validation paths, and rests on counts unless a time is stated.
 */
public final class RecipeSearch {
  /** The operations after which no further run begins: about half a minute on two cores. */
  private static final double BUDGET = 2.2e11;

  /** A gradient costs about this many forward passes. */
  private static final double BACKWARD = 3.5;

  /** A trial, and a finalist's run, as shares of the first run's updates and of the budget. */
  private static final double TRIAL_UPDATES = 0.25;

  private static final double TRIAL_BUDGET = 0.06;
  private static final double FINAL_BUDGET = 0.2;
  private static final int FINALISTS = 2;
  private static final int LEAST_UPDATES = 200;

  /** A trial that trails the leader by this share of its cost will not catch up. */
  private static final double HOPELESS = 0.15;

  /** A run has converged once so much training gains less than this share of the objective. */
  private static final double CONVERGED = 0.001;

  private final PolicyModel model;
  private final TrainingSpec spec;
  private final Engines engines;
  private final DecisionScaleSearch.Findings scales;
  private final Listener listener;
  private final Algorithm algorithm;
  private final List<Recipe> recipes;
  private final RunSequence runs;
  private final Referee referee;

  /** The runs that more training has failed to improve on. */
  private final Set<RecipeRun> settled = Collections.newSetFromMap(new IdentityHashMap<>());

  private @Nullable RecipeRun best;

  private RecipeSearch(
      PolicyModel model,
      TrainingSpec spec,
      Engines engines,
      DecisionScaleSearch.Findings scales,
      Start start,
      Listener listener) {
    this.model = model;
    this.spec = spec;
    this.engines = engines;
    this.scales = scales;
    this.listener = listener;
    algorithm = spec.estimator().choose(model, scales.jumps()).algorithm();
    recipes = Recipes.all(model, spec, algorithm);
    runs = new RunSequence(spec, engines, scales, start.state(), listener);
    referee =
        new Referee(
            model.problem(),
            model.acting(Scaling.none(model)),
            model.isFormula(),
            engines.probing(),
            spec.seed());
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
    return !single && (spec.updates() == null || RunSequence.holdsSeveralRuns(state));
  }

  /** Takes the user's rules by name, of which the best is the result if no network matches it. */
  public static SearchResult run(
      PolicyModel model,
      TrainingSpec spec,
      Engines engines,
      DecisionScaleSearch.Findings scales,
      Start start,
      Listener listener,
      Supplier<Map<String, FrozenPolicy>> rules) {
    RecipeSearch search = new RecipeSearch(model, spec, engines, scales, start, listener);
    SearchResult trained = search.run(start);
    return trained.trained().stopped() || !model.spec().isFormOpen()
        ? trained
        : search.against(rules.get(), trained);
  }

  /** One run of the config's own recipe. */
  public static SearchResult single(
      PolicyModel model,
      TrainingSpec spec,
      Engines engines,
      DecisionScaleSearch.Findings scales,
      Start start,
      Listener listener) {
    RunSequence runs = new RunSequence(spec, engines, scales, null, listener);
    Trained own = Trainer.train(model, spec, engines, scales, start, runs.clocked());
    double validation =
        own.curve().stream()
            .filter(row -> row.update() == own.chosen())
            .mapToDouble(Metrics::validation)
            .findFirst()
            .orElse(Double.NaN);
    Trained trained =
        new Trained(
            own.policy(),
            own.chosen(),
            own.updates(),
            own.steps(),
            own.curve(),
            runs.isCancelled(),
            own.online());
    return new SearchResult(
        trained,
        runs.isTimedOut() ? "seconds" : "updates",
        List.of(new SearchResult.Candidate(Recipe.DEFAULT, own.updates(), validation)),
        Recipe.DEFAULT);
  }

  private SearchResult run(Start start) {
    RecipeRun first = train(recipes.get(0), null, start.warm());
    boolean gradient =
        !model.isFormula() && !algorithm.isDerivativeFree() && model.problem().data() == null;
    boolean sound =
        gradient
            && !runs.isOver()
            && hasConverged(first)
            && referee.passes(first.policy(), scales.decisions());
    boolean converged = true;
    if (!sound || mayHaveOtherOptima()) {
      finals(trials(first), sound);
      converged = !gradient || (sound && first.equals(best)) || continueLeader();
    }
    // A run that is resumed with more updates gives them to its leader.
    Integer stated = spec.updates();
    if (stated != null && stated > first.updates() && leader().policy() != null && !runs.isOver()) {
      train(leader().recipe(), stated - first.updates(), leader().warm());
    }
    return result(converged && stated == null);
  }

  /**
   * A jump, a choice, or a path with no noise to smooth it, can hold a gradient in a poor place.
   */
  private boolean mayHaveOtherOptima() {
    Problem problem = model.problem();
    boolean certain = Graphs.find(Op.NOISE, problem.outputs()).isEmpty();
    return certain || !problem.decisions().stream().allMatch(algorithm::differentiates);
  }

  /** Whether the last quarter of a run did no better than the rest, to speak of. */
  private boolean hasConverged(RecipeRun run) {
    List<Metrics> curve = run.curve();
    ToDoubleFunction<List<Metrics>> least =
        rows ->
            rows.stream()
                .mapToDouble(row -> model.problem().sign() * row.validation())
                .filter(Double::isFinite)
                .min()
                .orElse(Double.NaN);
    double overall = least.applyAsDouble(curve);
    return !run.diverged()
        && least.applyAsDouble(curve.subList(0, 3 * curve.size() / 4)) - overall
            <= CONVERGED * Math.abs(overall);
  }

  private List<RecipeRun> trials(RecipeRun first) {
    List<RecipeRun> trials = new ArrayList<>();
    // Training on recorded rows peaks early and then overfits, so there a trial is the whole run.
    boolean whole = model.problem().data() != null;
    for (Recipe recipe : recipes.subList(1, recipes.size())) {
      if (!runs.isOver()) {
        int usual = (int) (TRIAL_UPDATES * Algorithm.USUAL_UPDATES);
        RecipeRun trial =
            train(
                recipe,
                recipe.global() || whole
                    ? null
                    : affordable(first, recipe, usual, TRIAL_BUDGET * BUDGET),
                null);
        if (!recipe.global() && !whole && trial.policy() != null) {
          trials.add(trial);
        }
      }
    }
    return trials;
  }

  /**
   * The best trial goes on, and the second if it is neither far behind nor a tie. Against a first
   * run that is sound, a trial must already lead.
   */
  private void finals(List<RecipeRun> trials, boolean sound) {
    RecipeRun first = runs.finished().get(0);
    trials.removeIf(
        trial ->
            sound
                ? !referee.beats(trial.policy(), first.policy(), CONVERGED)
                : referee.beats(leader().policy(), trial.policy(), HOPELESS));
    trials.sort(Comparator.comparingDouble(each -> referee.cost(each.policy())));
    for (int rank = 0; rank < Math.min(FINALISTS, trials.size()); rank++) {
      RecipeRun trial = trials.get(rank);
      boolean open =
          rank == 0
              || (referee.beats(trials.get(0).policy(), trial.policy(), CONVERGED)
                  && !referee.beats(leader().policy(), trial.policy(), HOPELESS / 2));
      if (open && !runs.isOver() && workLeft() > 0) {
        goOn(trial, Algorithm.USUAL_UPDATES, FINAL_BUDGET * BUDGET);
      }
    }
  }

  private void goOn(RecipeRun from, int updates, double work) {
    train(from.recipe(), affordable(from, from.recipe(), updates, work), from.warm());
    if (!referee.beats(leader().policy(), from.policy(), CONVERGED)) {
      settled.add(leader());
    }
  }

  /**
   * Trains the leader on, twice as long each time. False if the budget ended before it converged.
   */
  private boolean continueLeader() {
    for (int updates = Algorithm.USUAL_UPDATES;
        !runs.isOver()
            && leader().policy() != null
            && !leader().recipe().global()
            && !settled.contains(leader());
        updates *= 2) {
      if (workLeft() < TRIAL_BUDGET * BUDGET) {
        return false;
      }
      goOn(leader(), updates, workLeft());
    }
    return true;
  }

  /**
   * So many updates of a recipe, or fewer if they would cost more, judged by a run that was made.
   */
  private int affordable(RecipeRun made, Recipe recipe, int updates, double work) {
    double steps = (double) made.steps() / Math.max(1, made.updates());
    // Another recipe's short trial never comes to the long windows that this run may have measured.
    double each =
        (made.recipe().equals(recipe) ? steps : recipe.trialSteps(steps)) * workPerStep(recipe);
    return (int) Math.max(LEAST_UPDATES, Math.min(updates, work / each));
  }

  /** With a stated time, the clock alone sets the limit. */
  private double workLeft() {
    double done =
        runs.finished().stream().mapToDouble(run -> run.steps() * workPerStep(run.recipe())).sum();
    return spec.seconds() != null ? Double.POSITIVE_INFINITY : BUDGET - done;
  }

  private double workPerStep(Recipe recipe) {
    PolicyModel own = recipe.model();
    ClosedLoop loop = new ClosedLoop(own.problem(), own.acting(Scaling.none(own)), false);
    double forward =
        new Scan(loop.carries(Nodes.ONE, Nodes.ZERO), loop.cost(), Nodes.ZERO, null, null).work();
    Algorithm used =
        spec.with(recipe.settings(), null).estimator().choose(own, scales.jumps()).algorithm();
    return forward * (used.isDerivativeFree() ? 1 : used.hasCritic() ? 1.5 * BACKWARD : BACKWARD);
  }

  private RecipeRun train(Recipe recipe, @Nullable Integer updates, Start.@Nullable Warm warm) {
    if (!runs.finished().isEmpty()) {
      listener.began(recipe.name());
    }

    RecipeRun run = runs.run(recipe, updates, warm);
    FrozenPolicy policy = run.policy();
    if (best == null
        || (best.policy() == null && policy != null)
        || referee.beats(policy, best.policy(), 0)) {
      best = run;
      if (policy != null) {
        listener.improved(policy, run.chosen());
      }
    }
    return run;
  }

  private SearchResult against(Map<String, FrozenPolicy> rules, SearchResult found) {
    List<SearchResult.Candidate> candidates = new ArrayList<>(found.candidates());
    Trained own = found.trained();
    FrozenPolicy policy = own.policy();
    String winner = found.winner();
    for (Map.Entry<String, FrozenPolicy> rule : rules.entrySet()) {
      String name = "rule " + rule.getKey();
      candidates.add(
          new SearchResult.Candidate(
              name, 0, model.problem().sign() * referee.cost(rule.getValue())));
      if (referee.beats(rule.getValue(), policy, CONVERGED)) {
        policy = rule.getValue();
        winner = name;
        listener.improved(policy, 0);
      }
    }
    int chosen = winner.equals(found.winner()) ? own.chosen() : -1;
    return new SearchResult(
        new Trained(policy, chosen, own.updates(), own.steps(), own.curve(), false, null),
        found.stopped(),
        candidates,
        winner);
  }

  private RecipeRun leader() {
    return requireNonNull(best);
  }

  private SearchResult result(boolean converged) {
    runs.requireSomeSuccess();
    FrozenPolicy policy = requireNonNull(leader().policy());
    Map<String, SearchResult.Candidate> candidates = new LinkedHashMap<>();
    for (Recipe recipe : recipes) {
      List<RecipeRun> own =
          runs.finished().stream().filter(run -> run.recipe().equals(recipe)).toList();
      if (!own.isEmpty()) {
        double cost =
            own.stream().mapToDouble(run -> referee.cost(run.policy())).min().orElseThrow();
        candidates.put(
            recipe.name(),
            new SearchResult.Candidate(
                recipe.name(),
                own.stream().mapToInt(RecipeRun::updates).sum(),
                model.problem().sign() * cost));
      }
    }
    Trained trained =
        new Trained(
            policy,
            leader().chosen(),
            runs.updates(),
            runs.steps(),
            leader().curve(),
            runs.isCancelled(),
            null);
    return new SearchResult(
        trained,
        runs.isTimedOut() ? "seconds" : converged ? "converged" : "updates",
        List.copyOf(candidates.values()),
        leader().recipe().name());
  }
}
