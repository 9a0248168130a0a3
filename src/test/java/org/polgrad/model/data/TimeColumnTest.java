package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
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
import org.polgrad.cli.Cli;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.testing.Fixtures;

class TimeColumnTest {
  @TempDir Path folder;

  private Dataset read(String rows, String... settings) {
    Path file = Fixtures.write(folder.resolve("d.csv"), ("when;x~" + rows).replace('~', '\n'));
    return Fixtures.problem(
            "problem: {data: {file: '"
                + file
                + "', time: when, columns: {x: x}}, decisions: {u: {}}, cost: u * x, horizon:"
                + " infinite}",
            settings)
        .data();
  }

  /** Tuesday, 13 February 2024, at half past one. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "2024-02-13 13:30",
        "2024-02-13T13:30:00Z",
        "2024-02-13T13:30:00.000-05:00",
        "2024/2/13 13:30:00 +0100",
        "13.02.2024 13:30",
        "13.2.24 13:30",
        "13/02/2024 13:30",
        "2/13/2024 1:30 PM",
        "02-13-24 1:30:00 pm",
        "13 Feb 2024 13:30",
        "13-FEB-24 13:30",
        "Tue, 13 Feb 2024 13:30:00 GMT",
        "\"February 13th, 2024 1:30pm\"",
        "Tue Feb 13 13:30:00 CET 2024",
        "13. Februar 2024, 13:30 Uhr",
        "202402131330",
        "20240213T133000",
        "20240213 1330",
        "1707831000",
        "1707831000000",
        "45335,5625",
        "13.02.2024 13:30 - 13.02.2024 14:30",
        "2024-02-13 1330"
      })
  void everySpellingGivesTheSameCalendar(String spelling) {
    Dataset data = read(spelling + ";1");
    assertThat(Stream.of("hour", "weekday", "dayofyear").map(name -> data.column(name)[0]))
        .containsExactly(13.5, 1.0, 44.0);
  }

  @ParameterizedTest
  @CsvSource({
    "2024-12-31, 366",
    "20241231, 366",
    "2024-03, 61",
    "202403, 61",
    "03/2024, 61",
    "Mar 2024, 61",
    "2024, 1",
    "2024-Q2, 92",
    "Q3 2023, 182",
    "2021-W05, 32",
    "KW 1/2025, 365",
    "2024-01-01 24:00, 2",
    "1/1/2024 12:00 AM, 1",
    "1904-10-01, 275"
  })
  void datesAndMonths(String spelling, int day) {
    assertThat(read(spelling + ";1").column("dayofyear")).containsExactly(day);
    assertThat(read(spelling + ";1").column("hour")).containsExactly(0);
  }

  @Test
  void aLaterDateOrTheKeySettlesDayAndMonth() {
    assertThat(read("02/01/2024;1~02/13/2024;2").column("dayofyear")).containsExactly(32, 44);
    assertThat(read("02/01/2024;1~13/01/2024;2").column("dayofyear")).containsExactly(2, 13);
    assertThat(
            read("02/01/2024;1", "problem.data.time={from: when, order: month-first}")
                .column("dayofyear"))
        .containsExactly(32);
    assertThatThrownBy(() -> read("02/01/2024;1"))
        .hasMessageContaining("d.csv:2")
        .hasMessageContaining("order: day-first");
  }

  @Test
  void newestFirstIsTurnedRoundBeforeGapsAreFilled() {
    Dataset data = read("2024-01-03;3~2024-01-02;~2024-01-01;1", "problem.data.missing=previous");
    assertThat(data.column("x")).containsExactly(1, 1, 3);
    assertThat(data.column("dayofyear")).containsExactly(1, 2, 3);
    assertThat(data.notes().get(0)).contains("newest row comes first");
  }

  @Test
  void gapsAndRepeatsAreNamedByLine() {
    assertThat(
            read("2024-01-01 00:00;1~2024-01-01 01:00;1~2024-01-01 01:00;1~2024-01-01"
                    + " 02:00;1~2024-01-01 05:00;1")
                .notes())
        .satisfiesExactly(
            gap -> assertThat(gap).contains("d.csv:6", "gap", "1 hour"),
            repeat -> assertThat(repeat).contains("d.csv:4", "repeats"));
    assertThat(
            read("2024-10-27T02:00+02:00;1~2024-10-27T02:00+01:00;1~2024-10-27T03:00+01:00;1")
                .notes())
        .isEmpty();
    assertThat(read("2024-01;1~2024-02;1~2024-03;1~2024-04;1").notes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "2024-02-30;1, no day 30 of month 2",
    "2024-01-01;1~soon;2, 'soon' is not a date",
    "2024-01-01;1~;2, the time is missing",
    "2024-01-01 25:00;1, is not a date"
  })
  void aBadTimeIsRefused(String rows, String message) {
    assertThatThrownBy(() -> read(rows))
        .hasMessageContaining(message)
        .hasMessageContaining("column 'when'");
  }

  @Test
  void theCalendarIsKnownAheadAndActReadsIt() {
    read(
        IntStream.range(0, 200)
            .mapToObj(row -> LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(row) + ";1")
            .collect(Collectors.joining("~")));
    Policy policy =
        Experiment.parse(
                "{problem: {data: {file: '"
                    + folder.resolve("d.csv")
                    + "', time: when, columns: {x: x}}, decisions: {u: {}}, cost: u, horizon:"
                    + " infinite}, policy: {decisions: {u: 'weekday + sum(window(hour, 1, 2))'}}}")
            .train();
    assertThat(policy.decide(Map.of("weekday", 3, "hour[1]", 20)).number("u")).isEqualTo(23);
  }

  @Test
  void publishersClockChangesAreNeitherGapsNorRepeats() {
    Function<String[], List<String>> notes =
        spec ->
            ProblemCompiler.compile(
                    Fixtures.shipped(
                            "battery-prices",
                            "problem.data.file=" + Fixtures.realData(spec[0]),
                            "problem.data.time=" + spec[1])
                        .problem())
                .data()
                .notes();
    assertThat(notes.apply(new String[] {"smard-2024.csv", "Datum von"})).isEmpty();
    assertThat(notes.apply(new String[] {"smard-2019.csv", "[Datum, Anfang]"})).isEmpty();
  }

  @Test
  void neitherLocaleNorTimeZoneChangesAResult() throws Exception {
    read(
        IntStream.range(0, 200)
            .mapToObj(
                row -> LocalDateTime.of(2024, 3, 28, 0, 0).plusHours(row) + ";" + row % 7 + ",5")
            .collect(Collectors.joining("~")));
    Path config =
        Fixtures.write(
            folder.resolve("c.yaml"),
            "{problem: {data: {file: d.csv, time: WHEN, columns: {x: x}}, decisions: {u: {}}, cost:"
                + " (u - x)^2, horizon: infinite}, policy: {type: LINEAR, features: [hour,"
                + " weekday]}, training: {updates: 20, precision: float64}}");
    Cli.run("train", config, "--out", folder.resolve("a/run"), "--json").json();
    Cli foreign =
        Cli.finish(
            Cli.process(
                List.of(
                    "-Duser.language=tr",
                    "-Duser.country=TR",
                    "-Duser.timezone=Europe/Berlin",
                    "-Dfile.encoding=ISO-8859-9"),
                "train",
                config,
                "--out",
                folder.resolve("b/run")));
    assertThat(foreign.exit()).as(foreign.out()).isZero();
    for (String name : List.of("policy.safetensors", "metrics.csv")) {
      assertThat(folder.resolve("b/run").resolve(name))
          .hasSameBinaryContentAs(folder.resolve("a/run").resolve(name));
    }
  }
}
