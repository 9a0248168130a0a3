package org.polgrad.learn.search;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.Use;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.loop.Trainer;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.learn.propose.Proposer;
import org.polgrad.learn.propose.Recipe;
import org.polgrad.learn.propose.RecipeRun;
import org.polgrad.learn.propose.RunSequence;
import org.polgrad.learn.propose.Traits;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Fit;
import org.polgrad.learn.standings.Judge;
import org.polgrad.learn.standings.Phase;
import org.polgrad.learn.standings.Refinement;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Problem;

/**
 * Training by measurement: a list of phases over the candidates that the proposers name. Every
 * choice is made on validation paths, and rests on counts unless a time is stated.
 */
public final class PolicySearch {
  /**
   * The updates of an opening trial and of the first long run, and the most of the budget that a
   * trial takes.
   */
  private static final int TRIAL_UPDATES = 100;

  private static final int FIRST_UPDATES = 400;
  private static final double TRIAL_SHARE = 0.04;

  private static final int REPRICED_UPDATES = 500;

  /**
   * The share of a stated time that the candidates get before the prices of requirements are
   * sought.
   */
  private static final double CANDIDATES_TIME = 0.4;

  private final Problem stated;
  private final Setup setup;
  private final Listener listener;
  private final boolean searching;
  private final Traits traits;
  private final RunSequence runs;
  private final Standings standings;
  private final List<Candidate> given = new ArrayList<>();
  private final Map<Proposer.Stage, List<Candidate>> proposed = new EnumMap<>(Proposer.Stage.class);

