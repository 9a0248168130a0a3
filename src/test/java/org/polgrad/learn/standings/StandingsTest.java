package org.polgrad.learn.standings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.paths.CostSample;

/** The rules of the search, on made-up fits whose policies are only labels for a cost. */
class StandingsTest {
  /**
   * Of 100 paths, half cost one spread more than the mean and half one less, so the standard error
   * is a tenth of it.
   */
  private static final int PATHS = 100;

  private final Map<FrozenPolicy, CostSample> samples = new IdentityHashMap<>();
  private final List<String> calls = new ArrayList<>();
  private final List<Double> announced = new ArrayList<>();
  private DoubleFunction<Judge.Verdict> verdicts = cost -> Judge.Verdict.NOTHING;
  private Budget budget = new Budget(100_000);
  private boolean interrupted;

  private final Judge judge =
      new Judge() {
        @Override
        public Optional<CostSample> sample(FrozenPolicy policy) {
          return Optional.ofNullable(samples.get(policy));
        }

        @Override
        public Verdict test(FrozenPolicy policy) {
          return verdicts.apply(cost(policy));
        }
      };

  private final Standings standings =
      new Standings(judge, () -> interrupted, policy -> announced.add(judge.cost(policy)));

  private FrozenPolicy costing(double mean, double spread) {
    FrozenPolicy policy =
        new FrozenPolicy(
            List.of(), List.of(), List.of(), List.of(), null, "policy " + samples.size(), null);
    samples.put(
        policy,
        CostSample.independent(
            IntStream.range(0, PATHS)
                .mapToDouble(i -> mean + (i % 2 == 0 ? spread : -spread))
                .toArray()));
    return policy;
  }

  /** Its cost is a function of all its updates so far, each of which is one operation. */
  private Candidate learner(String name, IntToDoubleFunction cost) {
    int[] done = {0};
    return new Candidate(
        name,
        Candidate.Preference.TRAINED,
        updates -> {
          calls.add(name + " " + updates);
          done[0] += updates;
          return new Fit.Attempt(
              costing(cost.applyAsDouble(done[0]), 0), updates, updates, updates, Fit.Outlook.OPEN);
        });
  }

  private Candidate fixed(
      String name, Candidate.Preference tie, double mean, double spread, Fit.Outlook outlook) {
    return new Candidate(
        name, tie, updates -> new Fit.Attempt(costing(mean, spread), 0, 0, 0, outlook));
  }

  private String leader() {
    return standings.leader().orElseThrow().candidate().name();
  }

  private void search(Candidate own, Candidate... rivals) {
    List.of(
            Phase.trials(List.of(own), 100, 1),
            Phase.training(400, 1),
            new Refinement(List.of(rivals)))
        .forEach(phase -> phase.run(standings, budget));
  }

  /** The holder costs 10 on every path, and the challenger's standard error is 0.1. */
  @ParameterizedTest
  @CsvSource({
    "TRAINED, TRAINED, 9.85, holder", "TRAINED, TRAINED, 9.75, challenger",
    "TRAINED, GIVEN, 9.85, holder", "TRAINED, GIVEN, 9.75, challenger",
    "GIVEN, TRAINED, 10.15, challenger", "GIVEN, TRAINED, 10.25, holder",
    "TRAINED, EXACT, 10.15, challenger", "TRAINED, EXACT, 10.25, holder"
  })
  void aLeadTakesTwoStandardErrorsAndATieGoesToThePreferred(
      Candidate.Preference held, Candidate.Preference other, double cost, String winner) {
    Phase.trials(
            List.of(
                fixed("holder", held, 10, 0, Fit.Outlook.FINAL),
                fixed("challenger", other, cost, 1, Fit.Outlook.FINAL)),
            0,
            1)
        .run(standings, budget);
    assertThat(leader()).isEqualTo(winner);
  }

  @Test
  void aCandidateWithNoPolicyNeverLeads() {
    Phase.trials(
            List.of(
                new Candidate("failed", Candidate.Preference.EXACT, updates -> Fit.Attempt.NONE),
                learner("own", done -> 5)),
            100,
            1)
        .run(standings, budget);
    assertThat(leader()).isEqualTo("own");
  }

