package org.polgrad.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.Policy;
import org.polgrad.app.config.Config;
import org.polgrad.cli.Cli;
import org.polgrad.testing.Fixtures;

/** Ways in which data reaches a policy too early, or time reaches it wrongly. */
class LeaksTest {
  private static final LocalDate FIRST = LocalDate.of(2024, 1, 1);

  @TempDir Path folder;

  private Path table(String name, String header, int from, int to, IntFunction<String> row) {
    return Fixtures.write(
        folder.resolve(name),
        IntStream.range(from, to)
            .mapToObj(row)
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  @Test
  void aStatedDelayThatAFixedColumnOverrulesIsWarnedOf() {
    Path loans =
        table("loans.csv", "id,month,bad", 0, 400, i -> i / 4 + "," + i % 4 + "," + i / 4 % 2);
    String yaml =
        "problem: {data: {file: '%s', series: id, time: month, by: series, columns: {bad: {}}},"
            + " decisions: {lend: {min: 0, max: 1}}, reward: lend * (1 - 2 * bad), horizon: 4}";
    Config stated = Fixtures.config(yaml.formatted(loans), "problem.data.columns.bad.known=-12");
    assertThat(Fixtures.check(stated).warnings())
        .anyMatch(text -> text.contains("'bad' never changes") && text.contains("'known: -12'"));
    assertThat(Fixtures.check(Fixtures.config(yaml.formatted(loans))).warnings())
        .noneMatch(text -> text.contains("never changes"));
  }

  @Test
  void aStartThatSawTheTestRowsMarksEveryFigureThatFollowsFromIt() {
    Random random = new Random(1);
    Path noise = table("noise.csv", "gain", 0, 400, i -> "" + (random.nextInt(201) - 100));
    String yaml =
        """
        problem:
          data: {file: '%s', columns: {gain: {}}}
          decisions: {position: {min: -1, max: 1}}
          reward: position * gain
          horizon: 1
        training: {updates: 10, batch: 64}
        """
            .formatted(noise);
    Path first = folder.resolve("first");
    Path second = folder.resolve("second");
    Fixtures.trainUntil(
        -1, Fixtures.config(yaml, "problem.data.split=[0.94, 0.03, 0.03]"), "simd", first);
    Config started = Fixtures.config(yaml, "training.start=" + first);
    String mark = "invalid: tested on training rows";
    for (int resumed = 0; resumed < 2; resumed++) {
      assertThat(Fixtures.trainUntil(-1, started, "simd", second).result().policy().note())
          .contains(mark);
    }
    assertThat(Cli.run("evaluate", second).out()).contains(mark);
    assertThat(Fixtures.train(Fixtures.config(yaml, "training.start=" + second)).policy().note())
        .contains(mark);
  }

  /** The policy orders t, so that its decision shows the count. */
  private Path trainOn(IntFunction<LocalDate> date) {
    Path run = folder.resolve("run");
    String yaml =
        """
        problem:
          data: {file: '%s', time: date, columns: {sales: {}}}
          decisions: {order: {min: 0}}
          cost: abs(order - sales)
          horizon: infinite
        policy: {decisions: {order: "t + 0 * sum(window(sales, -1, 0))"}}
        """;
    Fixtures.trainUntil(-1, Fixtures.config(yaml.formatted(history(0, 140, date))), "simd", run);
    return run;
  }

  private Path history(int from, int to, IntFunction<LocalDate> date) {
    return table(
        from + "-" + to + ".csv", "date,sales", from, to, i -> date.apply(i) + "," + i % 9);
  }

  @Test
  void timeIsCountedAsInTrainingWhereverAHistoryBegins() {
    Path run = trainOn(FIRST::plusDays);
    for (int[] span : new int[][] {{0, 138}, {108, 138}, {130, 160}, {300, 330}, {-20, 50}}) {
      Cli acted = Cli.run("act", run, "--data", history(span[0], span[1], FIRST::plusDays));
      assertThat(acted.out()).isEqualTo("order\n" + span[1] + "\n");
      assertThat(acted.err()).doesNotContain("warning");
    }
  }

  @Test
  void workingDaysWithHolidaysAreNotCountedAcrossAGap() {
    List<LocalDate> days =
        Stream.iterate(FIRST, day -> day.plusDays(1))
            .filter(day -> day.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) < 0)
            .filter(day -> day.getDayOfMonth() != 10)
            .limit(400)
            .toList();
    Path run = trainOn(days::get);
    assertThat(Cli.run("act", run, "--data", history(130, 163, days::get)).out())
        .isEqualTo("order\n163\n");
    Cli.run("act", run, "--data", history(300, 333, days::get)).assertRefused("reaches back");
  }

  @ParameterizedTest
  @ValueSource(strings = {"training.batch=32", "policy.type=table"})
  void aTableTakesTheNearestPeriod(String setting) throws IOException {
    String yaml =
        """
        problem:
          state: {s: {initial: "integers(0, 3)", integer: true, min: 0, max: 3}}
          decisions: {x: {min: 0, max: 20, integer: true}}
          cost: abs(x - 5 * t - s)
          horizon: 4
        evaluation: {paths: 64}
        """;
    byte[] file = Fixtures.train(Fixtures.config(yaml, setting), "simd").file().encode();
    Policy policy = Policy.load(Files.write(folder.resolve("policy"), file));
    assertThat(Stream.of(-2, 1.01, 1.3, 4, 9))
        .map(t -> policy.decide(Map.of("s", 1, "t", t)).number("x"))
        .containsExactly(1.0, 6.0, 6.0, 16.0, 16.0);
  }
}
