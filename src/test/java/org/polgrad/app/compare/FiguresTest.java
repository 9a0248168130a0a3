package org.polgrad.app.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.config.Config;
import org.polgrad.core.support.BadInputException;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

/** Problems on which a careless test gives a wrong figure. Each has its value in closed form. */
class FiguresTest {
  @TempDir Path folder;

  /** The problem's keys, with one decision u from 0 to 1 and a rule that sets it to 1. */
  private static Config config(String problem, String... settings) {
    return Fixtures.config(
        "{problem: {decisions: {u: {min: 0, max: 1}}, "
            + problem
            + "}, baselines: {rule: {type: formula, decisions: {u: 1}}}}",
        settings);
  }

  private static Result solve(String problem, String... settings) {
    return Fixtures.solve(config(problem, settings));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          state: {d: 1}, reward: d * u, next: {d: 1.08 * d}, horizon: infinite, discount: 0.9 | 35.714286
          cost: u, horizon: infinite, discount: 0.99998 | 50000
          state: {c: 8e7}, reward: 0, next: {c: c + 2.5 * u}, terminal: c - 8e7, horizon: 400 | 1000
          cost: u + 4 * sin(2 * pi * t / 5000.5), horizon: infinite | 1
          cost: 'u * (mod(floor(t / 24), 210) < 21)', horizon: infinite | 0.1
          state: {s: 0}, cost: s, next: {s: s + (u - s) / 3000}, horizon: infinite | 1
          """)
  void theTestIsLongAndFineEnough(String problem, double expected) {
    Result result = solve(problem, "evaluation.paths=8");
    assertThat(result.baselines().get(0).objective()).isCloseTo(expected, withinPercentage(0.05));
    assertThat(result.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          state: {d: 1}, reward: d * u, next: {d: 1.2 * d}, horizon: infinite, discount: 0.9 | grows faster | cut short
          exogenous: {x: 'lognormal(0, 4)'}, cost: x + u, horizon: 1 | are unsure | heavy tail
          state: {s: {initial: 5, min: 0}}, reward: u, next: {s: s - u}, horizon: 9 | 's' leaves its declared range | ""
          """)
  void aFigureThatCannotBeHadIsFlagged(String problem, String warning, String note) {
    Result result = solve(problem, "evaluation.paths=2000");
    assertThat(result.warnings()).singleElement().asString().contains(warning);
    assertThat(result.baselines().get(0).note()).isEqualTo(note);
    assertThat(result.toJson().getAsJsonArray("warnings")).hasSize(1);
  }

  @Test
  void aBoundMeetsThePolicysSeasons() {
    Result result =
        Fixtures.train(
            config(
                "exogenous: {e: 'normal(0, 1)'}, cost: 10 + 8 * cos(2 * pi * t / 365) - u + e,"
                    + " horizon: infinite",
                "policy.decisions.u=1",
                "baselines={bound: {type: hindsight}}",
                "evaluation.paths=4"));
    assertThat(result.baselines().get(0).gap().percent()).isCloseTo(0, within(1e-3));
  }

  /** E max(z, 0) = 1 / √(2π). The path ends at once, so the budget buys many. */
  @Test
  void pathsAreAddedInAntitheticPairsUntilTheIntervalIsSharp() {
    Result result =
        solve(
            "exogenous: {z: 'normal(0, 1)'}, reward: 'max(z, 0)', stop: u, horizon: infinite,"
                + " discount: 0.99",
            "evaluation.confidence=0.99");
    Interval interval = result.baselines().get(0).interval();
    assertThat(interval.contains(1 / Math.sqrt(2 * Math.PI))).isTrue();
    assertThat(interval.high() - interval.low()).isLessThan(2 * 0.0025 * 0.4);
    assertThat(result.test()).contains("antithetic");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          exponential(s)        | the mean is -1 at t = 3
          geometric(s)          | the mean is -1 at t = 3
          poisson(s)            | the mean is -1 at t = 3
          normal(0, s)          | the standard deviation is -1 at t = 3
          bernoulli(s - 0.5)    | the probability is 1.5 at t = 0
          categorical([s, 9])   | a weight is -1 at t = 3
          gamma(2, s)           | the shape or scale is 0 at t = 2
          """)
  void anInvalidDrawIsNamedUnlessItGoesUnused(String draw, String message) {
    String problem =
        "state: {s: 2}, exogenous: {x: '" + draw + "'}, next: {s: s - 1}, horizon: 4, cost: ";
    assertThatThrownBy(() -> solve(problem + "x > u", Fixtures.QUICK_TEST))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("exogenous.x", message);
    assertThat(solve(problem + "'if(s == 1, x, 0)'", Fixtures.QUICK_TEST).warnings()).isEmpty();
  }

  @Test
  void aPolicyOfFractionsIsRefusedOnWholeDecisions() {
    String problem = "cost: u, horizon: 1";
    PolicyFile policy = Fixtures.train(config(problem, "policy.decisions.u=0.5"), "simd").file();
    assertThatThrownBy(
            () -> Fixtures.evaluate(policy, config(problem, "problem.decisions.u.integer=true")))
        .hasMessageContaining("gives 'u' values that are not whole");
  }

  @Test
  void trainingRowsInATestAreFlagged() {
    String problem = "cost: (u - fish / 40)^2, horizon: infinite";
    String data = "problem.data={file: " + Fixtures.madeUpData(folder) + ", columns: {fish: {}}}";
    PolicyFile policy = Fixtures.train(config(problem, data, "training.updates=5"), "simd").file();
    Result seen =
        Fixtures.evaluate(policy, config(problem, data, "problem.data.split=[0.2, 0.2, 0.6]"));
    assertThat(seen.warnings()).anyMatch(text -> text.contains("rows 1,200 to 2,399"));
    assertThat(seen.policy().note()).contains("invalid");
    assertThat(
            Fixtures.evaluate(policy, config(problem, data, "problem.data.split=[0.8, 0.1, 0.1]"))
                .policy()
                .note())
        .isEmpty();
  }

  @Test
  void aNoteThatThePolicyReadsReachesTheCost() {
    Config config =
        Fixtures.config(
            "{problem: {state: {x: 1, note: 0}, decisions: {push: {}, write: {}}, cost: x^2 +"
                + " push^2, next: {x: x / 2 + push, note: write}, horizon: 5}, policy: {features:"
                + " [note]}}");
    assertThat(Fixtures.check(config).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"a + b, 7, 7.5", "a + b, 3.5, 9", "2 * a - 3 * b, -4, -1", "a + 4 * b, 11, 15"})
  void wholeDecisionsKeepToATwoSidedRange(String sum, double low, double high) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                """
                problem:
                  state: {wish: {initial: "uniform([-3, -3], 12)"}}
                  decisions: {a: {min: 0, max: 9, integer: true}, b: {min: 0, integer: true}}
                  constraints: [%1$s >= %2$s, %1$s <= %3$s]
                  cost: a + b
                  horizon: 1
                policy: {decisions: {a: "wish[0]", b: "wish[1]"}}
                evaluation: {paths: 4000}
                """
                    .formatted(sum, low, high)));
    assertThat(result.worstViolation()).isZero();
  }
}
