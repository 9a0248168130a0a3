package org.polgrad.sweep;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.polgrad.run.Hardware;
import org.polgrad.support.RunFailedException;

/** Runs one task on each of this machine's cores, all in one warm JVM. */
final class LocalCluster implements Cluster {
  private final Site site;
  private final int threads;
  private final ExecutorService pool;

  LocalCluster(Hardware each, int threads) {
    this.site = new Site(each, UnaryOperator.identity());
    this.threads = threads;
    this.pool =
        Executors.newFixedThreadPool(
            threads,
            work -> {
              Thread thread = new Thread(work, "polgrad-trial");
              thread.setDaemon(true);
              return thread;
            });
  }

  @Override
  public <R extends Serializable> void run(
      List<? extends Task<R>> tasks, Set<Path> files, BiConsumer<Integer, R> results) {
    CompletionService<Map.Entry<Integer, R>> finished = new ExecutorCompletionService<>(pool);
    for (int i = 0; i < tasks.size(); i++) {
      int number = i;
      var unused = finished.submit(() -> Map.entry(number, tasks.get(number).run(site)));
    }
    try {
      for (int done = 0; done < tasks.size(); done++) {
        Map.Entry<Integer, R> result = finished.take().get();
        results.accept(result.getKey(), result.getValue());
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The sweep was interrupted.");
    } catch (ExecutionException failure) {
      throw new RunFailedException("a task failed: " + failure.getCause(), failure);
    }
  }

  @Override
  public String name() {
    return threads + " core(s) of this machine";
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
