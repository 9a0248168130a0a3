package org.polgrad.solve.finite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.baseline.Score;
import org.polgrad.cli.Cli;
import org.polgrad.testing.Fixtures;

class ExactSolverTest {
  /**
   * The secretary problem. Skipping 3 of 10 is optimal, and wins with chance 0.3 × (1/3 + … + 1/9).
   */
  private static final String SECRETARY =
      """
      problem:
        state: {best: {initial: 1, integer: true, min: 0, max: 1}}
        decisions: {action: {choices: [skip, hire]}}
        exogenous: {better: bernoulli(1 / (t + 2))}
        reward: (action == hire) * best * (t + 1) / 10
        next: {best: better}
        stop: action == hire
        horizon: 10
      policy: {decisions: {action: "if(t >= 1 and best, hire, skip)"}}
      evaluation: {paths: 64}
      baselines: {optimal: {type: exact}}
      """;

  private static Score optimum(String name, String... settings) {
    Config config = Fixtures.shipped(name, settings);
    return Fixtures.solve(
            new Config(
                config.problem(),
                config.policy(),
                config.training(),
                config.evaluation(),
                config.baselines().subList(0, 1),
                null,
                "",
                List.of()))
        .baselines()
        .get(0);
  }

  /** From Zipkin (2008), Strehl and Littman, Longstaff and Schwartz, and solvers written apart. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lost-sales           | problem.constants.lead=1; problem.constants.penalty=4  | 4.0407     | 5e-5
          lost-sales           | problem.constants.lead=3; problem.constants.penalty=39 | 10.0385    | 5e-5
          lost-sales-geometric | problem.constants.lead=2                               | 15.5029    | 5e-5
          dual-sourcing        | problem.constants.premium=5                            | 16.7698    | 5e-5
          dual-sourcing        | problem.constants.premium=10                           | 19.7333    | 5e-5
          dual-sourcing        | problem.constants.premium=20                           | 23.0714    | 5e-5
          admission            | baselines.optimal.method=policy-iteration              | 0.804657   | 5e-7
          admission            | baselines.optimal.method=value-iteration               | 0.804657   | 5e-7
          riverswim            | baselines.optimal.method=value-iteration               | 8027.1070  | 5e-5
          sixarms              | baselines.optimal.method=policy-iteration              | 19159.6639 | 1e-4
          lock                 | problem.constants.n=4                                  | 18.05      | 1e-6
          american-put         | problem.constants.spot=44                              | 1.1099     | 0.002
          """)
  void reproducesKnownOptimaFromTheShippedConfigs(
      String name, String settings, double expected, double tolerance) {
    Score score = optimum(name, settings.split("; "));
    assertThat(score.objective()).isCloseTo(expected, within(tolerance));
    assertThat(score.figures().get("errorBound")).isLessThan(1e-8 * expected);
  }

  @Test
  void valuesAPolicyWithNoSamplingNoise() {
    Score score = Fixtures.train(Fixtures.config(SECRETARY)).baselines().get(0);
    IntToDoubleFunction wins =
        skipped -> skipped / 10.0 * IntStream.range(skipped, 10).mapToDouble(k -> 1.0 / k).sum();
    assertThat(score.objective()).isCloseTo(wins.applyAsDouble(3), within(1e-9));
    assertThat(score.figures().get("policyObjective"))
        .isCloseTo(wins.applyAsDouble(1), within(1e-9));
    assertThat(score.gap().interval().high())
        .isCloseTo(100 * (1 - wins.applyAsDouble(1) / wins.applyAsDouble(3)), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({"admit, 0.784499", "'if(calling[0] and sum(busy) > 7, refuse, admit)', 0.804653"})
  void valuesAPolicyOverAnInfiniteHorizon(String rule, double expected) {
    Result result =
        Fixtures.train(
            Fixtures.shipped("admission", "policy.decisions.answer=" + rule, "evaluation.paths=8"));
    assertThat(result.baselines().get(0).figures().get("policyObjective"))
        .isCloseTo(expected, within(5e-7));
  }

  @ParameterizedTest
  @ValueSource(strings = {"problem.state.stock.max=8", "baselines.optimal.limits.order.max=4"})
  void saysWhenARangeOrALimitMatters(String setting) {
    Result result =
        Fixtures.solve(
            Fixtures.shipped(
                "lost-sales", "problem.constants.lead=1", "baselines.base-stock=null", setting));
    assertThat(result.baselines().get(0).figures().get("truncation")).isGreaterThan(0.01);
    assertThat(result.warnings()).singleElement().asString().contains("may be off");
  }

  @Test
  void refusesWhatIsTooLargeOrNotFinite() {
    Cli.run(
            "solve",
            "configs/lost-sales.yaml",
            "--set",
            "problem.constants.lead=8",
            "--set",
            "baselines.optimal.optional=false")
        .assertRefused("states, and the limit is");
    Cli.run("solve", "configs/backlog.yaml", "--set", "baselines.best.type=exact")
        .assertRefused("a finite range for 'stock'");
    Cli.run(
            "solve",
            "configs/shuttle.yaml",
            "--set",
            "problem.next.queue=left + new / 2",
            "--set",
            "baselines.optimal.optional=false")
        .assertRefused("not a whole number");
    assertThat(
            Fixtures.solve(
                    Fixtures.shipped(
                        "lost-sales", "problem.constants.lead=8", "baselines.base-stock=null"))
                .warnings())
        .singleElement()
        .asString()
        .contains("left out");
  }

  /** For demand uniform on 10 to 20, the best order is 17 and earns 94.5. */
  @Test
  void aGridOfDecisionsAndQuantilesOfADrawApproximate() {
    Score score =
        optimum(
            "newsvendor",
            "baselines={grid: {type: exact, limits: {order: {max: 30, points: 61}}}}");
    assertThat(score.objective()).isCloseTo(94.5, within(1e-3));
    assertThat(score.note()).startsWith("approximate");
  }

