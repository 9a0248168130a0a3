package org.polgrad.app.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.cli.Cli;

class RunFolderTest {
  @TempDir Path folder;

  private Cli train(int updates, String mode) {
    Cli run =
        Cli.run(
            "train",
            "configs/newsvendor.yaml",
            "--out",
            folder,
            mode,
            "--set",
            "training.updates=" + updates,
            "--set",
            "evaluation={paths: 64, improvement: false}");
    assertThat(run.exit()).as(run.err()).isZero();
    return run;
  }

  /** TensorBoard moves on only to a file whose name sorts after that of the one it has read. */
  @Test
  void eachProcessEmptiesTheLastEventFileAndWritesOneThatSortsAfterIt() throws IOException {
    String last =
        Files.createFile(folder.resolve("events.out.tfevents.polgrad")).getFileName().toString();
    int updates = 0;
    for (String mode : List.of("--overwrite", "--resume", "--overwrite")) {
      updates += 10;
      train(updates, mode);
      List<String> names = EventLog.namesIn(folder);
      assertThat(names).hasSize(2).first().isEqualTo(last);
      assertThat(folder.resolve(last)).isEmptyFile();
      last = names.get(1);
      assertThat(folder.resolve(last)).isNotEmptyFile();
    }
  }

  /** A folder in its place cannot be replaced, as a file cannot that a spreadsheet holds. */
  @Test
  void aCurveThatCannotBeWrittenDoesNotEndTheRun() throws IOException {
    train(10, "--overwrite");
    Files.delete(folder.resolve(RunFolder.METRICS));
    Files.createDirectories(folder.resolve(RunFolder.METRICS).resolve("held"));
    assertThat(train(20, "--resume").err()).contains("metrics.csv could not be written");
  }
}
