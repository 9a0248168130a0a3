package org.polgrad.learn.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.Experiment;
import org.polgrad.Policy;
import org.polgrad.app.Request;
import org.polgrad.app.config.Config;
import org.polgrad.cli.Cli;
import org.polgrad.testing.Fixtures;

class StartTest {
  @TempDir Path folder;

  private static Config lostSales(String... settings) {
    return Fixtures.shipped(
        "lost-sales",
        Stream.concat(
                Stream.of("problem.constants.lead=2", Fixtures.QUICK_TEST), Stream.of(settings))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource({"base-stock, 1", "optimal, 0"})
  void imitatingABaselineCostsWhatItDoes(String teacher, int row) {
    assertThat(
            Fixtures.train(
                    lostSales(
                        "training={estimator: imitate, imitate: " + teacher + ", updates: 500}"))
                .baselines()
                .get(row)
                .gap()
                .percent())
        .isBetween(-0.1, 0.1);
  }

  @Test
  void aWarmStartBeginsAtItsTeacherAndGoesBeyond() {
    assertThat(
            Fixtures.train(lostSales("training={imitate: base-stock, updates: 0}"))
                .baselines()
                .get(1)
                .gap()
                .percent())
        .isBetween(-0.1, 0.1);
    assertThat(
            Fixtures.train(lostSales("training={imitate: base-stock, updates: 200}"))
                .baselines()
                .get(0)
                .gap()
                .percent())
        .isLessThan(0.3);
  }

  @Test
  void aTableOfChoicesAndAmountsIsLearned() throws IOException {
    Fixtures.write(
        folder.resolve("log.csv"),
        IntStream.range(-20, 60)
            .mapToObj(
                stock -> stock + ";" + (stock <= 15 ? "Order" : "wait") + ";" + (70 - stock) + ",0")
            .collect(Collectors.joining("\n", "Stock;place;quantity\n", "")));
    Path config =
        Fixtures.write(
            folder.resolve("c.yaml"),
            "extends: "
                + Path.of("configs/fixed-cost.yaml").toAbsolutePath()
                + "\ntraining: {estimator: imitate, imitate: {file: log.csv}, updates: 600}");
    Policy policy = Experiment.load(config).train();
    assertThat(policy.decide(new double[][] {{0}, {14}, {17}}))
        .isDeepEqualTo(new double[][] {{1, 70}, {1, 56}, {0, 53}});
    Fixtures.write(folder.resolve("log.csv"), "stock,place,quantity\n1,ordr,5\n");
    Cli.run("train", config, "--out", folder.resolve("run"))
        .assertRefused("log.csv:2", "'ordr' is not a choice", "'order'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "policy.type=mlp",
        "policy.feasibility=squash",
        "policy={parameters: {q: 3}, decisions: {order: q - stock / 4}}"
      })
  void aSavedPolicyIsTakenOverAsItIs(String policy) throws IOException {
    Request.Run first =
        Fixtures.train(lostSales("baselines=null", policy, "training.updates=60"), "simd");
    Path file = Files.write(folder.resolve("first.safetensors"), first.file().encode());
    assertThat(
            Fixtures.train(
                    lostSales(
                        "baselines=null", policy, "training={updates: 0, start: '" + file + "'}"))
                .policy()
                .objective())
        .isCloseTo(first.result().policy().objective(), withinPercentage(0.001));
  }

  /** That file has no scaling of its own, and another network. */
  @Test
  void aSavedPolicyOfAnotherFormIsImitated() {
    Config config =
        Fixtures.shipped(
            "lost-sales",
            "baselines=null",
            "evaluation.paths=2000",
            "policy.hidden=[24, 24]",
            "training={updates: 0, start: checkpoints/lost-sales.safetensors}");
    assertThat(Fixtures.train(config).policy().objective())
        .isCloseTo(6.8359, withinPercentage(0.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "training.imitate=base-stok | 'base-stock'",
        "training.start=checkpoints/fixed-cost.safetensors | decides 'place'",
        "training.start=none | does not exist"
      })
  void aStartThatDoesNotFitIsRefused(String setting, String message) {
    assertThatThrownBy(() -> Fixtures.train(lostSales(setting))).hasMessageContaining(message);
  }
}
