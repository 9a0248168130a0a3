package org.polgrad.bench;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.DataSpec;
import org.polgrad.model.data.DatasetReader;
import org.polgrad.table.format.RowScanner;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Row;

/**
 * With a config, prints the seconds that its data take to read, for {@code
 * scripts/peers/reading.py}. With none, compares ways to cut ten million lines into cells and read
 * their two numbers.
 */
public final class Loading {
  private static final int ROWS = 10_000_000;

  private Loading() {}

  private interface Reading {
    double sum(Path file) throws IOException;
  }

  public static void main(String[] args) throws IOException {
    if (args.length > 0) {
      DataSpec spec = ConfigLoader.load(Path.of(args[0]), List.of()).problem().data();
      long began = System.nanoTime();
      int rows = DatasetReader.read(spec).rows();
      System.out.println(rows + " " + (System.nanoTime() - began) / 1e9);
      return;
    }
    Path file = Files.createTempFile("polgrad", ".csv");
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int row = 0; row < ROWS; row++) {
        LocalDateTime time = LocalDateTime.ofEpochSecond(60L * row, 0, ZoneOffset.UTC);
        out.write(time + "," + row * 7919L % 200 + "." + row % 97 + "," + row % 1000 + "\n");
      }
    }
    System.out.println("| Reader | Seconds | Sum of the numbers |\n|---|--:|--:|");
    report("FastCSV, with FastDoubleParser", Loading::withLibraries, file);
    report("`RowScanner`", Loading::withScanner, file);
    Files.delete(file);
  }

  /** The best of three. */
  private static void report(String name, Reading reading, Path file) throws IOException {
    double least = Double.POSITIVE_INFINITY;
    double sum = 0;
    for (int run = 0; run < 3; run++) {
      long began = System.nanoTime();
      sum = reading.sum(file);
      least = Math.min(least, (System.nanoTime() - began) / 1e9);
    }
    System.out.println(Text.format("| %s | %.2f | %,.0f |", name, least, sum));
  }

  private static double withLibraries(Path file) throws IOException {
    double sum = 0;
    try (CsvReader<CsvRecord> rows = CsvReader.builder().ofCsvRecord(file)) {
      for (CsvRecord row : rows) {
        sum +=
            JavaDoubleParser.parseDouble(row.getField(1))
                + JavaDoubleParser.parseDouble(row.getField(2));
      }
    }
    return sum;
  }

  private static double withScanner(Path file) throws IOException {
    double sum = 0;
    try (RowScanner rows = new RowScanner(Files.newInputStream(file), (byte) ',', 0, "lines")) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        sum += row.plainNumber(1, DecimalMark.POINT) + row.plainNumber(2, DecimalMark.POINT);
      }
    }
    return sum;
  }
}
