package org.polgrad.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.Job;
import org.polgrad.app.train.StartResolver;
import org.polgrad.baseline.Measured;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.BadInputException;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.testing.Fixtures;

/** Metrics, requirements and risk, against closed forms. */
class AimsTest {
  /**
   * Demand is uniform on 0 to 100, and an order q leaves q² / 200 over and (100 − q)² / 200 unmet.
   */
  private static final String SHOP =
      """
      problem:
        decisions: {q: {min: 0, max: 150}}
        exogenous: {d: "uniform(0, 100)"}
        cost: max(q - d, 0)
        horizon: 1
        metrics:
          fill: {sum: "min(q, d)", per: d}
          short: d > q
      training: {updates: 300, batch: 512}
      evaluation: {paths: 200000}
      """;

  @TempDir Path folder;

  private static double decision(Request.Run run, Config config) {
    return Freezer.thaw(run.file().policy(), ProblemCompiler.compile(config.problem()))
        .decisions()
        .get(0)
        .values()[0];
  }

  /** A fill of f takes q = 100 (1 − √(1 − f)), and its price is the slope of q² / 200 in f. */
  @ParameterizedTest
  @CsvSource({
    "fill >= 0.96, auto, 80, 200",
    "0.1 >= short, auto, 90, -90",
    "fill >= 0.96, spsa, 80, 200",
    "0.5 <= fill <= 1, auto, 29.29, 20.7"
  })
  void aRequirementIsJustMetAtItsPrice(
      String requirement, String estimator, double order, double price) {
    Config config =
        Fixtures.config(SHOP, "problem.require=" + requirement, "training.estimator=" + estimator);
    Request.Run run = Fixtures.train(config, "simd");
    Measured.Verdict verdict = run.result().policy().measured().requirements().get(0);
    assertThat(decision(run, config)).isCloseTo(order, withinPercentage(0.7));
    assertThat(verdict.met()).isTrue();
    assertThat(verdict.price()).isCloseTo(price, withinPercentage(25));
  }

  @Test
  void aRequirementThatDoesNotBindIsFreeAndOneOutOfReachIsSaidToBe() {
    Result free =
        Fixtures.train(
            Fixtures.config(SHOP, "problem.cost=abs(q - d)", "problem.require=fill >= 0.1"));
    assertThat(free.policy().objective()).isCloseTo(25, withinPercentage(0.5));
    assertThat(free.policy().measured().requirements().get(0).price()).isZero();
    Result capped =
        Fixtures.train(
            Fixtures.config(SHOP, "problem.decisions.q.max=50", "problem.require=fill >= 0.9"));
    assertThat(capped.policy().measured().requirements().get(0).met()).isFalse();
    assertThat(capped.warnings())
        .anyMatch(
            text ->
                text.matches(".*is not met: the best value that training reached is 0.7[45].*"));
  }

