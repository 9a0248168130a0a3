package org.polgrad.app.sweep;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.support.RunFailedException;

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
    Map<Integer, Future<?>> pending = new HashMap<>();
    IntStream.range(0, tasks.size())
        .forEach(
            number ->
                pending.put(
                    number, finished.submit(() -> Map.entry(number, tasks.get(number).run(site)))));
    try {
      while (!pending.isEmpty()) {
        Map.Entry<Integer, R> result = finished.take().get();
        results.accept(result.getKey(), result.getValue());
        pending.keySet().remove(result.getKey());
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The sweep was interrupted.");
    } catch (ExecutionException failure) {
      throw new RunFailedException("a task failed: " + failure.getCause(), failure);
    } finally {
      pending.values().forEach(task -> task.cancel(false));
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
