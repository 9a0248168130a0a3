package org.polgrad.app.sweep;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentLinkedQueue;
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

/** Runs one task on each of this machine's cores or cards, all in one warm JVM. */
final class LocalCluster implements Cluster {
  private final List<Hardware> places;
  private final Queue<Hardware> idle;
  private final ExecutorService pool;

  LocalCluster(List<Hardware> places) {
    this.places = places;
    this.idle = new ConcurrentLinkedQueue<>(places);
    this.pool =
        Executors.newFixedThreadPool(
            places.size(),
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
                    number, finished.submit(() -> Map.entry(number, runOne(tasks.get(number))))));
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

  /** The pool has a thread for each place, so one is always idle. */
  private <R extends Serializable> R runOne(Task<R> task) {
    Hardware place = idle.remove();
    try {
      return task.run(new Site(place, UnaryOperator.identity()));
    } finally {
      idle.add(place);
    }
  }

  @Override
  public String name() {
    String kind = places.get(0).device().equals("cpu") ? " core(s)" : " GPU(s)";
    return places.size() + kind + " of this machine";
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
