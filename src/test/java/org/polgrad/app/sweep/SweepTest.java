package org.polgrad.app.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.Request;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.SweepSpec;
import org.polgrad.app.job.Hardware;
import org.polgrad.cli.Cli;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.testing.Fixtures;

class SweepTest {
  /** One plain step from 0 ends at 2 × rate × target, so a rate of 0.5 is exact. */
  private static final String CONFIG =
      """
      problem:
        constants: {target: 1}
        decisions: {x: {}}
        exogenous: {w: "normal(0, 0.1)"}
        cost: (x - target)^2 + w + 1
        horizon: 1
      policy: {parameters: {p: 0}, decisions: {x: p}}
      training: {optimizer: sgd, stepsize: constant, updates: 1}
      baselines:
        rule: {type: formula, parameters: {q: 0}, decisions: {x: q}}
      sweep:
        seeds: [1, 2, 3]
        grid:
          problem.constants.target: [1, 2]
          training: {rate: [0.1, 0.5, 0.25]}
      """;

  @TempDir Path folder;

  private Cli sweep(String yaml, String out, Object... flags) {
    return Cli.run(
        Stream.concat(
                Stream.of(
                    "sweep",
                    Fixtures.write(folder.resolve("c.yaml"), yaml),
                    "--out",
                    folder.resolve(out),
                    "--json"),
                Stream.of(flags))
            .toArray());
  }

  private static List<JsonObject> list(JsonObject json, String key) {
    return json.getAsJsonArray(key).asList().stream().map(JsonElement::getAsJsonObject).toList();
  }

  @Test
  void settingsAreRankedWithinEachProblem() throws IOException {
    JsonObject json = sweep(CONFIG, "out").json();
    assertThat(list(json, "runs"))
        .hasSize(18)
        .allMatch(
            run ->
                run.keySet()
                    .containsAll(
                        List.of(
                            "objective", "interval", "baselines", "training", "settings", "seed")));
    assertThat(
            list(json, "ranking").stream()
                .map(
                    row ->
                        row.get("rank") + " " + row.getAsJsonObject("settings").asMap().values()))
        .containsExactly(
            "1 [1, 0.5]", "2 [1, 0.25]", "3 [1, 0.1]", "1 [2, 0.5]", "2 [2, 0.25]", "3 [2, 0.1]");
    JsonObject row = list(json, "ranking").get(4);
    assertThat(row.get("objective").getAsDouble()).isCloseTo(2, within(0.01));
    assertThat(row.getAsJsonObject("baselines").getAsJsonObject("rule").get("gap").getAsDouble())
        .isCloseTo(100, within(1.0));
    assertThat(Files.readAllLines(folder.resolve("out/sweep.csv")))
        .hasSize(7)
        .first()
        .asString()
        .startsWith(
            "problem.constants.target,training.rate,rank,validation,objective,low,high,rule gap");
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("problem.constants.target = 2", "<svg")
        .doesNotContain("NaN");
  }

  /**
   * The training noise is large and the test has none, so the interval is Student's over the seeds:
   * t(0.975, 2) = 4.302653.
   */
  @Test
  void theIntervalCoversTheSeeds() {
    JsonObject json =
        sweep(
                CONFIG,
                "out",
                "--set",
                "problem.cost=(x - target)^2 + 10 * w * x",
                "--set",
                "training={rate: 0.5, batch: 1, updates: 1, optimizer: sgd}",
                "--set",
                "sweep.grid=null",
                "--set",
                "evaluation.paths=100000")
            .json();
    double[] objectives =
        list(json, "runs").stream()
            .mapToDouble(run -> run.get("objective").getAsDouble())
            .toArray();
    double mean = Arrays.stream(objectives).average().orElseThrow();
    double error =
        Math.sqrt(
            Arrays.stream(objectives).map(value -> (value - mean) * (value - mean)).sum() / 2 / 3);
    assertThat(list(json, "ranking").get(0).getAsJsonArray("interval").get(1).getAsDouble())
        .isCloseTo(mean + 4.302653 * error, within(1e-5));
  }

  @Test
  void aSweepGoesOnWithoutRepeatingWhatIsDone() throws IOException {
    JsonObject first = sweep(CONFIG, "out").json();
    Files.delete(
        folder
            .resolve("out")
            .resolve(list(first, "runs").get(4).get("folder").getAsString())
            .resolve("run.json"));
    byte[] table = Files.readAllBytes(folder.resolve("out/sweep.csv"));
    assertThat(sweep(CONFIG, "out", "--threads", 1).err())
        .contains("17 already done", "run 1 of 1:");
    assertThat(folder.resolve("out/sweep.csv")).hasBinaryContent(table);
    assertThat(sweep(CONFIG, "out", "--set", "sweep.seeds=[1, 2, 3, 4]").err())
        .contains("24 runs", "18 already done");
    assertThat(sweep(CONFIG, "out", "--set", "problem.horizon=2").err())
        .contains("; 0 already done");
  }

