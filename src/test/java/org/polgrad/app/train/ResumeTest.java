package org.polgrad.app.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.Policy;
import org.polgrad.app.config.Config;
import org.polgrad.app.store.RunFolder;
import org.polgrad.bench.Kills;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.FolderLock;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.model.checkpoint.StateFile;
import org.polgrad.testing.Fixtures;

class ResumeTest {
  private static final String RULE =
      "policy={parameters: {level: {initial: 14, min: 5, max: 40}}, decisions: {order: level -"
          + " stock - sum(pipeline)}}";
  @TempDir Path folder;

  private static Config config(String name, String... settings) {
    return Fixtures.shipped(
        name,
        Stream.concat(
                Stream.of(
                    "baselines=null",
                    "evaluation={paths: 8, periods: 20, improvement: false}",
                    "training.updates=40",
                    "training.batch=16"),
                Stream.of(settings))
            .toArray(String[]::new));
  }

  /** Returns whether it came to the end. */
  private boolean run(Config config, String engine, String out, int stop) {
    return Fixtures.trainUntil(stop, config, engine, folder.resolve(out)).result() != null;
  }

  private void assertSame(String first, String second) {
    for (String name : List.of("policy.safetensors", "state.safetensors", "metrics.csv")) {
      assertThat(folder.resolve(second).resolve(name))
          .hasSameBinaryContentAs(folder.resolve(first).resolve(name));
    }
  }

  static Stream<Arguments> runs() {
    return Stream.of(
            "lost-sales; training.stepsize=bakf",
            "lost-sales; training.sample=32; training.window=20; training.optimizer=adagrad",
            "lost-sales; training.online=true; training.window=8",
            "fixed-cost; training.window=8",
            "admission; training.estimator=regenerative; training.window=24",
            "riverswim; training.estimator=all-actions; training.window=8",
            "lost-sales; training.estimator=forward; training.stepsize=kesten; " + RULE,
            "lost-sales; training.estimator=spsa; training.scheme=one-measurement;"
                + " training.window=12; "
                + RULE,
            "lost-sales; training.estimator=finite-difference; training.window=12; " + RULE,
            "lost-sales; training.estimator=fibonacci; training.window=12; " + RULE,
            "lost-sales; training.estimator=knowledge-gradient; training.window=12; " + RULE,
            "lost-sales; training.estimator=monte-carlo; training.window=12; " + RULE,
            "lost-sales; training.estimator=imitate; training.imitate=rule; baselines={rule: {type:"
                + " formula, decisions: {order: 9 - stock}}}")
        .flatMap(run -> Stream.of(Arguments.of(run, "simd"), Arguments.of(run, "djl")));
  }

  /**
   * One stop falls between validations, and on the fused engine the other follows a recalibration.
   */
  @ParameterizedTest
  @MethodSource("runs")
  void aBrokenRunEndsOnTheSameBits(String run, String engine) {
    List<String> parts = new ArrayList<>(List.of(run.split("; ")));
    parts.add(engine.equals("simd") ? "training.updates=120" : "training.updates=4");
    // A discount keeps validation short, which is slow on DJL. Paths still carry over.
    if (engine.equals("djl") && !run.contains("online") && !run.contains("regenerative")) {
      parts.add("problem.discount=0.7");
    }
    Config config = config(parts.remove(0), parts.toArray(String[]::new));
    assertThat(run(config, engine, "whole", -1)).isTrue();
    for (int stop : engine.equals("simd") ? new int[] {7, 19} : new int[] {2}) {
      assertThat(run(config, engine, "broken", stop)).isFalse();
    }
    assertThat(run(config, engine, "broken", -1)).isTrue();
    assertSame("whole", "broken");
  }

  private Cli train(Object... flags) {
    return Cli.run(
        Stream.concat(
                Stream.of(
                    "train",
                    "configs/battery-prices.yaml",
                    "--out",
                    folder.resolve("run"),
                    "--data",
                    folder.resolve("made-up.csv"),
                    "--set",
                    "baselines=null",
                    "--set",
                    "training.updates=20",
                    "--json"),
                Stream.of(flags))
            .toArray());
  }

  @Test
  void onlyMoreUpdatesMayChange() throws IOException {
    Path data = Fixtures.madeUpData(folder);
    train().json();
    byte[] before = Files.readAllBytes(folder.resolve("run/state.safetensors"));
    train().assertRefused("already holds a run", "--resume");
    train("--resume", "--set", "problem.constants.capacity=5")
        .assertRefused("problem.constants.capacity was '4' and is '5'");
    train("--resume", "--set", "training.rate=0.1")
        .assertRefused("training.rate was not set and is '0.1'");
    train("--resume", "--seed", 2).assertRefused("training.seed was 1 and is 2");
    train("--resume", "--set", "training.updates=10").assertRefused("already made 20");
    String rows = Files.readString(data);
    Files.writeString(data, rows + rows.lines().toList().get(1));
    train("--resume").assertRefused("the data has other values", "3000 rows", "3001 rows");
    assertThat(folder.resolve("run/state.safetensors")).hasBinaryContent(before);
    Path moved = Files.writeString(folder.resolve("moved.csv"), rows.replace("\n", "\r\n"));
    Files.copy(moved, data, StandardCopyOption.REPLACE_EXISTING);
    List<String> curve = Files.readAllLines(folder.resolve("run/metrics.csv"));
    assertThat(
            train("--resume", "--set", "training.updates=30")
                .json()
                .getAsJsonObject("training")
                .get("updates")
                .getAsInt())
        .isEqualTo(30);
    assertThat(Files.readAllLines(folder.resolve("run/metrics.csv")))
        .startsWith(curve.toArray(String[]::new))
        .hasSize(31);
  }

