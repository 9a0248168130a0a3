package org.polgrad.model.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.BadInputException;
import org.polgrad.testing.Fixtures;

class ChoicesTest {
  private static final String DOORS =
      """
      problem:
        state: {keys: 2}
        decisions:
          door:
            choices: [left, middle, right]
            allowed: {left: keys > 0, middle: keys > 1, right: keys > 0}
        cost: door
        horizon: 1
      policy:
        decisions: {door: "log([1, 6, 3])"}
      evaluation: {paths: 20000}
      """;

  @TempDir Path folder;

  private JsonObject train(String yaml) {
    return Cli.run(
            "train",
            Fixtures.write(folder.resolve("c.yaml"), yaml),
            "--out",
            folder.resolve("run"),
            "--json")
        .json();
  }

  @Test
  void actNamesTheMostProbableAllowedChoice() {
    JsonObject result = train(DOORS);
    assertThat(result.get("objective").getAsDouble()).isEqualTo(1);
    assertThat(result.getAsJsonObject("sampling").get("objective").getAsDouble())
        .isCloseTo(1.2, within(0.02));
    assertThat(Cli.withInput("keys\n2\n1\n", "act", folder.resolve("run"), "--states", "-").out())
        .isEqualTo("door\nmiddle\nright\n");
    Cli.withInput("keys\n2\n0\n", "act", folder.resolve("run"), "--states", "-")
        .assertRefused("standard input:3", "no choice of 'door' is allowed");
  }

  @Test
  void actSamplesByTheMaskedProbabilities() {
    train(DOORS);
    List<String> drawn =
        Cli.withInput(
                "keys\n" + "1\n".repeat(4000),
                "act",
                folder.resolve("run"),
                "--states",
                "-",
                "--sample",
                "--seed",
                1)
            .out()
            .lines()
            .toList();
    assertThat(drawn).doesNotContain("middle");
    assertThat(Collections.frequency(drawn, "left")).isCloseTo(1000, within(100));
  }

  @Test
  void aStateWithNoAllowedChoiceIsShown() {
    assertThatThrownBy(
            () ->
                Fixtures.train(
                    Fixtures.config(
                        DOORS, "policy=null", "problem.horizon=5", "problem.next.keys=keys - 1")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no choice of 'door' is allowed in period 2, in the state keys = 0");
  }

  @Test
  void headsSpendABudgetInOrder() {
    train(
        """
        problem:
          state: {cash: 5}
          decisions:
            buy: {size: 4, choices: [none, some], budget: {limit: cash, prices: {some: [3, 4, 2, 1]}}}
          cost: -sum(buy)
          horizon: 1
        policy: {decisions: {buy: some}}
        """);
    assertThat(Cli.withInput("cash\n5\n", "act", folder.resolve("run"), "--states", "-").out())
        .isEqualTo("buy[0],buy[1],buy[2],buy[3]\nsome,none,some,none\n");
  }

  /** The first needs a critic that stays put; the second, noise that tries ordering nothing. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        """
        state: {n: {integer: true, min: 0, max: 25}}
        decisions: {speed: {choices: 3}, gate: {choices: [open, shut]}}
        exogenous: {comes: bernoulli(0.5), goes: "bernoulli([0.2, 0.45, 0.8][speed])"}
        cost: 0.6 * n + [0, 1.5, 6][speed] + 9 * comes * (gate == shut or n == 25)
        next: {n: "clip(n + comes * (gate == open) - goes, 0, 25)"}
        """,
        """
        state: {stock: {integer: true, min: -30, max: 60}}
        decisions: {order: {min: 0, max: 50, integer: true}}
        exogenous: {demand: poisson(6)}
        let: {left: stock + order - demand}
        cost: 30 * (order > 0) + max(left, 0) + 8 * max(-left, 0)
        next: {stock: left}
        """
      })
  void aProblemAloneComesWithinHalfAPercent(String problem) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "problem:\n" + (problem + "horizon: infinite").indent(2),
                "baselines.optimal.type=exact",
                "training.updates=2000",
                "evaluation.paths=64"));
    assertThat(result.baselines().get(0).gap().percent()).isBetween(-1e-6, 0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          admission    | training.updates=800; evaluation.paths=2048                            | 0.804657 | 0.4
          american-put | training.updates=400; evaluation.paths=200000                          | 4.4778   | 1
          riverswim    | training.updates=300; evaluation.paths=40000; policy.type=table        | 8027.107 | 2
          riverswim    | training.updates=800; evaluation.paths=40000; training.estimator=all-actions | 8027.107 | 2
          fixed-cost   | training.updates=500; evaluation.paths=512                             | 35.022   | 1
          cartpole     | evaluation.paths=200                                                   | 500      | 1
          lock         | training.updates=400; evaluation.paths=2                               | 13.2684  | 0.1
          """)
  void shortRunsComeCloseToKnownOptima(
      String name, String settings, double optimum, double percent) {
    assertThat(
            Fixtures.train(Fixtures.shipped(name, ("baselines=null; " + settings).split("; ")))
                .policy()
                .objective())
        .isCloseTo(optimum, withinPercentage(percent));
  }
}
