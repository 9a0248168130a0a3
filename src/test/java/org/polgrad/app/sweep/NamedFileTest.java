package org.polgrad.app.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NamedFileTest {
  @TempDir Path folder;

  @Test
  void aFolderOfDataTravelsWholeAndAChangeInItShows() throws IOException {
    Path shops = Path.of("src/test/resources/parquet/by-shop");
    Path copy = NamedFile.read(shops).copyTo(folder.resolve("shops"));
    assertThat(NamedFile.digest(copy)).isEqualTo(NamedFile.digest(shops));
    Files.move(copy.resolve("shop=a%20b"), copy.resolve("shop=a"));
    assertThat(NamedFile.digest(copy)).isNotEqualTo(NamedFile.digest(shops));
  }

  /** Stored sweeps know their files by this. */
  @Test
  void aFileHasTheHashOfItsBytes() throws IOException {
    Path file = Files.writeString(folder.resolve("abc"), "abc");
    assertThat(NamedFile.digest(NamedFile.read(file).copyTo(folder.resolve("copy"))))
        .startsWith("ba7816bf8f01cfea");
  }
}
