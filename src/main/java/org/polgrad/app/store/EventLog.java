package org.polgrad.app.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.page.EventFile;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.learn.loop.Metrics;

/**
 * A run's file for TensorBoard, which follows a file as it grows but does not notice one that is
 * replaced. So each process writes its own, under a name that sorts after the earlier ones.
 */
final class EventLog {
  private static final String PREFIX = "events.out.tfevents.polgrad";

  private final Path folder;
  private @Nullable Path file;
  private int rows;

  EventLog(Path folder) {
    this.folder = folder;
  }

  /** The names of those in a folder, from the oldest on. */
  static List<String> namesIn(Path folder) {
    return Stream.ofNullable(folder.toFile().list())
        .flatMap(Stream::of)
        .filter(name -> name.matches(PREFIX.replace(".", "\\.") + "(\\.\\d+)?"))
        .sorted()
        .toList();
  }

  /** Adds the rows that are new. */
  void save(List<Metrics> curve) throws IOException {
    if (file == null) {
      clearEarlier();
      Path own = folder.resolve(PREFIX + "." + System.currentTimeMillis());
      AtomicFile.replace(own, EventFile.header());
      file = own;
    }
    for (; rows < curve.size(); rows++) {
      Map<String, Double> scalars = new LinkedHashMap<>();
      for (int i = 1; i < Metrics.NAMES.size(); i++) {
        scalars.put(Metrics.NAMES.get(i), curve.get(rows).figures()[i]);
      }
      Files.write(
          file, EventFile.scalars(curve.get(rows).update(), scalars), StandardOpenOption.APPEND);
    }
  }

  /** The last is only emptied, since TensorBoard's reader in Python stops at one that is gone. */
  private void clearEarlier() throws IOException {
    List<String> names = namesIn(folder);
    for (int i = 0; i < names.size(); i++) {
      if (i < names.size() - 1) {
        Files.delete(folder.resolve(names.get(i)));
      } else {
        Files.write(folder.resolve(names.get(i)), new byte[0]);
      }
    }
  }
}
