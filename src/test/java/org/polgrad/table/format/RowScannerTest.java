package org.polgrad.table.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Row;

class RowScannerTest {
  /** Gives a few bytes at a time, as a pipe may. */
  private static InputStream trickling(byte[] bytes, int most) {
    return new ByteArrayInputStream(bytes) {
      @Override
      public synchronized int read(byte[] target, int offset, int length) {
        return super.read(target, offset, Math.min(length, most));
      }
    };
  }

  @Test
  void cutsRandomTextAsFastCsvDoes() throws IOException {
    Random random = new Random(1);
    List<String> cells =
        List.of(
            "",
            "7",
            "-2.5",
            "a b",
            "\u00e9t\u00e9",
            "5\" nail",
            "\"x,y\"",
            "\"\"",
            "\"a\"\"b\"",
            "\"two\nlines\"",
            "\"a\r\nb\"c");
    for (int trial = 0; trial < 3000; trial++) {
      StringBuilder text = new StringBuilder();
      int kinds = trial % 2 == 0 ? 5 : cells.size();
      for (int count = 1 + random.nextInt(30); count > 0; count--) {
        text.append(cells.get(random.nextInt(kinds)));
        text.append(
            count == 1 && trial % 3 == 0
                ? ""
                : List.of(",", ",", ",", "\n", "\r\n", "\r").get(random.nextInt(4 + trial % 3)));
      }
      List<String> expected =
          CsvReader.builder()
              .skipEmptyLines(false)
              .ignoreDifferentFieldCount(true)
              .acceptCharsAfterQuotes(true)
              .ofCsvRecord(text.toString())
              .stream()
              .map(
                  row ->
                      row.getStartingLineNumber()
                          + " "
                          + row.getFields().stream().map(String::strip).toList())
              .toList();
      List<String> found = new ArrayList<>();
      try (RowScanner scanner =
          new RowScanner(
              trickling(text.toString().getBytes(UTF_8), 1 + random.nextInt(60)),
              (byte) ',',
              0,
              "text")) {
        for (Row row = scanner.next(); row != null; row = scanner.next()) {
          found.add(row.line() + " " + row.cells());
        }
      }
      assertThat(found).as(text.toString()).isEqualTo(expected);
    }
  }

  @Test
  void readsNumbersToTheSameBitsAsJava() {
    Random random = new Random(1);
    for (int trial = 0; trial < 50_000; trial++) {
      StringBuilder text = new StringBuilder();
      random.ints(1 + random.nextInt(trial % 2 == 0 ? 8 : 22), 0, 10).forEach(text::append);
      text.insert(random.nextInt(text.length() + 1), random.nextInt(4) > 0 ? "." : "");
      String number =
          (random.nextBoolean() ? "-" : "")
              + text
              + (trial % 7 == 0 ? "e-" + random.nextInt(30) : "");
      Row row =
          new Row(
              List.of(
                  "some text",
                  number,
                  number.replace('.', ','),
                  number + (trial % 2 == 0 ? ".." : "/")),
              1);
      assertThat(row.plainNumber(1, DecimalMark.POINT) + 0.0)
          .as(number)
          .isEqualTo(Double.parseDouble(number) + 0.0);
      assertThat(row.plainNumber(2, DecimalMark.COMMA))
          .as(number)
          .isEqualTo(row.plainNumber(1, DecimalMark.POINT));
      assertThat(row.plainNumber(3, DecimalMark.POINT)).as(number).isNaN();
    }
  }
}
