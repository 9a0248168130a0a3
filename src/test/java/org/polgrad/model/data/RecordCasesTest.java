package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.cli.Cli;

/**
 * Files that are easily misread. The first line of each config says why, and has the right figures.
 */
class RecordCasesTest {
  private static final Path CASES = Path.of("src/test/resources/records");
  private static final Pattern RIGHT = Pattern.compile("Right: (\\d+) rows, mean (\\d+(\\.\\d+)?)");

  @TempDir Path folder;

  static Stream<String> names() throws IOException {
    try (Stream<Path> files = Files.list(CASES)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".yaml"))
          .map(name -> name.replace(".yaml", ""))
          .sorted()
          .toList()
          .stream();
    }
  }

  private static Dataset read(String name, String... settings) {
    return DatasetReader.read(
        ConfigLoader.load(
                CASES.resolve(name + ".yaml"),
                Stream.of(settings)
                    .map(each -> ConfigLoader.Setting.parse("problem.data." + each))
                    .toList())
            .problem()
            .data());
  }

  @ParameterizedTest
  @MethodSource("names")
  void hasItsRowsAndItsMean(String name) throws IOException {
    Matcher right = RIGHT.matcher(Files.readString(CASES.resolve(name + ".yaml")));
    assertThat(right.find()).isTrue();
    Dataset data = read(name);
    assertThat(data.rows()).isEqualTo(Integer.parseInt(right.group(1)));
    assertThat(Arrays.stream(data.column("v")).average().orElseThrow())
        .isCloseTo(Double.parseDouble(right.group(2)), withinPercentage(0.001));
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet-zone", "parquet-folder", "record-types", "span-headers"})
  void theValueIsItsHourAndNothingIsWarnedOf(String name) {
    assertThat(read(name).column("hour")).containsExactly(read(name).column("v"));
    assertThat(read(name).notes()).isEmpty();
  }

  @Test
  void quartersOfAnHourEndingFillTheirDay() {
    assertThat(read("hour-and-interval").column("hour"))
        .containsExactly(IntStream.range(0, 96).mapToDouble(i -> i / 4.0).toArray());
  }

  @Test
  void aChangeOfStepIsNamedOrHandledAsMissingSays() {
    String[] asItComes = {"every=null", "columns.v.combine=null"};
    assertThat(read("step-change", asItComes).notes())
        .singleElement()
        .asString()
        .contains("step changes", "1 hour", "15 minutes");
    assertThat(
            Arrays.stream(
                    read("step-change", asItComes[0], asItComes[1], "missing=previous").column("v"))
                .summaryStatistics())
        .returns(96L, DoubleSummaryStatistics::getCount)
        .returns(61.5, DoubleSummaryStatistics::getAverage);
  }

  @Test
  void checkSaysWhatWasFound() {
    assertThat(Cli.run("check", CASES.resolve("whole-line-quoted.yaml")).out())
        .contains(
            "whole-line-quoted.csv: UTF-8 text divided by commas, header on line 1, decimal point,"
                + " periods of 1 hour");
  }

  private Cli act(String name, String... more) {
    Path run = folder.resolve(name);
    assertThat(
            Cli.run("train", CASES.resolve(name + ".yaml"), "--out", run, "--json")
                .json()
                .get("warnings")
                .toString())
        .doesNotContain("gap");
    return Cli.run(
        Stream.concat(
                Stream.of("act", run, "--data", CASES.resolve(name + ".history.csv")),
                Stream.of(more))
            .toArray());
  }

  @ParameterizedTest
  @CsvSource({
    "act-after-friday, 2024-01-15, 0",
    "act-day-order, 2024-08-09, 0.096",
    "act-other-zone, 2024-01-15 10:00, 0.01"
  })
  void aHistoryIsReadAsTheTrainingDataWere(String name, String period, double decision) {
    Cli morning = act(name);
    assertThat(morning.err()).contains("Decided for " + period + "\n");
    assertThat(Double.parseDouble(morning.out().lines().toList().get(1)))
        .isCloseTo(decision, within(1e-6));
  }

  @Test
  void aHistoryOfAnotherStepIsRefusedWithBoth() {
    act("act-other-step").assertRefused("every 15 minutes", "periods of 1 hour");
    assertThat(
            Cli.run(
                    "evaluate",
                    folder.resolve("act-other-step"),
                    "--data",
                    CASES.resolve("act-other-step.history.csv"),
                    "--json")
                .json()
                .get("warnings")
                .toString())
        .contains("periods of 15 minutes", "periods of 1 hour");
  }

  @Test
  void aHistoryInAnotherUnitIsWarnedOfWithTheRangeOfTraining() {
    assertThat(act("act-other-unit").err()).contains("15000", "from 0 to 23");
  }

  /** The decisions are those that the release's own act printed. */
  @Test
  void aPolicyOf37c6f40StillNumbersColumnsFromZeroAndReadsParquetInUtc() {
    Path stored = Path.of("src/test/resources/stored/37c6f40");
    Cli across =
        Cli.withInput(
            "id,s\nA,0\n",
            "act",
            stored.resolve("across"),
            "--states",
            "-",
            "--data",
            CASES.resolve("across-join-shift.csv"),
            "--set",
            "problem.data.join.more.file="
                + CASES.resolve("across-join-shift.join.csv").toAbsolutePath());
    assertThat(across.out()).as(across.err()).isEqualTo("id,x\nA,0.132\n");
    Cli parquet =
        Cli.run("act", stored.resolve("parquet"), "--data", CASES.resolve("parquet-zone.parquet"));
    assertThat(parquet.out()).as(parquet.err()).isEqualTo("x\n0.014\n");
  }
}
