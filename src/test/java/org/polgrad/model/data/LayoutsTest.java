package org.polgrad.model.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.core.support.BadInputException;
import org.polgrad.testing.Fixtures;

/**
 * Files as people really have them. Each holds the values 10, 20, 30, 40 unless a test says
 * otherwise.
 */
class LayoutsTest {
  @TempDir Path folder;

  private Dataset read(Path file, String keys) {
    return Fixtures.problem(
            "problem: {data: {file: '"
                + file
                + "', columns: {v: {known: 0}}"
                + (keys == null ? "" : ", " + keys)
                + "}, decisions: {x: {}}, cost: x * v, horizon: infinite}")
        .data();
  }

  private Dataset read(String text, String keys) {
    return read(
        Fixtures.write(
            folder.resolve("d.csv"), text.replace('~', '\n').replaceAll("@(\\d)", "2023-03-0$1")),
        keys);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          id,v~7.1,1~7.10,10~7.10,20~7.100,2~7.10,30~7.10,40                 | where: {id: '7.10'}
          id,v~007,10~007,20~7,1~007,30~007,40                               | where: {id: '007'}
          id,v~7.0,10~7.0,20~8.0,1~7.0,30~7.0,40                             | where: {id: 7}
          id,v~07,10~07,20~08,1~07,30~07,40                                  | where: {id: 7}
          id,v~12345678901234567891,1~12345678901234567890,10~12345678901234567890,20~12345678901234567890,30~12345678901234567890,40 | where: {id: '12345678901234567890'}
          shop,day,v~# 2,@1,10~Main,@2,20~# 2,@3,30~# a note~Main,@4,40      |
          day,v~@1,10~# @2,99~#@2,99~@2,20~@3,30~@4,40                       |
          site,v units,zone~A,kW,1~y,m,d,v~1,1,1,10~1,1,2,20~1,1,3,30~1,1,4,40 |
          site,v max~7,55~~day,v~@1,10~@2,20~@3,30~@4,40                     |
          p,v,w~ticker,ABC,ABC~day,,~@1,10,1~@2,20,1~@3,30,1~@4,40,1         |
          day,v~@1,10~@2,20~@3,30~Week total,60~@4,40~Max,40~Top,40          |
          month,v~Jan,10~Feb,20~Q1 total,30~Mar,30~Apr,40~Min,10~Average,25  |
          n,v~1,10~2,20~Subtotal,30~3,30~4,40~Count,4                        |
          zone,day,v~A,@1,10~A,@2,20~A Total,,30~A,@3,30~A,@4,40             |
          zone,v~North,1~Total,10~Total,20~Total,30~Total,40                 | where: {zone: Total}
          n,v~1,10~2,20~3,30~4,40~~Gas~n,other~1,900~2,900                   |
          n,v~1,10~2,20~3,30~4,40~n,other~1,900~2,900                        | missing: drop
          n,other~1,900~~n,v~1,10~2,20~3,30~4,40                             |
          n,v~1,900~~n,v~1,10~2,20~3,30~4,40                                 | skip: 2
          n,v~1,900~~n,v~1,10~2,20~3,30~4,40                                 | header: 4
          day,v~@1,10~@2,20~Report for May~day,v~,kW~@3,30~@4,40             |
          day,v~@1,10~@2,20~v,day~30,@3~40,@4                                |
          day,v~,-~@1,10~@2,20~@3,30~@4,40                                   |
          day,v,w~@1,10,1~@2,20,1~@3,30,1~@4,40,1~~v: flow (0 is dry, 9 wet)~~Lab, 2020 |
          day,v~@1,10~@2,.~@3,20~@4,?~@5,30~@6,n.a.~@7,40                    | missing: drop
          day,v~@1,10~@2,Ice~@3,20~@4,-999.0~@5,30~@7,40                     | missing: drop, na: [ice, -999]
          day,v~@1,10~@2,20,check this~@3,30,,,7~@4,40                       |
          Daily v report~day    v~@1   10~@2   20~@3   30~@4   40~Source: made up here |
          v w~10 1~20 1~30 1~40 1                                            |
          day and hour   v~@1 00:00   10~@1 01:00   20~@1 02:00   30~@1 03:00   40 |
          day:v~a:10~b:20~c:30~d:40                                          | delimiter: ':'
          day,v~@1,10~@2,20~@3,30~@4,40~                                     | header: true
          """)
  void findsTheValues(String text, String keys) {
    assertThat(read(text, keys).column("v")).containsExactly(10, 20, 30, 40);
  }

  @Test
  void aRowOfValuesIsNoHeaderUnderWhichToCountPositions() {
    Path file =
        Fixtures.write(folder.resolve("n.csv"), "2023-03-01,1\n2023-03-02,2\n2023-03-03,3\n");
    String config =
        "problem: {data: {file: '"
            + file
            + "', columns: {v: {from: 2}}}, decisions: {x: {}}, cost: x * v, horizon: infinite}";
    assertThat(
            Fixtures.problem(config, "problem.data.header=false", "problem.data.time=1")
                .data()
                .column("v"))
        .containsExactly(1, 2, 3);
    assertThatThrownBy(() -> Fixtures.problem(config)).hasMessageContaining("header: false");
  }

  @Test
  void aDateOrACodeSetsNoDecimalMark() {
    assertThat(read("m;v~01.2023;900~02.2023;1.000~03.2023;1.050", null).column("v"))
        .containsExactly(900, 1000, 1050);
    assertThat(read("code;v;w~7.5;1.234;1~7.6;2.345;0,5", null).column("v"))
        .containsExactly(1234, 2345);
    assertThatThrownBy(() -> read("m;v~01.2023;1.234~02.2023;2.345", null))
        .hasMessageContaining("decimal: comma");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          d;v~1.3.2023 0.30;1~1.3.2023 1.30;1             | d              | 0.5 1.5
          d;v~1.3.2023 0h30;1~1.3.2023 1.30 p.m.;1        | d              | 0.5 13.5
          d;v~1677630600.0;1~1.6776342E9;1                | d              | 0.5 1.5
          d;v~1677630600000000000;1~1677634200000000;1    | d              | 0.5 1.5
          d;h;v~@1 00:00:00;3;1~@1 00:00:00;4;1           | [d, h]         | 3 4
          d;h;v~@1;00:30-01:00;1~@1;01:30 - 02:00;1       | [d, h]         | 0.5 1.5
          d;h;v~@1;0,5;1~@1;1,5;1                         | [d, h]         | 0.5 1.5
          d;h;v~@1;0.30;1~@1;1.00;1                       | [d, h]         | 0.5 1
          d;h;v~@1;0;1~@1;30;1~@1;100;1                   | [d, h]         | 0 0.5 1
          d;h;m;v~@1;0;30;1~@1;1;30;1                     | [d, h, m]      | 0.5 1.5
          a;b;c;e;v~2023;3;1;3;1~2023;3;1;4;1             | [a, b, c, e]   | 3 4
          day;month;year;hour;v~1;Mar;2023;3;1            | [day, month, year, hour] | 3
          year;doy;hour;v~2023;60;3;1                     | [year, doy, hour] | 3
          d;v~230301-03;1                                 | {from: d, format: '%y%m%d-%H'} | 3
          d;v~01/03/2023 03:30;1                          | {from: d, format: 'DD/MM/YYYY hh:mm'} | 3.5
          """)
  void readsClocks(String text, String time, String hours) {
    Dataset data = read(text, "time: " + time);
    assertThat(data.column("hour"))
        .containsExactly(Stream.of(hours.split(" ")).mapToDouble(Double::parseDouble).toArray());
    assertThat(data.column("dayofyear")).containsOnly(60);
  }

