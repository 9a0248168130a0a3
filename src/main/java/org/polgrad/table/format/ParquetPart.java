package org.polgrad.table.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * One file of Parquet data.
 *
 * @param partition the values that its folders' names give, as in year=2024
 */
record ParquetPart(String name, Map<String, String> partition, Opener opener) {
  interface Opener {
    SeekableByteChannel open() throws IOException;
  }

  /** The files below a folder, in the order of their names. Marks such as _SUCCESS are none. */
  static List<ParquetPart> in(Path folder) throws IOException {
    if (Files.exists(folder.resolve("_delta_log"))) {
      throw Place.of(folder)
          .error(
              "it is a Delta table, whose parts may hold deleted rows",
              "Maybe export it as Parquet.");
    }
    try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files =
          all.filter(Files::isRegularFile)
              .map(folder::relativize)
              .filter(file -> names(file).noneMatch(name -> name.matches("\\..*|_[^=]*")))
              .sorted(Comparator.comparing(ParquetPart::withPaddedNumbers))
              .toList();
      for (Path file : files) {
        try (InputStream in = Files.newInputStream(folder.resolve(file))) {
          if (!Arrays.equals(in.readNBytes(4), "PAR1".getBytes(UTF_8))) {
            throw Place.of(folder)
                .error(
                    "it is a folder, and " + Text.quote(file.toString()) + " in it is not Parquet",
                    "A folder may hold only Parquet parts. Maybe name one file in it.");
          }
        }
      }
      if (files.isEmpty()) {
        throw Place.of(folder)
            .error("it is a folder with no Parquet part", "Maybe check the path.");
      }
      return files.stream().map(file -> of(folder, file)).toList();
    } catch (UncheckedIOException error) {
      throw error.getCause();
    }
  }

  private static ParquetPart of(Path folder, Path file) {
    Map<String, String> partition = new LinkedHashMap<>();
    names(file)
        .limit(file.getNameCount() - 1L)
        .map(name -> name.split("=", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> partition.put(decoded(pair[0]), decoded(pair[1])));
    Path path = folder.resolve(file);
    return new ParquetPart(path.toString(), partition, () -> Files.newByteChannel(path));
  }

  private static String decoded(String name) {
    return name.equals("__HIVE_DEFAULT_PARTITION__")
        ? "NA"
        : URLDecoder.decode(
            name.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }

  private static Stream<String> names(Path file) {
    return IntStream.range(0, file.getNameCount()).mapToObj(i -> file.getName(i).toString());
  }

  /** So that part-2 comes before part-10. */
  private static String withPaddedNumbers(Path file) {
    return Pattern.compile("\\d{1,12}")
        .matcher(file.toString())
        .replaceAll(digits -> "0".repeat(12 - digits.group().length()) + digits.group());
  }
}
