package org.polgrad.core.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.LockSupport;

/** Writes a file so that a reader sees either the old content or the new, even after a crash. */
public final class AtomicFile {
  private static final int TRIES = 20;
  private static final long PAUSE_NANOS = 50_000_000;

  private AtomicFile() {}

  public static void write(Path file, String text) {
    write(file, text.getBytes(UTF_8));
  }

  public static void write(Path file, byte[] content) {
    try {
      replace(file, content);
    } catch (IOException error) {
      throw RunFailedException.unwritable(file, error);
    }
  }

  /** The same, for a caller that handles the error itself. */
  public static void replace(Path file, byte[] content) throws IOException {
    stream(file, out -> out.write(content));
  }

  /** Content that is too large to hold. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  public static void stream(Path file, Content content) throws IOException {
    Path partial = file.resolveSibling(file.getFileName() + ".partial");
    try {
      try (FileChannel channel =
          FileChannel.open(
              partial,
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE,
              StandardOpenOption.TRUNCATE_EXISTING)) {
        content.writeTo(Channels.newOutputStream(channel));
        channel.force(false);
      }
      patiently(() -> Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE));
    } catch (IOException | RuntimeException error) {
      try {
        Files.deleteIfExists(partial);
      } catch (IOException cleanup) {
        error.addSuppressed(cleanup);
      }
      throw error;
    }
  }

  interface Move {
    void run() throws IOException;
  }

  /** Windows refuses to replace a file while a virus scanner or a spreadsheet holds it. */
  static void patiently(Move move) throws IOException {
    for (int tries = 1; ; tries++) {
      try {
        move.run();
        return;
      } catch (AccessDeniedException held) {
        if (tries == TRIES) {
          throw held;
        }
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
  }
}
