package org.polgrad.model.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.core.support.BadInputException;
import org.polgrad.testing.Fixtures;

class DatasetTest {
  private static final double[] PRICES = {1022.27, -5.5, 0.125, 40};

  @TempDir Path folder;

  private Dataset read(byte[] content, String... settings) throws IOException {
    Path file = Files.write(folder.resolve("prices.csv"), content);
    return Fixtures.problem(
            "problem: {data: {file: '"
                + file
                + "', columns: {price: {known: 0}}}, decisions: {x: {}}, cost: x * price, horizon:"
                + " infinite}",
            settings)
        .data();
  }

  private Dataset read(String text, String... settings) throws IOException {
    return read(text.replace("~", "\n").getBytes(UTF_8), settings);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "day,price~1,1022.27~2,-5.5~3,0.125~4,40~",
        "price~1022.27~-5.5~0.125~40",
        "price~\"$1,022.27\"~($5.50)~$ 0.125~$40",
        "day;price~(1);(2)~a;1.022,27 \u20AC~b;5,5-~c;0,125\u20AC~d;40",
        "```csv~day,price~1,1022.27~2,-5.5~3,0.125~4,40~```~",
        "price~1022,27~-5,5~0,125~40",
        "\uFEFFDatum von;Price [\u20AC/MWh] Original;Other\r"
            + "~01.01.2024 00:00;1.022,27;-\r"
            + "~01.01.2024 01:00;-5,50;1\r"
            + "~x;0,125;2\r"
            + "~y;40;3\r"
            + "~",
        "day\t PRICE \r1\t1 022.27\r2\t\u22125.5\r3\t1.25e-1\r4\t+40",
        "day,price,note~1,\"1,022.27\",\"a, \"\"b\"\"~c\"~2,\"-5.5\"~3, \"0.125\"~4,40,,~",
        "Price report,,~# made up; price in"
            + " EUR~~day,price,note~,EUR,~1,1022.27,~~2,-5.5~,,~3,0.125~4,40~Total,1056.895,~Source:"
            + " made up,,~",
        "# comment~agency\tprice\tcode~5s\t14n\t10s~A\t1022.27\tP~A\t-5.5\tP~# midway~A\t0.125\tP~A"
            + "\t40\tP~",
        "sep=;~day;price~1;1022,27~2;-5,5~3;0,125~4;40~;1056,895~",
        "\"day\",\"price~(EUR)\"~1,1022.27~2,-5.5~3,0.125~4,40~",
      })
  void readsFilesAsPeopleSaveThem(String text) throws IOException {
    assertThat(read(text).column("price")).containsExactly(PRICES);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252"})
  void readsEveryEncoding(String encoding) throws IOException {
    assertThat(
            read(
                    "day;Preis \u20AC \u00E4\n1;1,5\n2;2\n".getBytes(encoding),
                    "problem.data.columns.price.from=preis \u20AC \u00C4")
                .column("price"))
        .containsExactly(1.5, 2);
  }

  @Test
  void aLaterNumberOrAKeySettlesTheDecimalMark() throws IOException {
    assertThat(read("d;price~a;1.234~b;7,5").column("price")).containsExactly(1234, 7.5);
    assertThat(read("d;price~a;1,234~b;7,5").column("price")).containsExactly(1.234, 7.5);
    assertThat(read("d,price~a,1.234~b,7").column("price")).containsExactly(1.234, 7);
    assertThat(read("d;price~a;1,234", "problem.data.decimal=point").column("price"))
        .containsExactly(1234);
  }

  @ParameterizedTest
  @CsvSource({"previous, 1 1 1 7", "interpolate, 1 3 5 7", "drop, 1 7"})
  void fillsOrDropsMissingValuesOnlyWhenTold(String policy, String expected) throws IOException {
    Dataset data = read("d,price~a,1~b,~c,-~d,7", "problem.data.missing=" + policy);
    assertThat(data.column("price"))
        .containsExactly(Stream.of(expected.split(" ")).mapToDouble(Double::parseDouble).toArray());
    assertThat(data.notes()).singleElement().asString().contains(" 2 ");
  }

  @Test
  void keepsMatchingRows() throws IOException {
    assertThat(
            read("Name,price~N.Y.C.,1~WEST,~ n.y.c.,3", "problem.data.where={Name: N.Y.C.}")
                .column("price"))
        .containsExactly(1, 3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          d,price~a,1~b,~c,2          | prices.csv:3: column 'price': the value is missing
          d,price~a,1~b,12x           | prices.csv:3: column 'price': '12x' is not a number
          d,price~1,abc~2,3           | prices.csv:2: column 'price': 'abc' is not a number
          d;price~a;1,234~b;2,345     | problem.data.decimal: comma
          d;price~a;1,5~b;2.25        | another decimal mark
          d,price~a,1,5               | 3 cells and the header has 2
          d,prise~a,1                 | Maybe you meant 'prise'
          price A,price B~1,2         | matches several columns
          d,price~                    | no row of values
          ~                           | the file is empty
          """)
  void explainsWhatItCannotRead(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "smard-2024.csv, Deutschland/Luxemburg, 8784, 78.512033, -135.45, 936.28",
    "smard-2019.csv, Deutschland/Luxemburg, 9504, 37.460584, -90.01, 121.46",
    "yaz-demand.csv, steak, 765, 22.333333, 0, 82",
    "folsom-inflow.csv, inflow_taf, 40908, 7.369707, 0.001, 416.2512",
    "folsom-demand.csv, demand_taf, 366, 3.777357, 2.3472, 6.8897",
    "usgs-03062500.txt, 159456_00060_00003, 14510, 107.775407, 0.3, 2740"
  })
  void readsPublishersFilesToTheirFigures(
      String name, String column, int rows, double mean, double min, double max)
      throws IOException {
    Dataset data =
        read(
            Files.readAllBytes(Fixtures.realData(name)),
            "problem.data.columns.price.from=" + column,
            "problem.data.missing=" + (name.startsWith("usgs") ? "drop" : "error"));
    DoubleSummaryStatistics values = Arrays.stream(data.column("price")).summaryStatistics();
    assertThat(
            new double[] {values.getCount(), values.getAverage(), values.getMin(), values.getMax()})
        .containsExactly(new double[] {rows, mean, min, max}, within(1e-6));
  }
}
