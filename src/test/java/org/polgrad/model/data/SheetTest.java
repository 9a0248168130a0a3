package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.cli.Cli;
import org.polgrad.testing.Fixtures;

class SheetTest {
  @TempDir Path folder;

  private Path workbook(Consumer<Workbook> content) throws IOException {
    Path file = folder.resolve("book.xlsx");
    try (OutputStream out = Files.newOutputStream(file);
        Workbook book = new Workbook(out, "test", "1.0")) {
      content.accept(book);
    }
    return file;
  }

  private static void prices(Worksheet sheet, double factor) {
    sheet.value(0, 0, "Price report");
    sheet.value(2, 0, "Date");
    sheet.value(2, 2, " PRICE ");
    sheet.value(3, 2, "EUR");
    sheet.value(4, 1, "7,5");
    for (int row = 0; row < 3; row++) {
      sheet.value(4 + row, 0, LocalDateTime.of(2024, 2, 1, row, 0));
      sheet.style(4 + row, 0).format("dd/mm/yyyy hh:mm").set();
      sheet.value(4 + row, 2, factor * new double[] {1.234, -5, 1e-7}[row]);
      sheet.style(4 + row, 2).format("#,##0.00 \"EUR/day\";[Red]-0.00").set();
    }
    sheet.value(8, 0, "Total");
    sheet.formula(8, 2, "SUM(C5:C7)");
  }

  private static Dataset read(Path file, String... settings) {
    return Fixtures.problem(
            "problem: {data: {file: '"
                + file
                + "', time: date, columns: {price: price}}, decisions: {u: {}}, cost: u * price,"
                + " horizon: infinite}",
            settings)
        .data();
  }

  @Test
  void theFirstSheetWithTheColumnsIsRead() throws IOException {
    Path file =
        workbook(
            book -> {
              book.newWorksheet("Notes").value(0, 0, "About this file");
              prices(book.newWorksheet("2024"), 1);
              prices(book.newWorksheet("Doubled"), 2);
            });
    assertThat(read(file).column("price")).containsExactly(1.234, -5, 1e-7);
    assertThat(read(file).column("hour")).containsExactly(0, 1, 2);
    assertThat(read(file).notes().get(0)).contains("'2024'", "'Doubled'", "problem.data.sheet");
    assertThat(read(file, "problem.data.sheet=doubled").column("price"))
        .containsExactly(2.468, -10, 2e-7);
    assertThatThrownBy(() -> read(file, "problem.data.sheet=Dubled"))
        .hasMessageContaining("'Doubled'");
  }

  @Test
  void actReadsAWorkbookToo() throws IOException {
    Path file =
        workbook(
            book -> {
              Worksheet sheet = book.newWorksheet("s");
              sheet.value(0, 0, "stock");
              sheet.value(1, 0, 20);
              sheet.value(2, 0, "many");
            });
    Cli result = Cli.run("act", "checkpoints/fixed-cost.safetensors", "--states", file);
    assertThat(result.out()).startsWith("place,quantity\nwait,");
    result.assertRefused("book.xlsx:3", "'many' is not a number");
  }

  @Test
  void otherBinaryFilesAreNamedForWhatTheyAre() throws IOException {
    Path file = workbook(book -> prices(book.newWorksheet("s"), 1));
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 900));
    assertThatThrownBy(() -> read(file)).hasMessageContaining("not a readable .xlsx");
    Files.write(file, HexFormat.of().parseHex("d0cf11e0a1b11ae1"));
    assertThatThrownBy(() -> read(file)).hasMessageContaining("old .xls");
  }
}
