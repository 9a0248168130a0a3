package org.polgrad.table.assemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.table.time.TimeReading;
import org.polgrad.testing.Fixtures;

class SizeLimitTest {
  @TempDir Path folder;

  private FileSpec spec(String keys) {
    Path file = Fixtures.write(folder.resolve("d.csv"), "n,v\n" + "a,1\n".repeat(200_000));
    return Fixtures.config(
            "problem: {data: {file: '"
                + file
                + "', columns: {v: {}}"
                + keys
                + "}, decisions: {x: {}}, cost: x, horizon: 1}")
        .problem()
        .data()
        .main();
  }

  /** Without a filter the lines are counted, and with one the share of the bytes tells. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"'' | '200,000 rows'", "', where: {n: a}' | '[12]?\\d\\d,\\d{3} rows'"})
  void aFileThatCannotFitIsRefusedWithTheMemoryThatItNeeds(String keys, String rows) {
    FileSpec spec = spec(keys);
    assertThatThrownBy(
            () ->
                RecordReader.read(
                    spec, TimeReading.NONE, new SizeLimit(spec, 1_000_000), new ArrayList<>()))
        .hasMessageFindingMatch(rows)
        .hasMessageContaining("1 GB of memory")
        .hasMessageContaining("JAVA_OPTS=-Xmx1g");
  }

  @Test
  void morePeriodsThanFloat32CanNumberAreRefusedWhateverTheMemory() {
    SizeLimit limit = new SizeLimit(spec(""), 1L << 40);
    assertThat(limit.mostRows()).isEqualTo(16_000_000);
    assertThat(limit.refusal(16_000_001, 0.5))
        .hasMessageContaining("about 32,000,002 rows")
        .hasMessageContaining("'every'");
  }
}
