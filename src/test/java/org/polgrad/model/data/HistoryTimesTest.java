package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.cli.Cli;

/** A policy that decides a formula shows what it reads from a history. */
class HistoryTimesTest {
  @TempDir Path folder;

  private static String rows(int count, IntFunction<Object> cells) {
    return IntStream.range(0, count)
        .mapToObj(i -> cells.apply(i) + ",1~")
        .collect(Collectors.joining());
  }

  private static String hours(String first, int count) {
    return "at,v~" + rows(count, i -> ZonedDateTime.parse(first).plusHours(i).toOffsetDateTime());
  }

  private void train(String text, String keys, String formula) {
    DataFiles files = new DataFiles(folder);
    Cli.run(
            "train",
            files.config(files.write("d.csv", text), keys, formula),
            "--out",
            folder.resolve("run"),
            "--json")
        .json();
  }

  private Cli act(String history) {
    return Cli.run(
        "act", folder.resolve("run"), "--data", new DataFiles(folder).write("h.csv", history));
  }

  private double decision(String history) {
    Cli morning = act(history);
    assertThat(morning.exit()).as(morning.err()).isZero();
    return Double.parseDouble(morning.out().lines().toList().get(1));
  }

  @Test
  void aZoneThatChangedItsClocksInTrainingIsFollowedEverAfter() {
    train(hours("2024-03-29T00:00+01:00[Europe/Berlin]", 96), "time: at, columns: {v: {}}", "hour");
    assertThat(decision(hours("2025-07-01T08:00Z", 2))).isEqualTo(12);
    assertThat(decision(hours("2025-12-01T08:00Z", 2))).isEqualTo(11);
    assertThat(decision(hours("2025-03-30T00:00+01:00", 2)))
        .as("the hour after 01:00 that night")
        .isEqualTo(3);
  }

  @Test
  void summerTimeIsTheSameClockAndAnUnstatedZoneIsNamed() {
    train(hours("2024-01-01T00:00+01:00", 96), "time: at, columns: {v: {}}", "hour");
    assertThat(decision(hours("2024-07-01T08:00+02:00", 2))).isEqualTo(10);
    assertThat(act("at,v~2024-07-01 08:00,1").err())
        .contains("no stated zone", "UTC+01:00", "2024-07-01 09:00");
    act("at,v~" + rows(5, i -> "2024-07-0" + (i + 1) + "T00:00+01:00"))
        .assertRefused("every 1 day", "periods of 1 hour");
  }

  @Test
  void linesAreSummedAsInTraining() {
    train(
        "at,v~" + rows(60, i -> LocalDate.of(2024, 1, 1).plusDays(i)),
        "time: at, every: 1 day, columns: {v: {combine: sum}}",
        "sum(window(v, -3, 0) * [100, 10, 1])");
    assertThat(
            decision(
                "at,v~2024-05-03 17:00,2~2024-05-01 09:12,3~2024-05-03 08:30,5~2024-05-01 11:40,1"))
        .isEqualTo(407);
  }

  @Test
  void workingDaysCountTAndRefuseAWeekend() {
    train(
        "at,v~" + rows(40, i -> LocalDate.of(2024, 1, 1).plusDays(i + i / 5 * 2)),
        "time: at, columns: {v: {}}",
        "t");
    assertThat(decision("at,v~2024-03-07,1~2024-03-08,1")).isEqualTo(50);
    act("at,v~2024-03-08,1~2024-03-09,1").assertRefused("every 1 day", "1 working day");
  }

  @Test
  void aFewSettlementPeriodsAreNotTakenForHours() {
    train(
        "day,period,v~" + rows(96, i -> "2024-01-0" + (1 + i / 48) + "," + (1 + i % 48)),
        "time: [day, period], columns: {v: {}}",
        "hour");
    assertThat(decision("day,period,v~" + rows(5, i -> "2024-02-01," + (i + 1)))).isEqualTo(2.5);
  }

  @Test
  void aCoarserJoinedValueHoldsOverThePeriodsAhead() {
    DataFiles files = new DataFiles(folder);
    files.write("o.csv", "at,w~2024-01-01,1~2024-01-02,2~2024-01-03,3~2024-01-04,4~2024-01-05,5");
    train(
        hours("2024-01-01T00:00Z", 96).replace("Z", ""),
        "time: at, columns: {v: {}}, join: {o: {file: o.csv, time: at, columns: {w: {known: 1}}}}",
        "sum(window(w, 0, 2) * [10, 1])");
    assertThat(decision("at,v~2024-01-04 21:00,1~2024-01-04 22:00,1")).isEqualTo(45);
    act("at,v~2024-01-05 21:00,1~2024-01-05 22:00,1").assertRefused("w for 2024-01-06", "lacks");
  }
}