  @Test
  void aFailedRunIsRecordedAndTheRestGoOn() {
    JsonObject json =
        sweep(
                CONFIG,
                "out",
                "--set",
                "training.rate=0.5",
                "--set",
                "baselines=null",
                "--set",
                "sweep={grid: {problem.cost: ['sqrt(-1 - x^2)', x^2, '=y'], training.optimizer:"
                    + " [sgd, adm]}}")
            .json();
    assertThat(list(json, "runs").stream().map(run -> run.get("status").getAsString()))
        .containsExactly("failed", "failed", "finished", "failed", "failed", "failed");
    assertThat(list(json, "runs").get(0).get("error").getAsString()).contains("sqrt");
    assertThat(list(json, "runs").get(3).get("error").getAsString()).contains("'adam'");
    assertThat(folder.resolve("out/runs.csv")).content().contains("\n'=y,");
  }

  @Test
  void halvingStopsPoorSettingsAndLeavesTheWinnerAsAnUnbrokenRun() throws IOException {
    String yaml =
        "extends: "
            + Path.of("configs/lost-sales.yaml").toAbsolutePath()
            + "\n"
            + "baselines: null\n"
            + "training: {updates: 90}\n"
            + "sweep: {halving: 3, grid: {training.rate: [1e-6, 1e-5, 0.01]}}";
    List<JsonObject> runs = list(sweep(yaml, "out").json(), "runs");
    assertThat(
            runs.stream()
                .map(
                    run ->
                        run.get("status").getAsString()
                            + " "
                            + run.getAsJsonObject("training").get("updates")))
        .containsExactly("stopped 30", "stopped 30", "finished 90");
    assertThat(
            Fixtures.weights(
                PolicyFile.read(
                        folder.resolve("out").resolve(runs.get(2).get("folder").getAsString()))
                    .policy()))
        .containsExactly(
            Fixtures.weights(
                Fixtures.train(
                        Fixtures.shipped(
                            "lost-sales",
                            "baselines=null",
                            "training={updates: 90, rate: 0.01}",
                            Fixtures.QUICK_TEST),
                        "simd")
                    .file()
                    .policy()));
    assertThat(sweep(yaml, "out").err()).doesNotContain("run 1 of");
  }

  @Test
  void randomDrawsKeepToTheirRanges() {
    List<List<SweepSpec.Choice>> settings =
        Fixtures.config(
                CONFIG,
                "sweep={trials: 400, random: {training.rate: [1e-4, 1], training.batch: [1, 3],"
                    + " policy.activation: {choices: [relu, tanh]}}}")
            .sweep()
            .settings();
    assertThat(
            settings.stream().filter(setting -> setting.get(0).json().getAsDouble() < 0.01).count())
        .isBetween(160L, 240L);
    assertThat(
            settings.stream()
                .map(setting -> setting.get(1).text() + setting.get(2).text())
                .distinct())
        .containsExactlyInAnyOrder("1relu", "2relu", "3relu", "1tanh", "2tanh", "3tanh");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sweep=null | no 'sweep' section",
        "sweep.grid={training.rat: [1]} | 'rate'",
        "sweep.grid={problem.constants.targt: [1]} | 'target'",
        "sweep.random={training.clip: [2, 1]} | not a range",
        "sweep.grid={training.seed: [1]} | sweep.seeds",
        "sweep.grid={training.rate: []} | empty"
      })
  void aMistakeInEverySettingStopsTheSweep(String setting, String message) {
    sweep(CONFIG, "out", "--set", setting).assertRefused(message);
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @Test
  void aSplitEvaluationEqualsAWholeOne() {
    PolicyFile file = PolicyFile.read(Path.of("checkpoints/fixed-cost.safetensors"));
    Config config =
        Fixtures.shipped("fixed-cost", "baselines.optimal=null", "evaluation.paths=2100");
    Hardware hardware = new Hardware("cpu", "simd", 1);
    try (Cluster cluster = new LocalCluster(List.of(hardware, hardware))) {
      assertThat(
              new Request.Evaluate(file, config, hardware, new SplitEvaluation(cluster))
                  .run(Listener.NONE)
                  .toJson())
          .isEqualTo(
              new Request.Evaluate(file, config, hardware, null).run(Listener.NONE).toJson());
    }
  }

  /** A release wrote this sweep. Never regenerate it. */
  @Test
  void aSweepOfFormatOneIsFoundDone() throws IOException {
    Path stored = Path.of("src/test/resources/stored/sweep-1");
    try (Stream<Path> files = Files.walk(stored)) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve("old").resolve(stored.relativize(file).toString()));
      }
    }
    Cli result =
        Cli.run("sweep", stored.resolve("sweep.yaml"), "--out", folder.resolve("old"), "--json");
    assertThat(result.err()).contains("2 already done").doesNotContain("run 1 of");
    assertThat(list(result.json(), "ranking").get(0).get("objective").getAsDouble()).isZero();
  }
}
