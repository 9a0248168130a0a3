package org.polgrad.app.config;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.TemporaryFolder;
import org.polgrad.table.format.ParquetOutput;

/** Frames as files, for as long as some work takes, so that one reader serves both. */
public final class GivenFiles {
  public static final String DATA = "problem.data.file";
  private static final String PREFIX = "given-table-";

  private GivenFiles() {}

  /**
   * Runs work with the settings that name the files.
   *
   * @param frames by the key of each file
   * @param kept the folder of a stored run, which needs its data later; a table of items becomes
   *     part of the config
   */
  public static <R> R during(
      Map<String, Frame> frames,
      @Nullable Path kept,
      Function<List<ConfigLoader.Setting>, R> work) {
    try (TemporaryFolder scratch = frames.isEmpty() ? null : TemporaryFolder.create()) {
      List<ConfigLoader.Setting> files = new ArrayList<>();
      frames.forEach(
          (key, frame) -> {
            boolean isData = key.equals(DATA);
            Path file =
                write(frame, isData && kept != null ? kept : requireNonNull(scratch).path());
            files.add(
                new ConfigLoader.Setting(key, file.toString(), true, isData ? "--data" : key));
          });
      return work.apply(files);
    } catch (BadInputException error) {
      if (!String.valueOf(error.getMessage()).contains(PREFIX)) {
        throw error;
      }
      throw error.advising(
          frames.isEmpty()
              ? "That file held a table that a program gave; please give the table again."
              : "That file holds the table that was given, with its first row on line 2.");
    }
  }

  /** A file is named after its content, so it never replaces the data of another run. */
  private static Path write(Frame frame, Path folder) {
    if (frame.columns().isEmpty()) {
      throw Place.of("the table").error("it has no columns", "");
    }
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      Path unnamed = Files.createDirectories(folder).resolve("." + PREFIX + UUID.randomUUID());
      AtomicFile.stream(
          unnamed, out -> ParquetOutput.write(frame, new DigestOutputStream(out, digest)));
      String name = PREFIX + HexFormat.of().formatHex(digest.digest(), 0, 6) + ".parquet";
      return Files.move(unnamed, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE)
          .toAbsolutePath();
    } catch (IOException error) {
      throw BadInputException.unwritable(Place.of("the table"), folder, error);
    } catch (NoSuchAlgorithmException required) {
      throw new IllegalStateException(required);
    }
  }
}
