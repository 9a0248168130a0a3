package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Past its first rows a file is read a column at a time. What differs there must still be seen. */
class LongFilesTest {
  private static final int ROWS = 12_000;
  private static final int ODD = 11_000;
  private static final String KEYS = "time: at, columns: {v: {}}";

  @TempDir Path folder;

  /** Row i holds the value i, and some more lines stand before the odd one. */
  private static String file(String lines) {
    return IntStream.range(0, ROWS)
        .mapToObj(
            i ->
                (i == ODD ? lines : "")
                    + LocalDateTime.of(2024, 1, 1, 0, 0).plusMinutes(i)
                    + ";"
                    + i
                    + ",0;A~")
        .collect(Collectors.joining("", "at;v;zone~", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Total;5,0;A~                |                  | in place of its date
          '# 2024-01-08T15:19;5,0;A~' |                  | starts with #
          ~                           |                  | blank line
          at;v;zone~                  |                  | stands again
          2024-01-08T15:19;5,0;B~     | where: {zone: A} |
          2024-01-08T15:19;-999;A~    | na: [-999], missing: drop | dropped 1 row
          """)
  void aLateLineThatIsNoDataIsPassedOver(String line, String keys, String note) {
    Dataset data = new DataFiles(folder).read(file(line), KEYS + ", " + Objects.toString(keys, ""));
    assertThat(data.column("v")).isEqualTo(IntStream.range(0, ROWS).asDoubleStream().toArray());
    assertThat(data.notes()).hasSize(note == null ? 0 : 1).allMatch(each -> each.contains(note));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2024-01-08T15:19;2.5;A~      | another decimal mark
          2024-01-08T15:19;1x2;A~      | is not a number
          2024-01-08T15:19;;A~         | the value is missing
          2024-01-08T15:61;1;A~        | is not a date
          2024-01-08T15:19;1;A;2~      | 4 cells and the header has 3
          2024-01-08T15:19;1;"A~       | a quote is not closed
          """)
  void aLateRowThatContradictsTheRestIsRefusedByItsLine(String line, String message) {
    assertThatThrownBy(() -> new DataFiles(folder).read(file(line), KEYS))
        .hasMessageContaining("d.csv:" + (ODD + 2))
        .hasMessageContaining(message);
  }

  @Test
  void aLateHeaderMayMoveTheColumnsAndALateNumberSettleTheMark() {
    String text =
        "n;v;w~" + "1;7;0~".repeat(ROWS) + "1;7,5;0~" + "n;w;v~" + "1;0;2,25~".repeat(ROWS);
    assertThat(
            Arrays.stream(new DataFiles(folder).read(text, "columns: {v: {}}").column("v")).sum())
        .isEqualTo(9.25 * ROWS + 7.5);
  }

  @Test
  void aLateFirstMarkIsSettledByTheRowsAroundIt() {
    DataFiles files = new DataFiles(folder);
    String tabs = "n\tv~" + "a\t7~".repeat(300) + "a\t900~a\t1.050~a\t8~";
    assertThat(files.read(tabs, "columns: {v: {}}").column("v")).endsWith(900, 1050, 8);
    String semicolons = "n;v~" + "a;7~".repeat(300) + "a;1.234~a;7,5~";
    assertThat(files.read(semicolons, "columns: {v: {}}").column("v")).endsWith(1234, 7.5);
  }

  @Test
  void aDateAndAClockInTwoColumnsGiveTheSameCalendarAsInOne() {
    Dataset one = new DataFiles(folder).read(file(""), KEYS);
    String parted = file("").replace("at;", "day;clock;").replace("T", ";");
    assertThat(
            new DataFiles(folder)
                .read(parted, "time: [day, clock], columns: {v: {}}")
                .fingerprint())
        .isEqualTo(one.fingerprint());
  }

  @Test
  void aDelimiterMayCloseEachRowButNoValueFollowIt() {
    String text = "n,v~" + "a,7,~".repeat(200);
    assertThat(new DataFiles(folder).read(text, "columns: {v: {}}").column("v"))
        .hasSize(200)
        .containsOnly(7);
    assertThatThrownBy(() -> new DataFiles(folder).read(text + "a,7,5~", "columns: {v: {}}"))
        .hasMessageContaining("d.csv:202");
  }

  @ParameterizedTest
  @CsvSource({"1704067200, 60", "1704067200000, 60000"})
  void unixTimesKeepTheirHours(long first, long step) {
    String text =
        IntStream.range(0, 1440)
            .mapToObj(i -> (first + i * step) + ",1")
            .collect(Collectors.joining("~", "at,v~", ""));
    assertThat(new DataFiles(folder).read(text, KEYS).column("hour"))
        .isEqualTo(IntStream.range(0, 1440).mapToDouble(i -> 60 * i / 3600.0).toArray());
  }
}