  @Test
  void settlementPeriodsFollowTheClockThroughALongDay() {
    String text =
        "d,p,v"
            + IntStream.range(0, 146)
                .mapToObj(
                    i -> i < 48 ? "~@1," + (i + 1) : i < 98 ? "~@2," + (i - 47) : "~@3," + (i - 97))
                .collect(Collectors.joining(",1", "", ",1"));
    double[] hours = read(text, "time: [d, p]").column("hour");
    assertThat(new double[] {hours[0], hours[47], hours[48], hours[97], hours[98]})
        .containsExactly(0, 23.5, 0, 23.5, 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          day,v~@4,1~@3,2~@2,3~@1,4                           |           | run backwards
          date,v~20230304,1~20230303,2~20230302,3             |           | problem.data.time
          item,day,v~a,@1,1~a,@2,2~b,@1,3~b,@2,4              |           | one for each 'item'
          item,day,v~a,@1,1~b,@1,2~a,@2,3~b,@2,4              | time: day | problem.data.series
          sku,week,v~11,1,1~11,2,2~12,1,3~12,2,4              |           | one for each 'sku'
          day,v~@1,1~@2,-9999~@3,2                            |           | problem.data.na
          name,v~a,1~b,5~Sum of some,7~c,2                    |           | was read as data
          """)
  void warnsOfWhatItCannotSettle(String text, String keys, String warning) {
    assertThat(String.join("\n", read(text, keys).notes())).contains(warning);
  }

  @Test
  void anOrdinaryFileGetsNoWarning() {
    assertThat(
            read("day,hour,weather,v~@1,1,sun,1~@1,2,rain,2~@2,1,sun,3~@2,2,rain,4", null).notes())
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <!DOCTYPE html>~<p>v</p>             |         | HTML
          day,v~@1,1~@2,Ice~@3,2               |         | problem.data.na
          a b v~1 2 3~1 2 3~1 2 3~4 5          |         | an empty cell cannot be seen
          day:v~a:1                            |         | problem.data.delimiter
          d,v~5 juin 2023,1                    | time: d | problem.data.time.format
          id,v~07,1~007,2                      | where: {id: 7} | could be any of
          """)
  void aRefusalNamesTheCauseOrTheKey(String text, String keys, String message) {
    assertThatThrownBy(() -> read(text, keys))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void unpacksGzipAndZip() throws IOException {
    Path packed = folder.resolve("no-ending");
    try (OutputStream out = new java.util.zip.GZIPOutputStream(Files.newOutputStream(packed))) {
      out.write("v\n1\n2\n".getBytes(UTF_8));
    }
    assertThat(read(packed, null).column("v")).containsExactly(1, 2);
    Files.write(packed, Arrays.copyOf(Files.readAllBytes(packed), 15));
    assertThatThrownBy(() -> read(packed, null)).isInstanceOf(BadInputException.class);
    try (java.util.zip.ZipOutputStream out =
        new java.util.zip.ZipOutputStream(Files.newOutputStream(packed))) {
      for (String[] member :
          new String[][] {
            {"README.txt", "What the columns mean, at length."},
            {"in/a.csv", "v\n1\n2\n"},
            {"b.csv", "v\n3\n"}
          }) {
        out.putNextEntry(new java.util.zip.ZipEntry(member[0]));
        out.write(member[1].getBytes(UTF_8));
      }
    }
    assertThat(read(packed, null).column("v")).containsExactly(1, 2);
    assertThat(read(packed, null).notes()).singleElement().asString().contains("'b.csv'", "sheet");
    assertThat(read(packed, "sheet: b.csv").column("v")).containsExactly(3);
  }

  /**
   * The files were written by PyArrow. Row i holds i + 1.125, i + 0.5, i and i + 0.125; row 10
   * lacks the first.
   */
  @ParameterizedTest
  @ValueSource(strings = {"snappy", "zstd-v2-groups", "gzip-int96", "lz4"})
  void readsParquet(String name) throws IOException {
    Path file = Path.of("src/test/resources/parquet", name + ".parquet");
    String config =
        "problem: {data: {file: '%s', where: {item: a}, time: at, missing: interpolate, columns:"
            + " {real: {}, single: {}, whole: {}, money: {}, flag: {}}}, decisions: {x: {}}, cost:"
            + " x, horizon: infinite}";
    Dataset data = Fixtures.problem(config.formatted(file)).data();
    Map.of("real", 1.125, "single", 0.5, "whole", 0.0, "money", 0.125)
        .forEach(
            (column, first) ->
                assertThat(data.column(column))
                    .containsExactly(
                        IntStream.range(0, 20).mapToDouble(i -> first + 2 * i).toArray()));
    assertThat(data.column("flag")).containsOnly(1);
    assertThat(data.column("hour")[19]).isEqualTo(19);
    assertThat(
            Fixtures.problem(config.formatted(file), "problem.data.time=day")
                .data()
                .column("dayofyear")[19])
        .isEqualTo(20);
    Path cut =
        Files.write(folder.resolve("cut.parquet"), Arrays.copyOf(Files.readAllBytes(file), 2000));
    assertThatThrownBy(() -> Fixtures.problem(config.formatted(cut)))
        .hasMessageContaining("not readable as Parquet");
  }

  @Test
  void oneTableInManyLayoutsGivesTheSameNumbersOrNamesTheDoubt() {
    Random random = new Random(1);

    for (int trial = 0; trial < 600; trial++) {
      double scale = List.of(1.0, 0.25, 0.001).get(random.nextInt(3));
      double[] values =
          random
              .ints(5 + random.nextInt(20), -3000, 30_000)
              .mapToDouble(
                  value -> Double.parseDouble(String.format(Locale.ROOT, "%.3f", value * scale)))
              .toArray();
      String text = layout(values, scale == 1 ? 0 : scale == 0.25 ? 2 : 3, random);
      try {
        assertThat(read(text, "time: Day").column("v")).as(text).containsExactly(values);
      } catch (BadInputException doubt) {
        assertThat(doubt.getMessage())
            .withFailMessage("%s%n%s", doubt.getMessage(), text)
            .contains("problem.data.decimal");
        assertThat(scale).as("two decimals leave no doubt").isNotEqualTo(0.25);
      }
    }
  }

  private static String layout(double[] values, int decimals, Random random) {
    String delimiter = List.of(",", ";", "\t", "|", "   ").get(random.nextInt(5));
    boolean spaced = delimiter.startsWith(" ");
    // Outside semicolons, 1.234 is taken with a decimal point.
    boolean comma = random.nextBoolean() && (decimals > 0 || delimiter.equals(";"));
    String number = random.nextBoolean() ? "%,." + decimals + "f" : "%." + decimals + "f";
    java.time.format.DateTimeFormatter dates =
        java.time.format.DateTimeFormatter.ofPattern(
            List.of("uuuu-MM-dd", "dd.MM.uuuu", "M/d/uuuu", "dd-MMM-uuuu").get(random.nextInt(4)),
            Locale.ENGLISH);
    List<Integer> order = new ArrayList<>(List.of(0, 1, 2));
    Collections.shuffle(order, random);
    Function<List<String>, String> line =
        cells ->
            order.stream()
                    .map(cells::get)
                    .map(cell -> cell.contains(delimiter) ? '"' + cell + '"' : cell)
                    .collect(Collectors.joining(delimiter))
                + "\n";
    String header = line.apply(List.of("Day", random.nextBoolean() ? "V" : "v_kW", "Shop"));
    StringBuilder text =
        new StringBuilder(
            List.of(
                        "",
                        "# made up\n",
                        "Report of v by Day\n\n",
                        "Site" + delimiter + "7\nHeight" + delimiter + "12\n")
                    .get(random.nextInt(4))
                + header);
    text.append(random.nextInt(3) == 0 ? line.apply(List.of("date", "kW", "name")) : "");
    int repeat = random.nextInt(3 * values.length);
    for (int i = 0; i < values.length; i++) {
      text.append(i > 0 && i == repeat ? header : random.nextInt(30) == 0 ? "\n" : "");
      text.append(
          line.apply(
              List.of(
                  dates.format(java.time.LocalDate.of(2023, 3, 13).plusDays(i)),
                  String.format(comma ? Locale.GERMANY : Locale.US, number, values[i]),
                  spaced ? "Main" : List.of("Main", "# 2", "Max, North").get(random.nextInt(3)))));
    }
    return text
        + List.of(
                "",
                line.apply(List.of("Total", "77", "all")),
                "\nSource: a lab, 2023\n",
                "\nOther\n"
                    + line.apply(List.of("Day", "Gas", "Shop"))
                    + line.apply(List.of("2023-01-01", "9", "x")))
            .get(random.nextInt(4));
  }
}
