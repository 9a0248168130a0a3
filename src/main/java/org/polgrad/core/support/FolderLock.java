package org.polgrad.core.support;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Keeps other runs out of a folder. The system lets go of it when the process ends, however it
 * ends.
 */
public final class FolderLock implements AutoCloseable {
  private static final String NAME = ".lock";

  /**
   * Closing any channel to a file drops all of a process's locks on it, so a held one is never
   * opened again.
   */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path real;
  private final FileChannel channel;

  private final boolean made;

  private FolderLock(Path real, FileChannel channel, boolean made) {
    this.made = made;
    this.real = real;
    this.channel = channel;
  }

  /** Refuses a place in which no folder can be made or written to. */
  public static void requireWritable(Path folder) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      String what = Files.isDirectory(existing) ? "read-only" : "not a folder";
      String cause = "cannot write there: '" + existing + "' is " + what;
      throw Place.of(folder).error(cause, "Maybe choose another folder with --out.");
    }
  }

  /** Makes the folder if need be. */
  public static FolderLock take(Path folder) {
    BadInputException busy =
        Place.of(folder)
            .error(
                "another run is using this folder",
                "Maybe wait for it, or choose another folder with --out.");
    try {
      boolean made = !Files.isDirectory(folder);
      if (made) {
        Files.createDirectories(folder);
      }
      Path real = folder.toRealPath();
      if (!HELD.add(real)) {
        throw busy;
      }
      FileChannel channel = null;
      boolean locked = false;
      try {
        channel =
            FileChannel.open(
                real.resolve(NAME), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        locked = channel.tryLock() != null;
        if (!locked) {
          throw busy;
        }
        return new FolderLock(real, channel, made);
      } finally {
        if (!locked && channel != null) {
          channel.close();
        }
        if (!locked) {
          HELD.remove(real);
        }
      }
    } catch (IOException error) {
      throw RunFailedException.unwritable(folder, error);
    }
  }

  /** A folder that it made, and in which nothing was written, goes too. */
  @Override
  public void close() {
    try (channel;
        Stream<Path> files = Files.list(real)) {
      if (files.count() == 1 && Files.deleteIfExists(real.resolve(NAME)) && made) {
        real.toFile().delete();
      }
    } catch (IOException error) {
      throw RunFailedException.unwritable(real, error);
    } finally {
      HELD.remove(real);
    }
  }
}
