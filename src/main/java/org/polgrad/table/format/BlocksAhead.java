package org.polgrad.table.format;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.polgrad.table.sniff.RowBlock;

/** Lets another thread cut a file's next blocks while the present one is used. */
final class BlocksAhead implements AutoCloseable {
  private static final int DEPTH = 8;

  private final Callable<@Nullable RowBlock> cutting;
  private final Deque<Future<@Nullable RowBlock>> coming = new ArrayDeque<>();
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread reader = new Thread(work, "polgrad-reader");
            reader.setDaemon(true);
            return reader;
          });

  /** Takes what gives the next block, or null at the end. */
  BlocksAhead(Callable<@Nullable RowBlock> cutting) {
    this.cutting = cutting;
  }

  @Nullable RowBlock next() throws IOException {
    while (coming.size() < DEPTH) {
      coming.add(thread.submit(cutting));
    }
    try {
      return coming.removeFirst().get();
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof Error error) {
        throw error;
      }
      if (failed.getCause() instanceof RuntimeException error) {
        throw error;
      }
      throw (IOException) requireNonNull(failed.getCause());
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
