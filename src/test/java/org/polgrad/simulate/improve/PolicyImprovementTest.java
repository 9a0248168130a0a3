package org.polgrad.simulate.improve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.config.Config;
import org.polgrad.baseline.Score;
import org.polgrad.cli.Cli;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.testing.Fixtures;

/** The improvement test on rules whose loss is known in closed form. */
class PolicyImprovementTest {
  private static Result tested(String yaml, String... settings) {
    String[] all =
        Stream.concat(Stream.of("evaluation.improvement=true"), Stream.of(settings))
            .toArray(String[]::new);
    return Fixtures.train(Fixtures.config(yaml, all));
  }

  private static void assertClear(Result result) {
    assertThat(result.improvement().decided()).isTrue();
    assertThat(result.improvement().interval().high()).isLessThan(1);
    assertThat(result.warnings()).isEmpty();
  }

  private static final String NEWSVENDOR =
      """
      problem:
        decisions: {order: {min: 0}}
        exogenous: {demand: "uniform(10, 20)"}
        reward: 10 * min(order, demand) - 3 * order
        horizon: 1
      """;

  /** The profit is 7 q − (q − 10)² / 2: 82 at 12, and 94.5 at the best order, 17. */
  @Test
  void aContinuousDecision() {
    Result poor = tested(NEWSVENDOR, "policy.decisions.order=12");
    assertThat(poor.improvement().percent()).isBetween(0.75 * 100 * 12.5 / 82, 100 * 12.6 / 82);
    assertThat(poor.improvement().errors().get(0).better()[0]).isBetween(14.0, 20.0);
    assertThat(poor.warnings()).singleElement().asString().contains("can be improved");
    assertThat(ResultTable.render(poor)).contains("The improvement test found that changing");
    assertClear(tested(NEWSVENDOR, "policy.decisions.order=17"));
  }

  /**
   * A needless cost of 1 in every period is a third of the objective, however periods are weighed.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "horizon: 7",
        "horizon: infinite",
        "horizon: infinite, discount: 0.9",
        "horizon: 400, discount: 0.99"
      })
  void everyHorizonWeighsItsPeriods(String horizon) {
    Result result =
        tested(
            "{problem: {decisions: {n: {min: 0, integer: true}}, exogenous: {w: 'normal(0, 0.1)'},"
                + " cost: 2 + (n - 4)^2 + w, "
                + horizon
                + "}, policy: {decisions: {n: 5}}}");
    assertThat(result.improvement().percent()).isCloseTo(100.0 / 3, within(0.5));
  }

  /**
   * Only a move along the constraint helps: from (5, 5), which costs 28, to (8, 2), which costs 10.
   */
  @Test
  void aVectorUnderItsConstraint() {
    String yaml =
        "problem: {decisions: {x: {size: 2, min: 0}}, constraints: [sum(x) == 10], cost: '10 +"
            + " sum((x - [8, 2])^2)', horizon: 1}";
    Result poor = tested(yaml, "policy.decisions.x=[5, 5]");
    assertThat(poor.improvement().percent()).isBetween(45.0, 100 * 18.0 / 28 + 0.01);
    assertThat(Arrays.stream(poor.improvement().errors().get(0).better()).sum())
        .isCloseTo(10, within(1e-6));
    assertClear(tested(yaml, "policy.decisions.x=[8, 2]"));
  }

  /**
   * With two offers, selling at once earns 0.5, and waiting on a first offer below 0.5 earns 0.625.
   */
  @Test
  void stopping() {
    String yaml =
        """
        problem:
          state: {offer: {initial: "uniform(0, 1)"}}
          decisions: {act: {choices: [wait, sell]}}
          exogenous: {next_offer: "uniform(0, 1)"}
          reward: offer * (act == sell)
          next: {offer: next_offer}
          stop: act == sell
          horizon: 2
        """;
    assertThat(tested(yaml, "policy.decisions.act=sell").improvement().percent())
        .isCloseTo(25, within(6.0));
    assertClear(tested(yaml, "policy.decisions.act=offer > 0.5 or t == 1"));
  }

  @Test
  void aChoiceThatIsNotAllowedIsNoAlternative() {
    assertClear(
        tested(
            "{problem: {state: {s: 1}, decisions: {c: {choices: [dear, cheap], allowed: {cheap: s >"
                + " 1}}}, cost: 2 - c, horizon: 3}, policy: {decisions: {c: dear}}}"));
  }

  /** Selling less early pays only by breaking the last period's limit. */
  @Test
  void aGainThatBreaksALaterConstraintIsNone() {
    Config config =
        Fixtures.config(
            """
            problem:
              state: {stock: 150}
              decisions: {sell: {min: "if(t == 1, stock, 0)", max: 100}}
              cost: (5 - 4 * t) * sell
              next: {stock: stock - sell}
              horizon: 2
            policy: {decisions: {sell: "if(t == 0, 50, stock)"}}
            """,
            "evaluation.improvement=true");
    PolicyModel model = Fixtures.model(config);
    FrozenPolicy rule = Freezer.freeze(model, model.unitScaling(), new double[0]);
    assertClear(Fixtures.evaluate(new PolicyFile(rule, config.yaml(), "{}"), config));
  }

  /** A seat that is sold cheaply is missed only a hundred periods later. */
  @Test
  void aCostThatComesLateIsNotOverlooked() {
    assertClear(
        tested(
            """
            problem:
              state: {seats: 10}
              decisions: {answer: {choices: [refuse, accept], allowed: {accept: seats > 0}}}
              exogenous: {asks: bernoulli(0.6)}
              reward: asks * answer * if(t < 100, 1, 3)
              next: {seats: seats - asks * answer}
              horizon: 150
            policy: {decisions: {answer: t >= 100}}
            """));
  }

  @Test
  void recordedDataAndTheSwitch(@TempDir Path folder) {
    Result recorded =
        Fixtures.train(
            Fixtures.shipped(
                "battery-prices",
                "problem.data.file=" + Fixtures.madeUpData(folder),
                "training.updates=5",
                "baselines=null",
                "evaluation.improvement=true"));
    assertThat(recorded.toJson().get("improvement").isJsonNull()).isTrue();
    assertThat(recorded.plans()).extracting(Score::name).contains("hindsight");
    Result off = tested(NEWSVENDOR, "policy.decisions.order=12", "evaluation.improvement=false");
    assertThat(off.improvement()).isNull();
    assertThat(off.warnings()).isEmpty();
  }

  @Test
  void evaluateRunsItAndTheReportShowsTheErrors(@TempDir Path folder) throws IOException {
    Path config =
        Fixtures.write(folder.resolve("c.yaml"), NEWSVENDOR + "policy: {decisions: {order: 12}}");
    JsonObject trained = Cli.run("train", config, "--out", folder.resolve("run"), "--json").json();
    assertThat(Cli.run("evaluate", folder.resolve("run"), "--json").json().get("improvement"))
        .isEqualTo(trained.get("improvement"));
    assertThat(trained.getAsJsonObject("improvement").keySet()).contains("percent", "interval");
    assertThat(Files.readString(folder.resolve("run/report.html")))
        .contains("Where the policy errs most", "order = 12");
  }
}
