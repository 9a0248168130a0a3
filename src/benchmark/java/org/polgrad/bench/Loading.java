package org.polgrad.bench;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.DataSpec;
import org.polgrad.model.data.DatasetReader;
import org.polgrad.testing.Fixtures;

/** The time and the memory that reading a data file takes, as it grows. */
public final class Loading {
  private Loading() {}

  public static void main(String[] args) throws IOException {
    System.out.println("| Rows | Time column | Seconds | Allocated, MB |\n|--:|---|--:|--:|");
    com.sun.management.ThreadMXBean meter =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    Path file = Files.createTempFile("polgrad", ".csv");
    for (int rows : new int[] {1_000_000, 10_000_000}) {
      try (Writer out = Files.newBufferedWriter(file)) {
        out.write("when;price;load\n");
        for (int row = 0; row < rows; row++) {
          out.write(
              LocalDateTime.ofEpochSecond(60L * row, 0, ZoneOffset.UTC)
                  + ";"
                  + row * 7919L % 200
                  + ","
                  + row % 97
                  + ";"
                  + row % 1000
                  + "\n");
        }
      }
      for (String time : List.of("null", "when")) {
        DataSpec spec =
            Fixtures.config(
                    "problem: {data: {file: '"
                        + file
                        + "', time: "
                        + time
                        + ", columns: {price: {}, load: {}}}, decisions: {x: {}}, cost: x, horizon:"
                        + " 1}")
                .problem()
                .data();
        long bytes = meter.getCurrentThreadAllocatedBytes();
        long began = System.nanoTime();
        int read = DatasetReader.read(spec).rows();
        System.out.println(
            Text.format(
                "| %,d | %s | %.2f | %,d |",
                read,
                time.equals("null") ? "no" : "yes",
                (System.nanoTime() - began) / 1e9,
                (meter.getCurrentThreadAllocatedBytes() - bytes) / 1_000_000));
      }
    }
    Files.delete(file);
  }
}