  @ParameterizedTest
  @ValueSource(strings = {"monte-carlo", "sarsa", "q-learning"})
  void tabularLearnersComeCloseToTheOptimum(String method) {
    for (Config config :
        List.of(
            Fixtures.config(
                SECRETARY,
                "baselines.table={type: tabular, calls: 300000, method: " + method + "}",
                "evaluation.paths=40000"),
            Fixtures.shipped(
                "shuttle",
                "baselines={optimal: {type: exact}, table: {type: tabular, calls: 300000, method: "
                    + method
                    + "}}",
                "problem.discount=0.9",
                "evaluation.paths=4000"))) {
      List<Score> scores = Fixtures.solve(config).baselines();
      assertThat(scores.get(1).objective())
          .isCloseTo(scores.get(0).objective(), withinPercentage(4));
    }
  }

  /** A coin decides between 1 and 9 a period for good, unless 1,000 is paid once for 4. */
  @ParameterizedTest
  @CsvSource({"4, 4", "6, 5"})
  void severalEndClassesHaveTheirOwnAverages(int safe, double expected) {
    Result result =
        Fixtures.solve(
            Fixtures.config(
                """
                problem:
                  state: {mode: {initial: 0, integer: true, min: 0, max: 3}}
                  decisions: {pick: {choices: [toss, pay]}}
                  exogenous: {coin: bernoulli(0.5)}
                  cost: "[1000 * pick, 1, 9, %d][mode]"
                  next: {mode: "if(mode > 0, mode, if(pick, 3, 1 + coin))"}
                  horizon: infinite
                baselines: {optimal: {type: exact}}
                """
                    .formatted(safe)));
    assertThat(result.baselines().get(0).objective()).isCloseTo(expected, within(1e-8));
    assertThat(result.warnings()).isEmpty();
  }

  /** Lots of n cost 50 / n + (n − 1) / 2 a period: 9.5 at the best n of 10, and 12 at 5. */
  @ParameterizedTest
  @CsvSource({"4, 12, 1", "9, 9.5, 0", "30, 9.5, 0"})
  void aRangeThatHoldsTheOptimumBackIsNamed(int most, double expected, int warnings) {
    Result result =
        Fixtures.solve(
            Fixtures.config(
                """
                problem:
                  state: {stock: {initial: 0, integer: true, min: 0, max: %d}}
                  decisions: {lot: {min: "stock < 1", max: 20, integer: true}}
                  cost: 50 * (lot > 0) + stock + lot - 1
                  next: {stock: stock + lot - 1}
                  horizon: infinite
                baselines: {optimal: {type: exact}}
                """
                    .formatted(most)));
    assertThat(result.baselines().get(0).objective()).isCloseTo(expected, within(1e-6));
    assertThat(result.warnings())
        .hasSize(warnings)
        .allMatch(text -> text.contains("widen stock.max"));
  }

  /** Each of three exponential demands costs 10 ln 50 at the best order. */
  @Test
  void coarseQuantilesGetAnErrorBarThatHoldsTheOptimum() {
    Result result =
        Fixtures.solve(
            Fixtures.config(
                """
                problem:
                  decisions: {q: {min: 0, max: 60, integer: true}}
                  exogenous: {d: exponential(10 * ones(3))}
                  cost: sum(max(q - d, 0) + 49 * max(d - q, 0))
                  horizon: 1
                evaluation: {paths: 20000}
                baselines: {optimal: {type: exact}}
                """));
    assertThat(result.baselines().get(0).interval().contains(30 * Math.log(50))).isTrue();
    assertThat(result.warnings()).singleElement().asString().contains("too coarse");
  }
}