  @Test
  void moreTrainingThatDoesHarmIsDropped() {
    search(learner("own", done -> done > 100 ? 12 : 10));
    assertThat(announced).containsOnly(10.0);
    assertThat(calls).containsExactly("own 100", "own 400");
  }

  @ParameterizedTest
  @CsvSource({"9, 0", "11, 100"})
  void anOptimumEndsTheSearchOnlyIfItLeads(double cost, int laterUpdates) {
    Candidate table = fixed("table", Candidate.Preference.EXACT, cost, 0, Fit.Outlook.OPTIMAL);
    Phase.trials(List.of(learner("own", done -> 10), table, learner("later", done -> 10)), 100, 1)
        .run(standings, budget);
    assertThat(standings.rows().stream().mapToInt(Standings.Row::updates).sum())
        .isEqualTo(100 + laterUpdates);
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, -10})
  void aLevelRunThatPassesItsTestMeetsNoRival(double optimum) {
    search(learner("own", done -> optimum + 5.0 / done), learner("rival", done -> 0));
    assertThat(calls).containsExactly("own 100", "own 400");
  }

  @ParameterizedTest
  @CsvSource({"9.5, rule", "5, rival"})
  void aRuleThatIsFarAheadGivesTheRivalsTheirTurnThoughTheTestIsUnclear(
      double rule, String winner) {
    verdicts = cost -> Judge.Verdict.UNCLEAR;
    Phase.trials(
            List.of(fixed("rule", Candidate.Preference.GIVEN, rule, 0, Fit.Outlook.FINAL)), 0, 1)
        .run(standings, budget);
    search(learner("own", done -> 10), learner("rival", done -> 4));
    assertThat(leader()).isEqualTo(winner);
  }

  /** Its gap is 300% / updates, so it promises under 0.3% from 1,000 on. */
  @Test
  void aRunThatStillGainsGoesOnThoughItsTestFindsNothing() {
    search(learner("own", done -> 10 + 30.0 / done), learner("rival", done -> 0));
    assertThat(calls).containsExactly("own 100", "own 400", "own 1000");
  }

  @Test
  void aSmallGainGetsMoreTrainingFirstAndTheRivalsOnThePlateau() {
    verdicts = cost -> cost > 9.9 ? Judge.Verdict.SOME : Judge.Verdict.NOTHING;
    search(
        learner("own", done -> 10 + 30.0 / done),
        learner("poor", done -> 20),
        learner("slow", done -> done < 1000 ? 11 : 9.8));
    assertThat(calls)
        .startsWith(
            "own 100", "own 400", "own 1000", "own 1500", "poor 300", "slow 300", "slow 1000");
    assertThat(leader()).isEqualTo("slow");
  }

  @Test
  void aLargeGainGivesTheRivalsTheirTurnBeforeThePlateau() {
    verdicts = cost -> Judge.Verdict.MUCH;
    search(learner("own", done -> 10 + 300.0 / done), learner("hopeless", done -> 20));
    assertThat(calls)
        .startsWith("own 100", "own 400", "own 1000", "hopeless 300", "own 1500")
        .containsOnlyOnce("hopeless 300")
        .doesNotContain("hopeless 1000");
  }

  @Test
  void aRunThatNeverLevelsEndsWithTheBudget() {
    verdicts = cost -> Judge.Verdict.UNCLEAR;
    budget = new Budget(10_000);
    search(learner("own", done -> 1e6 / done));
    assertThat(standings.leader().orElseThrow().updates()).isBetween(9_200, 10_000);
  }

  @Test
  void aProblemTooLargeForTheBudgetStillGetsOneFullRun() {
    budget = new Budget(10);
    search(learner("own", done -> 1e6 / done));
    assertThat(standings.leader().orElseThrow().updates()).isBetween(1000, 1500);
  }

  @Test
  void aBaselinesTuningCountsAgainstTheWhole() {
    budget.forBaseline().spend(25_000);
    assertThat(budget.allowance(1)).isEqualTo(75_000);
  }

  @Test
  void nothingRunsAfterAnInterruption() {
    search(
        learner(
            "own",
            done -> {
              interrupted = true;
              return 10;
            }),
        learner("rival", done -> 0));
    assertThat(calls).containsExactly("own 100");
  }
}
