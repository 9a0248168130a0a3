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
    NamedFile shops = NamedFile.read(Path.of("src/test/resources/parquet/by-shop"));
    Path copy = shops.copyTo(folder.resolve("shops"));
    assertThat(NamedFile.read(copy).digest()).isEqualTo(shops.digest());
    Files.move(copy.resolve("shop=a%20b"), copy.resolve("shop=a"));
    assertThat(NamedFile.read(copy).digest()).isNotEqualTo(shops.digest());
  }

  /** Stored sweeps know their files by this. */
  @Test
  void aFileHasTheHashOfItsBytes() throws IOException {
    Path file = Files.writeString(folder.resolve("abc"), "abc");
    assertThat(NamedFile.read(NamedFile.read(file).copyTo(folder.resolve("copy"))).digest())
        .startsWith("ba7816bf8f01cfea");
  }
}
