package org.polgrad.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.testing.Fixtures;

class BadInputTest {
  private static final String GOOD =
      """
      problem:
        constants: {cap: 9}
        state:
          stock: {initial: 0}
        decisions:
          order: {min: 0, max: cap}
        exogenous:
          demand: poisson(5)
        cost: abs(stock + order - demand)
        next:
          stock: max(stock + order - demand, 0)
        horizon: 10
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          horizon: 10       | horizn: 10                       | c.yaml:12: problem.horizn  | Maybe you meant 'horizon'
          horizon: 10       | horizon: infinte                 | c.yaml:12                  | 'infinite'
          abs(stock         | abs(stok                         | c.yaml:9: problem.cost     | Maybe you meant 'stock'
          stock: max(       | stocks: max(                     | c.yaml:11                  | Maybe you meant 'stock'
          {initial: 0}      | {initial: uniform(0, 10)}        | c.yaml:4                   | in quotes
          {initial: 0}      | {initial: [1, 2], size: 3}       | c.yaml:4                   | a vector of 2, but 'stock' is a vector of 3
          {initial: 0}      | {size: 3}                        | c.yaml:9                   | sum( )
          min: 0,           | min: 10,                         | c.yaml:6                   | min 10 is above max 9
          max: cap          | max: cap - t * 2                 | c.yaml:6                   | min of 'order' is above its max in period
          max: cap          | max: demand                      | c.yaml:6                   | look-ahead
          poisson(5)        | poisson(-5)                      | c.yaml:8                   | at least 0
          {cap: 9}          | {cap: 9, stock: 1}               | c.yaml:4                   | already defined
          {cap: 9}          | {cap: 9, cap: 1}                 | c.yaml:2                   | stands twice
          {cap: 9}          | {cap: 9 + cap}                   | c.yaml:2                   | defined by itself
          {cap: 9}          | {cap: 9                          | c.yaml:3                   | not valid YAML
          cost: abs         | reward: 1~  cost: abs            | c.yaml:9                   | exactly one
          horizon: 10       | horizon: 10~policy: {type: mpl}  | c.yaml:13: policy.type     | 'mlp'
          horizon: 10       | horizon: 10~policy: {features: [demand]} | policy.features[0] | look-ahead
          horizon: 10       | horizon: 10~training: {rate: -1} | training.rate              | above 0
          horizon: 10       | horizon: 10~extends: c.yaml      | c.yaml:13: extends         | extends itself
          horizon: 10       | horizon: 10~extends: none.yaml   | c.yaml:13: extends         | does not exist
          horizon: 10       | horizon: infinite~  stop: t > 3  | c.yaml:13                  | no long-run average
          """)
  void aMistakeGetsOneMessageWithPlaceCauseAndFix(
      String right, String wrong, String place, String cause) {
    Path config =
        Fixtures.write(folder.resolve("c.yaml"), GOOD.replace(right, wrong.replace("~", "\n")));
    Cli.run("check", config).assertRefused(place, cause);
    Cli.run("train", config, "--out", folder.resolve("run")).assertRefused(place, cause);
    assertThat(folder.resolve("run")).doesNotExist();
  }

  @Test
  void aConfigPastedFromAPageIsRead() {
    assertThat(
            Fixtures.problem(
                    "```yaml\n"
                        + "problem:\n"
                        + "\u00A0 decisions: {x: {}}\n"
                        + "  cost: 5 \u2013 2 \u2212 1\n"
                        + "  horizon: 1\n"
                        + "```\n")
                .cost()
                .values())
        .containsExactly(2);
  }

  @Test
  void badFlagsAreExplained() {
    Path config = Fixtures.write(folder.resolve("c.yaml"), GOOD);
    Cli.run("check", config, "--set", "problem.constants.cpa=3")
        .assertRefused("--set", "Maybe you meant 'cap'");
    Cli.run("check", config, "--set", "training.update=3")
        .assertRefused("Maybe you meant 'updates'");
    Cli.run("check", config, "--set", "training").assertRefused("key=value");
    Cli.run("check", config, "--data", "x.csv").assertRefused("no 'data' section");
    Cli.run("check", config, "--jsn").assertRefused("--json");
    Cli.run("check", folder.resolve("none.yaml")).assertRefused("none.yaml", "does not exist");
    Cli.run("trian", config).assertRefused("train");
  }

  @Test
  void aJumpGetsAWarningFromCheckAndTrain() {
    Path config =
        Fixtures.write(
            folder.resolve("c.yaml"),
            GOOD.replace("cost: ", "cost: 5 * (order > 0) + ")
                + "training: {estimator: pathwise, updates: 5}\nevaluation: {paths: 8}");
    assertThat(Cli.run("check", config, "--json").json().get("warnings").toString())
        .contains("c.yaml:9", "jump", "biased");
    assertThat(Cli.run("train", config, "--out", folder.resolve("run")).err())
        .contains("warning: ", "jump");
  }
}