  @Test
  void filesThatNoRunWroteAreLeftAlone() throws IOException {
    Fixtures.madeUpData(folder);
    Path own =
        Fixtures.write(Files.createDirectory(folder.resolve("run")).resolve("report.html"), "mine");
    train("--resume").assertRefused("no state.safetensors");
    Cli.run("sweep", "configs/sweeps/stepsizes.yaml", "--out", folder.resolve("run"))
        .assertRefused("not a sweep's");
    assertThat(own).hasContent("mine");
  }

  @Test
  void aDamagedStateIsDetected() throws IOException {
    Fixtures.madeUpData(folder);
    train().json();
    Path state = folder.resolve("run/state.safetensors");
    byte[] bytes = Files.readAllBytes(state);
    Files.write(state, Arrays.copyOf(bytes, bytes.length - 8));
    train("--resume").assertRefused("state.safetensors", "damaged");
    bytes[bytes.length - 5] ^= 1;
    Files.write(state, bytes);
    train("--resume").assertRefused("checksum");
  }

  @Test
  void aSecondRunOnTheFolderIsRefused() throws Exception {
    Fixtures.madeUpData(folder);
    try (FolderLock held = FolderLock.take(folder.resolve("run"))) {
      train("--overwrite").assertRefused("another run is using this folder");
      Cli other =
          Cli.finish(
              Cli.process(
                  List.of(), "train", "configs/newsvendor.yaml", "--out", folder.resolve("run")));
      assertThat(other.exit()).isEqualTo(2);
      assertThat(other.out()).contains("another run");
    }
  }

  /** Writing to /dev/full fails as a full disk does. */
  @Test
  void aFullDiskKeepsTheLastGoodFiles() throws IOException {
    assumeTrue(Files.exists(Path.of("/dev/full")));
    Fixtures.madeUpData(folder);
    train().json();
    Map<Path, byte[]> before = new HashMap<>();
    for (String name :
        List.of("state.safetensors", "policy.safetensors", "metrics.csv", "result.json")) {
      before.put(
          folder.resolve("run").resolve(name),
          Files.readAllBytes(folder.resolve("run").resolve(name)));
    }
    for (String mode : List.of("--resume", "--overwrite")) {
      Files.createSymbolicLink(
          folder.resolve("run/state.safetensors.partial"), Path.of("/dev/full"));
      Cli full = train(mode, "--set", "training.updates=30");
      assertThat(full.exit()).isEqualTo(1);
      assertThat(full.err())
          .contains("cannot write", "state.safetensors", "No space left")
          .doesNotContain("\tat ");
      before.forEach((file, bytes) -> assertThat(file).hasBinaryContent(bytes));
    }
  }

  @Test
  void aDivergingRunNamesTheFaultAndKeepsItsPolicy() throws IOException {
    Path config =
        Fixtures.write(
            folder.resolve("c.yaml"),
            """
            problem: {decisions: {x: {}}, cost: x + 0 * sqrt(x), horizon: 3}
            policy: {parameters: {p: 10}, decisions: {x: p}}
            training: {optimizer: sgd, rate: 0.1, stepsize: constant, updates: 100}
            """);
    Cli failed = Cli.run("train", config, "--out", folder.resolve("run"));
    assertThat(failed.exit()).isEqualTo(1);
    assertThat(failed.err()).contains("sqrt(x)", "period 0");
    assertThat(Policy.load(folder.resolve("run")).decide(new double[0])[0])
        .isCloseTo(1, within(1e-4));
  }

  @Test
  void killedAndInterruptedProcessesResumeOnTheSameBits() throws Exception {
    Kills.run(folder, 3, 500);
  }

  /** A release wrote this state after 20 of its 40 updates. Never regenerate it. */
  @Test
  void aStateOfFormatOneGoesOn() throws IOException {
    Path state =
        Files.copy(
            Path.of("src/test/resources/stored/state-1.safetensors"),
            Files.createDirectory(folder.resolve("old")).resolve("state.safetensors"));
    StateFile saved = StateFile.decode(Files.readAllBytes(state), "old");
    assertThat(run(Fixtures.config(saved.config()), "simd", "old", -1)).isTrue();
    assertThat(Files.readAllLines(folder.resolve("old/metrics.csv")))
        .hasSize(11)
        .startsWith(
            RunFolder.csv(Metrics.unflatten(saved.arrays().get("curve")))
                .lines()
                .toArray(String[]::new));
  }

  /** A release wrote this after update 513, with no 'updates' stated. Never regenerate it. */
  @Test
  void aStateOfFormatOneBecomesTheFirstRunOfASearch() throws IOException {
    Path state =
        Files.copy(
            Path.of("src/test/resources/stored/state-1-no-updates.safetensors"),
            Files.createDirectory(folder.resolve("old")).resolve("state.safetensors"));
    Config config =
        Fixtures.config(
            StateFile.decode(Files.readAllBytes(state), "old").config(), Fixtures.QUICK_TEST);
    assertThat(run(config, "simd", "old", 100)).isTrue();
    // The best level is the 0.8 quantile of demand.
    assertThat(Policy.load(folder.resolve("old/policy.safetensors")).decide(new double[] {3})[0])
        .isCloseTo(5, within(0.1));
  }
}
