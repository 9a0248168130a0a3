package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.core.support.BadInputException;

/** Rows become periods. In the files @ stands for January 2024, whose first day is a Monday. */
class PeriodsTest {
  @TempDir Path folder;

  private Dataset read(String rows, String keys) {
    return new DataFiles(folder).read(rows.replace("@", "2024-01-"), keys);
  }

  private Dataset timed(String rows, String keys) {
    return read(
        "at,v~" + rows,
        "time: at, "
            + (keys != null && keys.contains("columns") ? "" : "columns: {v: {}}, ")
            + Objects.toString(keys, ""));
  }

  private static String rows(int count, IntFunction<Object> time) {
    return IntStream.range(0, count)
        .mapToObj(i -> time.apply(i) + "," + i)
        .collect(Collectors.joining("~"));
  }

  @ParameterizedTest
  @CsvSource({
    "sum, 9 0 4",
    "count, 3 0 1",
    "mean, 3 3 4",
    "first, 2 2 4",
    "last, 1 1 4",
    "min, 1 1 4",
    "max, 6 6 4"
  })
  void eachWayToCombineFollowsTheTimeAndNotTheFile(String combine, String expected) {
    assertThat(
            timed(
                    "@01 12:00,6~@03 09:00,4~@01 18:00,1~@01 08:00,2",
                    "every: 1 day, missing: previous, columns: {v: {combine: " + combine + "}}")
                .column("v"))
        .containsExactly(DataFiles.numbers(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 week        | @01,1~@07,2~@08,4~@28,8                         | 3 4 0 8   | 1 8 15 22
          1 month       | @01,1~@31,2~2024-03-31,4                        | 3 0 4     | 1 32 61
          1 quarter     | @01,1~2024-03-31,2~2024-06-30,4                 | 3 4       | 1 92
          1 working day | @04,1~@05,2~@06,4~@09,8                         | 1 6 0 8   | 4 5 8 9
          12 hours      | @01 11:59,1~@01 12:00,2~@02 12:00,4             | 1 2 0 4   | 1 1 2 2
          """)
  void periodsFollowTheCalendar(String every, String rows, String sums, String days) {
    Dataset data = timed(rows, "every: " + every + ", columns: {v: {combine: sum}}");
    assertThat(data.column("v")).containsExactly(DataFiles.numbers(sums));
    assertThat(data.column("dayofyear")).containsExactly(DataFiles.numbers(days));
  }

  @Test
  void eachSeriesHasItsSumsOverTheWholeSpanAndKeepsItsPrice() {
    Dataset data =
        read(
            "at,item,qty,price,till~@02,a,2,5,T1~@01,b,1,7,T2~@02,a,,5,~@02,a,3,5,T1~@04,b,1,7,T2",
            "time: at, series: item, every: 1 day, columns: {qty: {combine: sum}, price: {combine:"
                + " mean}, lines: {combine: count}, tills: {from: till, combine: count}}");
    assertThat(data.column("qty")).containsExactly(0, 5, 0, 0, 1, 0, 0, 1);
    assertThat(data.column("price")).containsExactly(5, 5, 5, 5, 7, 7, 7, 7);
    assertThat(data.column("lines")).containsExactly(0, 3, 0, 0, 1, 0, 0, 1);
    assertThat(data.column("tills")).containsExactly(0, 2, 0, 0, 1, 0, 0, 1);
    assertThat(data.notes()).singleElement().asString().contains("1 row(s) have no value of qty");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2024-01-31,1~2024-02-29,2~2024-04-30,4~2024-05-31,5    | 1 month   | 1 2 3 4 5
          @05,1~@12,2~@18,3~2024-02-02,5~2024-02-09,6            | 1 week    | 1 2 3 4 5 6
          @01,1~@29,2~2024-02-26,3~2024-03-25,4                  | 4 weeks   | 1 2 3 4
          2021,1~2022,2~2024,4                                   | 1 year    | 1 2 3 4
          @01,1~@04,4~@06,6                                      | 1 day     | 1 2 3 4 5 6
          @01 00:00:03,1~@01 01:00:01,2~@01 02:59:58,4~@01 04:00:02,5 | 1 hour | 1 2 3 4 5
          W1,1~W2,2~W4,4                                         | 1 period  | 1 2 3 4
          202351,1~202352,2~202401,3~202403,5                    | 1 period  | 1 2 3 4 5
          """)
  void theStepIsFoundAndAbsentPeriodsAreFilled(String rows, String step, String expected) {
    Dataset data = timed(rows, "missing: interpolate");
    assertThat(data.origin().files().get(0).times().step()).hasToString(step);
    assertThat(data.column("v")).containsExactly(DataFiles.numbers(expected));
  }

  @Test
  void onWorkingDaysAHolidayIsAbsentAndAWeekendIsNot() {
    String rows = "@02,1~@03,2~@04,3~@05,4~@08,5~@09,6~@10,7~@11,8~@12,9~@16,11";
    assertThat(timed(rows, "missing: interpolate").column("v"))
        .containsExactly(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
    assertThat(timed(rows, null).notes())
        .singleElement()
        .asString()
        .contains("no row for 2024-01-15", "1 working day");
    assertThat(timed(rows, "missing: zero, every: 1 day").rows()).isEqualTo(15);
  }

  @Test
  void anHourIsAbsentUnlessClocksChangedThatNight() {
    assertThat(
            timed("2024-03-31 00:00,1~2024-03-31 01:00,2~2024-03-31 03:00,3", "missing: zero")
                .column("v"))
        .containsExactly(1, 2, 3);
    assertThat(
            timed("2024-03-30 00:00,1~2024-03-30 01:00,2~2024-03-30 03:00,3", "missing: zero")
                .column("v"))
        .containsExactly(1, 2, 0, 3);
  }

  @Test
  void rowsThatFollowTheClockAreNotSorted() {
    String typicalYear =
        rows(365, i -> LocalDate.of(2023, 1, 1).plusDays(i)).replaceAll("2023(-0[2468])", "2010$1");
    String midnightLast =
        rows(12, i -> LocalDate.of(2024, 1, 1 + i / 4).atTime((6 + 6 * i) % 24, 0));
    for (String rows : List.of(typicalYear, midnightLast)) {
      Dataset data = timed(rows, "missing: previous");
      assertThat(data.column("v")).isSorted().doesNotHaveDuplicates();
      assertThat(data.notes().toString()).contains("steps back");
    }
  }

  @Test
  void theEndOfASpanIsNoZone() {
    Dataset data =
        timed(
            rows(30, i -> "@%02d %02d:00-%02d:00".formatted(1 + i / 24, i % 24, (i + 1) % 24)),
            null);
    assertThat(data.column("v")).isSorted();
    assertThat(data.notes()).isEmpty();
    assertThat(timed("@01 00:00-23:59,1~@02 00:00-23:59,2", null).column("dayofyear"))
        .containsExactly(1, 2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @01,1~@02,2~@04,3                                     |                                                 | no row for 2024-01-03
          @01 08:03,1~@01 08:20:10,2~@01 09:41,3~@01 09:43:07,4~@01 11:00,4 | missing: zero                       | problem.data.every
          @01,1~@04,1~@07,1                                     | missing: zero                                   | found to be 3 days
          2004-01-01,1~@01,2~@02,3                              | missing: zero                                   | Maybe a date is wrong
          @03,1~@04,1~@05,1~@06,1~@07,1                         | every: 1 week, columns: {v: {combine: sum}}     | start at 2024-01-03
          @01,7~@08,7~@15,7~@22,7~@29,7                         | every: 1 day, columns: {v: {combine: sum}}      | a row every 1 week
          """)
  void whatIsUnevenIsNamed(String rows, String keys, String warning) {
    assertThat(String.join("\n", timed(rows, keys).notes())).contains(warning);
  }

  @Test
  void namesThatDifferOnlyInSpellingAreNamed() {
    assertThat(
            read("at,item,v~@01,Bun,1~@01,bun.,1", "time: at, series: item, columns: {v: {}}")
                .notes())
        .singleElement()
        .asString()
        .contains("'Bun' and 'bun.'");
  }

  @Test
  void aSumThatLacksReadingsIsNamed() {
    String rows =
        rows(48, i -> LocalDateTime.of(2024, 1, 1, 0, 0).plusMinutes(15L * i))
            .replaceFirst("~[^~]*T02:15,9", "");
    assertThat(timed(rows, "every: 1 hour, columns: {v: {combine: sum}}").notes())
        .singleElement()
        .asString()
        .contains("1 are absent", "02:15");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @01 08:00,1~@01 09:00,1     | every: 1 day                                   | d.csv:3: column 'v': the file has a second row
          @01,1~@03,2                 | every: 1 day, columns: {v: {combine: mean}}    | no row for 2024-01-02
          @01,1~@02,~@03,2            | every: 1 day, columns: {v: {combine: sum}}     | d.csv:3: column 'v': the value is missing
          @01 08:03,1~@01 08:20:10,2~@01 09:41,3~@01 09:43:07,4 | columns: {v: {combine: sum}} | problem.data.every
          7,1~8,2                     | every: 1 day                                   | the rows have none
          @01,1                       | every: fortnightly                             | not the length of a period
          @01,1~2025-01-01,1          | every: 1 second, missing: zero                 | data may have 16,000,000
          """)
  void whatCannotBePlacedIsRefused(String rows, String keys, String message) {
    assertThatThrownBy(() -> timed(rows, keys))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private Dataset joined(String main, String other, String keys) {
    new DataFiles(folder).write("o.csv", "at,w~" + other.replace("@", "2024-01-"));
    return timed(
        main,
        "columns: {v: {}}, join: {o: {file: o.csv, time: at, columns: {w: {known: 0"
            + keys
            + "}}}}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @30,1~@31,1~2024-02-01,1                     | 2024-01,5~2024-02,6                          |                | 5 5 6
          @30,1~@31,1~2024-02-01,1                     | 2023-12-31,4~@31,5~2024-02-29,6              |                | 5 5 6
          @01 22:00,1~@01 23:00,1~@02 00:00,1          | @01,5~@02,6                                  |                | 5 5 6
          @01 23:00+01:00,1~@02 00:00+01:00,1          | 2023-12-31T23:00Z,5~@01T23:00Z,6             |                | 5 6
          2024-01,1~2024-02,1~2024-03,1                | @31,5~2024-02-29,6~2024-03-31,7              |                | 5 6 7
          @01,1~@02,1                                  | @01 06:00,1~@01 18:00,2~@02 06:00,4~@02 18:00,8 | , combine: sum | 3 12
          @01 00:00+09:00,1~@02 00:00+09:00,1          | @01T03:00Z,1~@01T15:00Z,2~@02T03:00Z,4       | , combine: sum | 1 6
          """)
  void aCoarserFileHoldsAndAFinerOneIsCombined(
      String main, String other, String keys, String expected) {
    assertThat(joined(main, other, Objects.toString(keys, "")).column("w"))
        .containsExactly(DataFiles.numbers(expected));
  }

  @Test
  void aFileOfEventsIsToldFromACoarserOneByItsStep() {
    new DataFiles(folder).write("o.csv", "at,w~2024-01-01,1~2024-01-08,1");
    String keys =
        "missing: zero, columns: {v: {}}, join: {o: {file: o.csv, time: at, columns: {w: {known:"
            + " 0}}%s}}";
    String days = rows(8, i -> "@0" + (i + 1));
    assertThat(timed(days, keys.formatted("")).notes())
        .singleElement()
        .asString()
        .contains("holds for 1 week", "join.o.every");
    assertThat(timed(days, keys.formatted(", every: 1440 minutes")).column("w"))
        .containsExactly(1, 0, 0, 0, 0, 0, 0, 1);
  }

  @Test
  void eachPassOfARepeatedHourHoldsItsOwnValue() {
    String halves =
        "01:00,1~01:30,1~02:00,1~02:30,1~02:00,1~02:30,1~03:00,1~03:30,1"
            .replaceAll("(\\d\\d:)", "2024-10-27 $1");
    String hours = "01:00,5~02:00,6~02:00,7~03:00,8".replaceAll("(\\d\\d:)", "2024-10-27 $1");
    assertThat(joined(halves, hours, "").column("w")).containsExactly(5, 5, 6, 6, 7, 7, 8, 8);
  }

  @Test
  void columnsWithNoNumbersInTheirHeadersAreNotJoinedByPosition() {
    new DataFiles(folder).write("o.csv", "at,w~0,5~1,6");
    assertThatThrownBy(
            () ->
                read(
                    "id,early,late~a,1,2",
                    "series: id, columns: {v: {across: [early, late]}}, join: {o: {file: o.csv,"
                        + " time: at, columns: {w: {}}}}"))
        .hasMessageContaining("joined by their headers");
  }
}