  /**
   * Takes the problem as stated, and the config's policy on it, which may have gates.
   *
   * @param proposers none for the config's recipe alone
   */
  public PolicySearch(
      Problem stated,
      PolicySpec policy,
      Setup setup,
      Start start,
      List<Proposer> proposers,
      Listener listener) {
    this.stated = stated;
    this.setup = setup;
    this.listener = listener;
    Problem priced = isRequired() ? stated.priced(setup.scales().multipliers()) : stated;
    Recipe own =
        new Recipe(Recipe.DEFAULT, new PolicyModel(priced, policy), setup.spec(), setup.scales());
    runs = new RunSequence(setup, start.state(), !proposers.isEmpty(), listener);
    traits = new Traits(priced, own, start.warm(), runs, setup);
    standings =
        new Standings(
            new Referee(priced, own.model(), setup, Use.CANDIDATES), runs::isOver, this::announce);
    Stream.of(Proposer.Stage.values()).forEach(stage -> proposed.put(stage, new ArrayList<>()));
    searching = !proposers.isEmpty();
    at(Proposer.Stage.OPENING)
        .add(
            searching
                ? traits.trained(own)
                : new Candidate(own.name(), Candidate.Preference.TRAINED, updates -> once()));
    proposers.forEach(each -> at(each.stage()).addAll(each.propose(traits, standings)));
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
            || (RunSequence.holdsSearch(state) && model.problem().objective().targets().isEmpty()));
  }

  /** Adds a finished policy that the result must at least match. */
  public void offer(String name, Supplier<@Nullable FrozenPolicy> policy) {
    given.add(Candidate.given(name, Candidate.Preference.GIVEN, policy));
  }

  /**
   * If it goes on from a stored search that it cannot replay, takes that one's best policy, which
   * only a better one replaces.
   */
  public void inherit(Supplier<@Nullable FrozenPolicy> best) {
    FrozenPolicy stored = runs.inherits() ? best.get() : null;
    if (stored != null) {
      given.add(Candidate.given("stored policy", Candidate.Preference.STORED, () -> stored));
    }
  }

  /** All that it may try. */
  public List<String> names() {
    return Stream.concat(proposed.values().stream().flatMap(List::stream), given.stream())
        .map(Candidate::name)
        .toList();
  }

  private List<Candidate> at(Proposer.Stage stage) {
    return requireNonNull(proposed.get(stage));
  }

  private boolean isRequired() {
    return !stated.objective().targets().isEmpty();
  }

  private void announce(FrozenPolicy policy) {
    // A leader at the first prices may miss a requirement that the policy on file meets.
    if (!runs.isReplaying() && !(isRequired() && runs.inherits())) {
      listener.hear(new Event.Improved(policy, runs.gave(policy).map(RecipeRun::chosen).orElse(0)));
    }
  }

  public SearchResult run() {
    if (isRequired()) {
      runs.allowTime(CANDIDATES_TIME);
    }
    Phase exact = Phase.trials(at(Proposer.Stage.EXACT), 0, 1);
    List<Phase> phases =
        List.of(
            Phase.trials(given, 0, 1),
            Phase.trials(at(Proposer.Stage.OPENING), TRIAL_UPDATES, TRIAL_SHARE),
            Phase.training(FIRST_UPDATES, Double.POSITIVE_INFINITY),
            exact,
            new Refinement(at(Proposer.Stage.RIVAL)),
            (table, budget) -> Refinement.fullRun(outpaced()).run(table, budget),
            exact);
    (searching ? phases : phases.subList(0, 2))
        .forEach(phase -> phase.run(standings, setup.budget()));
    boolean converged =
        Refinement.hasRoom(setup.budget())
            || standings.trainee().filter(Standings.Row::canGoOn).isEmpty();

    // A search that is resumed with more updates gives them to its best trained candidate.
    Integer wanted = setup.spec().updates();
    int more =
        wanted == null || !searching
            ? 0
            : wanted - Math.min(runs.updates(), Algorithm.USUAL_UPDATES);
    if (more > 0 && !runs.isOver()) {
      standings
          .trainee()
          .ifPresent(row -> standings.advance(row.candidate(), more, setup.budget()));
    }
    return result(searching && converged && wanted == null);
  }

  /**
   * The config's own recipe, if a smaller network leads it. That one learns sooner, and may end
   * worse.
   */
  private List<Candidate> outpaced() {
    int weights = traits.own().model().weightCount();
    boolean smaller =
        traits
            .bestRun(standings)
            .filter(run -> run.recipe().model().weightCount() < weights)
            .isPresent();
    Candidate own = at(Proposer.Stage.OPENING).get(0);
    return standings.rows().stream()
        .filter(row -> smaller && row.canGoOn() && Refinement.hasRoom(setup.budget()))
        .map(Standings.Row::candidate)
        .filter(own::equals)
        .toList();
  }

  private Fit.Attempt once() {
    RecipeRun run = runs.run(traits.own(), traits.start(), 0);
    return new Fit.Attempt(run.policy(), run.updates(), run.updates(), 0, Fit.Outlook.FINAL);
  }

  /**
   * Whether even a single run must be followed by others, which find the prices of its
   * requirements.
   */
  public static boolean needsPrices(PolicyModel model, TrainingSpec spec) {
    return !model.problem().objective().targets().isEmpty()
        && model.weightCount() > 0
        && !spec.estimator().fitsExamples();
  }

  /** One run of the config's own recipe. */
  public static SearchResult single(
      PolicyModel model, Setup setup, Start start, Listener listener) {
    RunSequence runs = new RunSequence(setup, null, false, listener);
    Trained own = Trainer.train(model, setup, start, runs.clocked());
    return new SearchResult(
        own.stopped(runs.isCancelled()),
        runs.isTimedOut() ? "seconds" : "updates",
        List.of(new SearchResult.Tried(Recipe.DEFAULT, own.updates(), own.validation())),
        Recipe.DEFAULT,
        Candidate.Preference.TRAINED,
        new double[0]);
  }

  private SearchResult result(boolean converged) {
    runs.requireSomeSuccess();
    Standings.Row trainee = standings.trainee().orElseThrow();
    RecipeRun best = runs.gave(requireNonNull(trainee.policy())).orElseThrow();
    Standings.Row winner = standings.leader().orElseThrow();
    Judge judge = standings.judge();
    double[] multipliers = {};
    int chosen = winner.equals(trainee) ? best.chosen() : -1;
    if (isRequired()) {
      runs.allowTime(1);
      Referee plain = new Referee(stated, traits.own().model(), setup, Use.REQUIREMENTS);
      MultiplierSearch prices =
          new MultiplierSearch(
              stated.objective(), plain, (next, warm) -> repriced(best.recipe(), next, warm));
      if (!runs.isOver()) {
        plain.settleOn(requireNonNull(best.policy()));
      }
      MultiplierSearch.Point met = prices.from(best, setup.scales().multipliers());
      winner = prices.cheapestOf(trainee, met, standings.rows());
      chosen = winner.candidate().equals(trainee.candidate()) ? met.run().chosen() : -1;
      multipliers = met.multipliers();
      judge = plain;
    }
    FrozenPolicy policy = requireNonNull(winner.policy());
    listener.hear(new Event.Improved(policy, Math.max(0, chosen)));
    List<SearchResult.Tried> tried = new ArrayList<>();
    for (Standings.Row row : standings.rows()) {
      boolean kept = row.candidate().equals(winner.candidate());
      if (row.policy() != null || row.updates() > 0) {
        tried.add(
            new SearchResult.Tried(
                row.candidate().name(),
                row.updates(),
                stated.sign() * judge.cost(kept ? policy : row.policy())));
      }
    }
    return new SearchResult(
        new Trained(
            policy, chosen, runs.updates(), runs.steps(), best.curve(), runs.isCancelled(), null),
        runs.isTimedOut() ? "seconds" : converged ? "converged" : "updates",
        tried,
        winner.candidate().name(),
        winner.candidate().tie(),
        multipliers);
  }

  /**
   * A step in the multipliers moves the best policy little, so a network needs only a short run.
   */
  private Optional<RecipeRun> repriced(
      Recipe recipe, double[] multipliers, Start.@Nullable Warm warm) {
    int first = Objects.requireNonNullElse(setup.spec().updates(), Algorithm.USUAL_UPDATES);
    boolean brief = recipe.algorithm().usesOptimizer() && !recipe.model().isFormula();
    TrainingSpec spec =
        recipe
            .spec()
            .lasting(
                brief
                    ? Integer.valueOf(
                        Math.max(
                            Math.min(first, recipe.algorithm().pace() * REPRICED_UPDATES),
                            first / 4))
                    : setup.spec().updates());
    Recipe next = recipe.on(recipe.model().problem().priced(multipliers)).with(spec);
    return runs.isOver()
        ? Optional.empty()
        : Optional.of(runs.run(next, warm, warm == null ? 0 : Start.MOST_EXPLORED));
  }
}
