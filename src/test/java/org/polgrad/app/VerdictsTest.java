package org.polgrad.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.config.Config;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.StateFile;
import org.polgrad.model.problem.Target;
import org.polgrad.simulate.evaluate.Attainment;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

/** What is said of a requirement: in a test, in a sweep, when time ends, and after a resume. */
class VerdictsTest {
  /** An order of q fills 1 − (1 − q / 100)² of the demand, so 0.75 takes 50. */
  private static final String SHOP =
      """
      problem:
        decisions: {q: {min: 0, max: 100}}
        exogenous: {d: "uniform(0, 100)"}
        cost: q
        horizon: 1
        metrics: {fill: {sum: "min(q, d)", per: d}}
        require: [fill >= 0.75]
      evaluation: {paths: 100000}
      """;

  private static final String RULE =
      "policy={parameters: {level: {initial: 30, min: 0, max: 100}}, decisions: {q: level}}";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "-1, 0.95, 0.96, 0.97, MET",
    "-1, 0.95, 0.949, 0.952, MET",
    "-1, 0.95, 0.945, 0.96, NOT_DECIDED",
    "-1, 0.95, 0.948, 0.949, MISSED",
    "-1, 0.999, 0.998, 1, NOT_DECIDED",
    "1, 10, 9.9, 10.05, MET",
    "1, 10, 9, 10.2, NOT_DECIDED",
    "1, 10, 10.01, 10.02, MISSED",
    "1, 10, NaN, NaN, NOT_DECIDED"
  })
  void anIntervalMeetsMissesOrDecidesNothing(
      int side, double level, double low, double high, Attainment expected) {
    assertThat(Attainment.of(new Target("", Place.of(""), 0, side, level), new Interval(low, high)))
        .isEqualTo(expected);
  }

  /** Of the 20 test days the policy covers 17, and the rule 16. */
  @Test
  void aShortRecordDoesNotShowThatALevelIsMet() {
    Path days =
        Fixtures.write(
            folder.resolve("days.csv"),
            IntStream.range(0, 100)
                .mapToObj(day -> "" + (day * 7) % 20)
                .collect(Collectors.joining("\n", "loss\n", "\n")));
    Result result =
        Fixtures.train(
            Fixtures.config(
                "problem: {decisions: {q: {min: 0}}, cost: q, horizon: infinite, metrics: {ready:"
                    + " loss <= q}, require: [ready >= 0.88]}",
                "problem.data={file: '" + days + "', columns: {loss: {}}}",
                "policy.decisions.q=16",
                "baselines.lean={type: formula, decisions: {q: 15}}"));
    JsonObject verdict = result.toJson().getAsJsonArray("requirements").get(0).getAsJsonObject();
    assertThat(verdict.get("met").getAsBoolean()).isFalse();
    assertThat(verdict.get("verdict").getAsString()).isEqualTo("not decided");
    assertThat(ResultTable.render(result)).contains("is not decided by this test, at 0.85");
    assertThat(result.baselines().get(0).gap()).isNull();
    assertThat(result.warnings()).singleElement().asString().contains("cannot tell whether");
  }

  @Test
  void aSearchThatTimeEndedDoesNotCallARequirementFree() {
    Result result = Fixtures.train(Fixtures.config(SHOP, "training.seconds=0.001"));
    assertThat(result.policy().measured().requirements().get(0).price()).isNaN();
    assertThat(ResultTable.render(result)).doesNotContain("does not bind").contains("time limit");
    assertThat(result.warnings()).anyMatch(text -> text.contains("seconds"));
  }

  @ParameterizedTest
  @CsvSource({"problem.require=fill >= 0.75", "problem.risk.cvar=0.9"})
  void aCleanRunPrintsNoWarning(String aim) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                SHOP,
                "problem.require=null",
                aim,
                "problem.cost=q + max(d - q, 0) / 2",
                "training.updates=200",
                "evaluation={improvement: true}"));
    assertThat(result.warnings()).isEmpty();
    assertThat(result.notes()).singleElement().asString().contains("does not apply");
  }

  private JsonObject sweep(String yaml) {
    Path config = Fixtures.write(folder.resolve("sweep.yaml"), yaml);
    return Cli.run("sweep", config, "--out", folder.resolve("sweep"), "--json").json();
  }

  @Test
  void aSweepRanksByTheRequirementFirst() throws IOException {
    JsonObject result =
        sweep(
            SHOP
                + "policy: {decisions: {q: 51}}\n"
                + "sweep: {seeds: [1, 2], grid: {policy.decisions.q: [20, 60, 51, 40]}}");
    assertThat(result.getAsJsonArray("ranking"))
        .map(each -> each.getAsJsonObject())
        .map(each -> each.get("objective").getAsInt() + " " + each.get("verdict").getAsString())
        .containsExactly("51 met", "60 met", "40 missed", "20 missed");
    assertThat(result.get("warnings").toString()).contains("with policy.decisions.q = 20: ");
    assertThat(Files.readAllLines(folder.resolve("sweep/sweep.csv")).get(4))
        .endsWith("misses a requirement");
  }

  @Test
  void aSweepPairsABaselineThatRanOnFewPaths() {
    JsonObject gaps =
        sweep(
                """
                problem:
                  decisions: {u: {min: 0, max: 1}}
                  exogenous: {e: exponential(10)}
                  cost: e^2 + u
                  horizon: 200
                policy: {decisions: {u: 0}}
                baselines: {mpc: {type: lookahead, periods: 1}, bound: {type: hindsight}}
                sweep: {seeds: [1, 2]}
                """)
            .getAsJsonArray("ranking")
            .get(0)
            .getAsJsonObject()
            .getAsJsonObject("baselines");
    assertThat(gaps.keySet())
        .hasSize(2)
        .allSatisfy(
            name ->
                assertThat(gaps.getAsJsonObject(name).get("gap").getAsDouble())
                    .isCloseTo(0, within(1e-3)));
  }

  private Request.Run resume(String... settings) {
    return Fixtures.trainUntil(-1, Fixtures.config(SHOP, settings), "simd", folder);
  }

  @Test
  void aResumeWithMoreUpdatesMakesThemAndStillMeetsTheRequirement() {
    int before = resume("training={batch: 128, updates: 20}").updates();
    Request.Run after = resume("training={batch: 128, updates: 600}");
    assertThat(after.updates()).isGreaterThanOrEqualTo(before + 580);
    assertThat(after.result().policy().measured().meetsAll()).isTrue();
    assertThat(resume("training={batch: 128, updates: 600}").updates()).isEqualTo(after.updates());
  }

  @Test
  void aLongerRunThatIsStoppedLeavesAPolicyThatMeetsTheRequirement() {
    int before = resume(RULE).updates();
    Config longer = Fixtures.config(SHOP, RULE, "training.updates=5000");
    Request.Run stopped = Fixtures.trainUntil(before + 300, longer, "simd", folder);
    assertThat(stopped.result()).isNull();
    assertThat(Cli.run("evaluate", folder).out()).contains("fill >= 0.75 is met");
  }

  private Map<String, String> files() throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> all = Files.list(folder)) {
      for (Path file : all.toList()) {
        contents.put(file.toString(), HexFormat.of().formatHex(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  private void assertRefusedUntouched(String cause, String... settings) throws IOException {
    Map<String, String> before = files();
    assertThatThrownBy(() -> resume(settings))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
    assertThat(files()).isEqualTo(before);
  }

  @Test
  void aRefusedResumeChangesNoByte() throws IOException {
    String training = "training={batch: 128, updates: 40}";
    resume(training);
    assertRefusedUntouched("may only be raised", training, "training.updates=20");
    assertRefusedUntouched("cannot be resumed", training, "problem.cost=2 * q");
    Path file = folder.resolve(StateFile.NAME);
    StateFile whole = StateFile.decode(Files.readAllBytes(file), "the state");
    for (String lost : new String[] {"run.1.weights", "optimizer"}) {
      Map<String, double[]> arrays = new TreeMap<>(whole.arrays());
      arrays.put(lost, new double[7]);
      Files.write(file, new StateFile(arrays, whole.config(), whole.provenance()).encode());
      assertRefusedUntouched("does not fit this run", training);
    }
  }
}