  /** Each of two products has its own level of service. */
  @Test
  void twoRequirementsAreMetTogether() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                SHOP,
                "problem.decisions.q.size=2",
                "problem.exogenous.d=uniform([0, 0], 100)",
                "problem.cost=sum([1, 7] * max(q - d, 0))",
                "problem.metrics={a: {sum: 'min(q, d)[0]', per: 'd[0]'}, b: {sum: 'min(q, d)[1]',"
                    + " per: 'd[1]'}}",
                "problem.require=[a >= 0.96, b >= 0.75]"));
    assertThat(result.policy().measured().meetsAll()).isTrue();
    assertThat(result.policy().objective()).isCloseTo(32 + 7 * 12.5, withinPercentage(2));
  }

  @Test
  void aRuleIsTunedUnderARequirementAndTheUnconstrainedOptimumGetsNoGap() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                SHOP,
                "problem.require=fill >= 0.96",
                "baselines={rule: {type: formula, parameters: {level: 30}, decisions: {q: level}},"
                    + " dp: {type: exact, limits: {q: {points: 31}}}}"));
    assertThat(result.baselines().get(0).parameters().get(0).values()[0])
        .isCloseTo(80, withinPercentage(0.7));
    assertThat(result.baselines().get(1).gap()).isNull();
    assertThat(result.baselines().get(1).note()).contains("only the mean", "misses a requirement");
  }

  /**
   * With an overage cost of 1 and an underage cost of 3, the CVaR at level a is least at q = (1/4)
   * F⁻¹(3 (1 − a) / 4) + (3/4) F⁻¹((3 + a) / 4) (Gotoh and Takano 2007). For uniform demand that is
   * 75, with a CVaR of 37.5 (1 + a). For exponential demand of mean 10 and a = 0.8 it is 22.874.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "uniform(0, 100) | 0.9 | pathwise | 75 | 71.25",
        "exponential(10) | 0.8 | pathwise | 22.874 |",
        "exponential(10) | 0.8 | reinforce | 22.874 |",
        "exponential(10) | 0.8 | spsa | 22.874 |"
      })
  void aCvarNewsvendorMatchesItsClosedForm(
      String demand, double level, String estimator, double order, Double cvar) {
    Config config =
        Fixtures.config(
            SHOP,
            "problem.exogenous.d=" + demand,
            "problem.cost=max(q - d, 0) + 3 * max(d - q, 0)",
            "problem.risk.cvar=" + level,
            "training={updates: 600, batch: 1024, estimator: " + estimator + "}");
    Request.Run run = Fixtures.train(config, "simd");
    assertThat(decision(run, config)).isCloseTo(order, withinPercentage(3));
    if (cvar != null) {
      assertThat(run.result().policy().objective()).isCloseTo(cvar, withinPercentage(0.5));
      assertThat(run.result().policy().measured().mean().value())
          .isCloseTo(37.5, withinPercentage(0.5));
    }
  }

  /**
   * Holding x of a normal return with mean 1 and variance 4, in each of three periods, is worth 3
   * (x − 2 w θ x²) at a weight w: best at x = 1 / (4 w θ). The large constant would overflow an
   * exponential.
   */
  @ParameterizedTest
  @CsvSource({"0.5, 1, pathwise, 0.75", "0.5, 0.5, pathwise, 1.5", "0.5, 1, reinforce, 0.75"})
  void entropicRiskIsStableAndMatchesItsClosedForm(
      double theta, double weight, String estimator, double gain) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "{problem: {decisions: {x: {min: 0, max: 2}}, exogenous: {r: 'normal(1, 2)'},"
                    + " reward: x * r - 1000, horizon: 3}, policy: {features: []}}",
                "problem.risk={entropic: " + theta + ", weight: " + weight + "}",
                "training={updates: 500, estimator: " + estimator + "}",
                "evaluation.paths=400000"));
    assertThat(result.policy().objective() + 3000).isCloseTo(gain, within(0.04));
  }

  /** The gamble has the better mean, 4 against 5, but its worst tenth costs 40. */
  @Test
  void choicesShunARiskAndAnExactBaselineIsScoredByIt() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                """
                problem:
                  decisions: {pick: {choices: [gamble, insure]}}
                  exogenous: {loss: 40 * bernoulli(0.1)}
                  cost: if(pick == gamble, loss, 5)
                  stop: true
                  horizon: infinite
                  discount: 0.5
                  risk: {cvar: 0.95}
                training: {updates: 100}
                evaluation: {paths: 4000}
                baselines: {optimal: {type: exact}}
                """));
    assertThat(result.policy().objective()).isEqualTo(5);
    assertThat(result.baselines().get(0).objective()).isEqualTo(40);
    assertThat(result.baselines().get(0).note()).isEqualTo("optimises only the mean");
  }

  @Test
  void metricsAreSumsOverTheSimulatedRows() throws IOException {
    String run = folder.resolve("run").toString();
    JsonObject metrics =
        Cli.run(
                "train",
                "configs/perishable.yaml",
                "--out",
                run,
                "--json",
                "--set",
                "training.updates=20",
                "--set",
                "baselines.base-stock.tune=false",
                "--set",
                "evaluation={paths: 21, periods: 50, improvement: false}")
            .json()
            .getAsJsonObject("baselines")
            .getAsJsonObject("base-stock")
            .getAsJsonObject("metrics");
    Path file = folder.resolve("paths.csv");
    Cli.run("simulate", run, "--baseline", "base-stock", "--out", file.toString());
    List<NamedCsvRecord> rows =
        CsvReader.builder().ofNamedCsvRecord(Files.readString(file)).stream().toList();
    ToDoubleFunction<String> sum =
        name -> rows.stream().mapToDouble(row -> Double.parseDouble(row.getField(name))).sum();
    assertThat(rows).hasSize(21 * 50);
    assertThat(rows.get(0).getHeader())
        .startsWith("path", "t", "stock[0,0]", "stock[0,1]")
        .contains("order[1]", "demand[0]", "reward");
    assertThat(metrics.getAsJsonObject("waste").get("value").getAsDouble())
        .isCloseTo(sum.applyAsDouble("waste") / rows.size(), within(1e-9));
    assertThat(metrics.getAsJsonObject("fill").get("value").getAsDouble())
        .isCloseTo(sum.applyAsDouble("fill.sum") / sum.applyAsDouble("fill.per"), within(1e-9));
    assertThat(Files.readString(folder.resolve("run/report.html")))
        .contains("Over many paths", "waste");
    Cli.run("simulate", run, "--baseline", "base").assertRefused("no baseline 'base'");
  }

  @Test
  void aRunWithARequirementResumesToTheSameBits() {
    Config config = Fixtures.config(SHOP, "problem.require=fill >= 0.96", Fixtures.QUICK_TEST);
    IntFunction<Request.Run> until = stop -> Fixtures.trainUntil(stop, config, "simd", folder);
    assertThat(until.apply(420).result()).isNull();
    assertThat(until.apply(-1).file().encode())
        .isEqualTo(Fixtures.train(config, "simd").file().encode());
  }

  @Test
  void aSweepOverTheLevelDrawsTheTradeOff() throws IOException {
    Path config =
        Fixtures.write(
            folder.resolve("shop.yaml"),
            SHOP + "sweep: {grid: {problem.require: [fill >= 0.75, fill >= 0.96]}}");
    JsonArray ranking =
        Cli.run("sweep", config.toString(), "--out", folder.resolve("sweep").toString(), "--json")
            .json()
            .getAsJsonArray("ranking");
    assertThat(ranking.get(0).getAsJsonObject().get("objective").getAsDouble())
        .isCloseTo(12.5, withinPercentage(2));
    assertThat(
            ranking
                .get(1)
                .getAsJsonObject()
                .getAsJsonObject("metrics")
                .getAsJsonObject("fill")
                .get("value")
                .getAsDouble())
        .isCloseTo(0.96, within(0.002));
    assertThat(Files.readString(folder.resolve("sweep/report.html")))
        .contains("Trade-off", "value reached for fill");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          problem.constraints=mean(min(q, d)) >= 40         | limit it under 'require'
          problem.constraints=fill >= 0.9                   | move this to 'require'
          problem.require=fil >= 0.9                        | Maybe you meant 'fill'
          problem.require=fill == 0.9                       | by <= or >=
          problem.require=fill >= q                         | the level is not constant
          problem.metrics.x=q*ones(13); problem.require=x>=1 | would need a price of its own
          problem.risk={cvar: 95}                           | the worst 5%
          problem.risk={cvar: 0.9, entropic: 1}             | exactly one
          problem.risk.cvar=0.9; problem.horizon=infinite   | the same on almost every path
          problem.observed.z=normal(q, 1)                   | cannot read 'q'
          problem.observed.z=normal(d, 1)                   | cannot read an exogenous draw
          problem.cost=frobnicate(q)                        | window, zeros.
          problem.cost=sum(q, 1)                            | has no axis 1
          """)
  void aMisuseGetsItsCauseAndAFix(String settings, String message) {
    assertThatThrownBy(
            () -> StartResolver.verify(Job.of(Fixtures.config(SHOP, settings.split("; ")))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
