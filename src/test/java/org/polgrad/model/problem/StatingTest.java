package org.polgrad.model.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.Policy;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.baseline.Score;
import org.polgrad.testing.Fixtures;

/** Observed draws, matrices, balls and constants from files. */
class StatingTest {
  @TempDir Path folder;

  private static Score optimum(Config config) {
    return Fixtures.solve(config).baselines().get(0);
  }

  @Test
  void anObservedDrawHasTheOptimumOfItsDummyState() {
    Score dummy =
        optimum(
            Fixtures.shipped(
                "hydro",
                "problem.observed=null",
                "problem.state.inflow={initial: 'binomial(14, 9 / 14)', integer: true, min: 0, max:"
                    + " 14}",
                "problem.exogenous.rain=binomial(14, wet[mod(t + 1, 12)] / 14)",
                "problem.next.inflow=rain",
                Fixtures.QUICK_TEST));
    Score observed = optimum(Fixtures.shipped("hydro", Fixtures.QUICK_TEST));
    assertThat(observed.objective()).isCloseTo(dummy.objective(), within(1e-8));
    assertThat(observed.note()).startsWith("exact");
  }

  /**
   * The second draw reads the first and the state. Taking an offer w if it is above 1 earns E
   * max(w, 1).
   */
  @Test
  void observedDrawsReadTheirOwnPeriodInEverySolver() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                """
                problem:
                  state: {level: {initial: 0, integer: true, min: 0, max: 2}}
                  observed: {offer: "level + half * bernoulli(0.5)", half: "choice([0.5, 1.5])"}
                  decisions: {take: {min: 0, max: 1}}
                  reward: take * offer + (1 - take)
                  next: {level: "min(level + 1, 2)"}
                  horizon: 2
                policy: {decisions: {take: offer > 1}}
                evaluation: {paths: 2000, confidence: 0.999}
                baselines:
                  optimal: {type: exact, limits: {take: {points: 2}}}
                  bound: {type: hindsight}
                  plan: {type: lookahead}
                """));
    double expected = (1 + 1 + 1 + 1.5) / 4 + (1 + 1 + 1.5 + 2.5) / 4;
    assertThat(result.baselines().get(0).objective()).isCloseTo(expected, within(1e-9));
    assertThat(result.policy().interval().contains(expected)).isTrue();
    assertThat(result.baselines().subList(1, 3))
        .allMatch(each -> Math.abs(each.gap().percent()) < 1e-3);
  }

  @Test
  void aSavedPolicyNamesMatrixElementsAndObservedValues() throws IOException {
    Path file = folder.resolve("policy.safetensors");
    Files.write(
        file,
        Fixtures.train(
                Fixtures.config(
                    """
                    problem:
                      state: {stock: [[1, 2, 3], [4, 5, 6]]}
                      observed: {rain: "uniform(0, 1)"}
                      decisions: {ship: {size: [2, 3], min: 0}}
                      constraints: ["sum(ship, 0) <= [100, 100, 5]"]
                      cost: sum(ship)
                      horizon: 1
                    policy: {decisions: {ship: "rain * stock"}}
                    """,
                    Fixtures.QUICK_TEST),
                "simd")
            .file()
            .encode());
    Policy policy = Policy.load(file);
    assertThat(policy.inputs())
        .containsExactly(
            "stock[0,0]",
            "stock[0,1]",
            "stock[0,2]",
            "stock[1,0]",
            "stock[1,1]",
            "stock[1,2]",
            "rain");
    assertThat(policy.outputs()).endsWith("ship[1,2]");
    assertThat(
            policy
                .decide(Map.of("stock", new double[][] {{1, 2, 3}, {4, 5, 6}}, "rain", 1))
                .numbers("ship"))
        .containsExactly(new double[] {1, 2, 1, 4, 5, 4}, within(1e-9));
  }

  /** A linear reward is greatest on the sphere, at the radius times the length of its slope. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "norm(u) <= 2 | {size: 2} | 10",
        "2 >= norm(u - [1, 0]) | {size: 2} | 13",
        "norm(u) <= 2 | {size: 2, min: 0} | 6",
        "norm([3, 2] * u) <= 1 | {size: 2} | 2.23607"
      })
  void trainingFindsTheBestPointOfABall(String constraint, String decision, double expected) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "{problem: {reward: 'dot([3, -4], u)', horizon: 1}, training: {updates: 400, batch:"
                    + " 8}}",
                "problem.decisions.u=" + decision,
                "problem.constraints='" + constraint + "'",
                Fixtures.QUICK_TEST));
    assertThat(result.policy().objective()).isCloseTo(expected, withinPercentage(0.1));
    assertThat(result.worstViolation()).isLessThan(1e-5);
  }

  private Config withFile(String text) {
    Fixtures.write(folder.resolve("a.csv"), text.replace("/", "\n"));
    return ConfigLoader.load(
        Fixtures.write(
            folder.resolve("c.yaml"),
            "problem: {constants: {a: {file: a.csv}}, decisions: {x: {}}, cost: x, horizon: 1}"),
        List.of());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
          1/2.5/-3/                      # [1, 2.5, -3]
          1,2.5,-3                       # [1, 2.5, -3]
          rate/1/2.5                     # [1, 2.5]
          1,2/3,4                        # [[1, 2], [3, 4]]
          1  2/ 3 4                      # [[1, 2], [3, 4]]
          from;a;b/x;1,5;2/y;3;4         # [[1.5, 2], [3, 4]]
          ,0,1/0,5,6/1,7,8               # [[5, 6], [7, 8]]
          mon,3/tue,4                    # [3, 4]
          Rates//rate/1,5/2,5            # [1.5, 2.5]
          a,note,b/1,ok,2/3,ok,4         # [[1, 2], [3, 4]]
          """)
  void aConstantFromAFileIsWrittenIntoTheConfig(String text, String expected) {
    assertThat(withFile(text).yaml()).contains("a: " + expected + "\n").doesNotContain("a.csv");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "1,2/3 # a.csv:2: column 2 has no number",
        "a/n.a. 2/3 # is not a number",
        "a/1//3 # a.csv:3: column 1 has no number",
        "x,1/y,2/Total,3 # labelled as a total",
        "a,b/,2/3,4 # a.csv:2: column 1 has no number",
        "1/x/3 # a.csv:2: 'x' is not a number",
        "a,b # holds no numbers",
        "1,NA/3,4 # 'NA' is not a number"
      })
  void aFileWithAGapIsRefused(String text, String message) {
    assertThatThrownBy(() -> withFile(text)).hasMessageContaining(message);
  }
}
