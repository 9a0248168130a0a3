package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.testing.Fixtures;

class BlendsTest {
  @TempDir Path folder;

  @Test
  void addsTrainingRowsAndReadsNoOthers() {
    List<Dataset> extended = new ArrayList<>();
    for (int later : new int[] {0, 1000}) {
      String rows =
          IntStream.range(0, 1000)
              .mapToObj(
                  row -> (row % 7 * 10 + row * row % 5 + (row < 600 ? 0 : later)) + "," + row % 2)
              .collect(Collectors.joining("\n", "sales,flag\n", "\n"));
      Dataset data =
          Fixtures.problem(
                  "problem: {decisions: {x: {}}, cost: (x - sales)^2, horizon: infinite}",
                  "problem.data={file: "
                      + Fixtures.write(folder.resolve(later + ".csv"), rows)
                      + ", columns: {sales: {}, flag: {}}, split: [0.6, 0.2, 0.2]}")
              .data();
      Dataset longer = new Blends(data, 1).extended(1);
      int validation = longer.start(Dataset.Part.VALIDATION);
      assertThat(Arrays.copyOfRange(longer.column("sales"), validation, longer.rows()))
          .containsExactly(Arrays.copyOfRange(data.column("sales"), 600, 1000));
      assertThat(longer.start(Dataset.Part.TEST)).isEqualTo(validation + 200);
      extended.add(longer);
    }
    Dataset first = extended.get(0);
    int end = first.end(Dataset.Part.TRAINING);
    double[] sales = Arrays.copyOf(first.column("sales"), end);
    assertThat(sales).isEqualTo(Arrays.copyOf(extended.get(1).column("sales"), end));
    assertThat(
            Arrays.stream(sales)
                .allMatch(value -> value == Math.rint(value) && value >= 0 && value <= 3 * 64))
        .isTrue();
    assertThat(Arrays.copyOf(sales, 600)).isNotEqualTo(Arrays.copyOfRange(sales, 600, 1200));
    assertThat(Arrays.copyOf(first.column("flag"), 4)).containsExactly(0, 1, 0, 1);
  }
}
