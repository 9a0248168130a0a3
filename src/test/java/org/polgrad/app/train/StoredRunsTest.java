package org.polgrad.app.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.Policy;
import org.polgrad.cli.Cli;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.testing.Fixtures;

/** The release 37c6f40 wrote these runs, two of them killed half way. Never regenerate them. */
class StoredRunsTest {
  private static final Path STORED = Path.of("src/test/resources/stored/37c6f40");

  @TempDir Path folder;

  private Path copy(String name) throws IOException {
    Path source = STORED.resolve(name);
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(name).resolve(source.relativize(file).toString()));
      }
    }
    return folder.resolve(name);
  }

  private JsonObject resume(String name) throws IOException {
    Path run = copy(name);
    Path config = Fixtures.write(folder.resolve("config.yaml"), PolicyFile.read(run).config());
    return onItsData(name, "train", config, "--out", run, "--resume").json();
  }

  private static Cli onItsData(String name, Object... words) {
    Stream<Object> data =
        name.equals("panel") ? Stream.of("--data", STORED.resolve("panel.csv")) : Stream.of();
    return Cli.run(
        Stream.of(
                Stream.of(words),
                data,
                Stream.of("--json", "--set", "evaluation.improvement=false"))
            .flatMap(each -> each)
            .toArray());
  }

  /** The decisions are those that the release's own act printed. */
  @ParameterizedTest
  @CsvSource({
    "search, 5, 5.199064591512902",
    "table, 0 3, 11",
    "derived, 20, 0.9127786459528107",
    "squashed, 2 0, 0.49998546348847595",
    "risk, 10.5, 10.493976575346524"
  })
  void aPolicyDecidesAsItDid(String name, String state, double last) throws IOException {
    double[] decisions =
        Policy.load(STORED.resolve(name))
            .decide(Stream.of(state.split(" ")).mapToDouble(Double::parseDouble).toArray());
    assertThat(decisions[decisions.length - 1]).isCloseTo(last, within(1e-12));
  }

  @Test
  void aPanelsPolicyDecidesFromItsHistory() {
    List<String> rows =
        Cli.run("act", STORED.resolve("panel"), "--data", STORED.resolve("panel.csv"))
            .out()
            .lines()
            .toList();
    assertThat(rows).hasSize(31);
    assertThat(rows.get(1)).startsWith("p0,22.0571858");
  }

  /** Takes the release's figure for the whole run, and 1 for a cost or −1 for a reward. */
  @ParameterizedTest
  @CsvSource({
    "search, 6.4007, 1",
    "table, 53, 1",
    "derived, 1, 1",
    "squashed, -2.95376, -1",
    "risk, 4.7501, 1",
    "panel, 15.18016, 1"
  })
  void aFinishedRunTestsAsItDidAndResumesToNoWorse(String name, double objective, int sign)
      throws IOException {
    assertThat(
            onItsData(name, "evaluate", STORED.resolve(name)).json().get("objective").getAsDouble())
        .isCloseTo(objective, withinPercentage(0.01));
    assertThat(sign * (resume(name).get("objective").getAsDouble() - objective))
        .isLessThan(0.001 * Math.abs(objective));
  }

  /** The release made 5 updates. Repairing at once is best, at 43.5 for the two machines. */
  @ParameterizedTest
  @ValueSource(strings = {"paired-critic", "all-actions"})
  void aRunUnderAnotherNameOfHeadCreditGoesOn(String name) throws IOException {
    Path run = copy(name);
    Path config = Fixtures.write(folder.resolve("config.yaml"), PolicyFile.read(run).config());
    JsonObject result =
        onItsData(name, "train", config, "--out", run, "--resume", "--set", "training.updates=200")
            .json();
    assertThat(result.getAsJsonObject("training").get("updates").getAsInt()).isEqualTo(200);
    assertThat(result.get("objective").getAsDouble()).isCloseTo(43.5, withinPercentage(2));
  }

  /** The best cover is the need, whose mean is 6. The unbroken run came to 6.4. */
  @Test
  void aSearchThatWasKilledGoesOn() throws IOException {
    assertThat(Policy.load(STORED.resolve("search-killed")).decide(new double[] {5})[0])
        .isBetween(0.0, 20.0);
    JsonObject result = resume("search-killed");
    assertThat(result.get("objective").getAsDouble()).isBetween(5.95, 6.6);
    assertThat(result.getAsJsonObject("training").get("updates").getAsInt()).isGreaterThan(2800);
  }

  /** Ordering a share u of the largest demand fills 1 − (1 − u)², so u is 0.7 and the cost 14. */
  @Test
  void aSearchForMultipliersThatWasKilledGoesOn() throws IOException {
    assertThat(Policy.load(STORED.resolve("multipliers-killed")).decide(new double[] {10})[0])
        .isBetween(0.0, 20.0);
    JsonObject result = resume("multipliers-killed");
    assertThat(result.get("objective").getAsDouble()).isCloseTo(14, withinPercentage(1));
    assertThat(
            result
                .getAsJsonArray("requirements")
                .get(0)
                .getAsJsonObject()
                .get("met")
                .getAsBoolean())
        .isTrue();
  }

  /**
   * These files do not say their form, and the weights of a squashed policy mean something else.
   */
  @ParameterizedTest
  @CsvSource({"risk, false", "squashed, true"})
  void aStartTakesItsWeightsOnlyIfTheyMeanTheSame(String name, boolean imitated) {
    Path config =
        Fixtures.write(
            folder.resolve("config.yaml"), PolicyFile.read(STORED.resolve(name)).config());
    Cli run =
        onItsData(
            name,
            "train",
            config,
            "--out",
            folder.resolve("run"),
            "--set",
            "training.updates=0",
            "--set",
            "training.start=" + STORED.resolve(name).toAbsolutePath());
    assertThat(run.exit()).isZero();
    assertThat(run.err().contains("imitated first")).isEqualTo(imitated);
  }

  @Test
  void aSweepIsFoundDoneAndItsPoliciesDecide() throws IOException {
    Path sweep = copy("sweep");
    Files.delete(sweep.resolve("sweep.yaml"));
    Cli result = Cli.run("sweep", STORED.resolve("sweep/sweep.yaml"), "--out", sweep);
    assertThat(result.err()).contains("2 already done").doesNotContain("run 1 of");
    assertThat(result.out()).contains("7.00656", "7.01278");
    assertThat(Policy.load(sweep.resolve("runs/1d82809b7bc687b0")).decide(new double[0])[0])
        .isCloseTo(7.01, within(0.004));
  }
}
