package org.polgrad.app.embed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.Environment;
import org.polgrad.app.Request;
import org.polgrad.app.Simulation;
import org.polgrad.app.check.CheckReport;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.ConfigSource;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.store.RunFolder;
import org.polgrad.app.sweep.Cluster;
import org.polgrad.app.sweep.SplitEvaluation;
import org.polgrad.app.sweep.Sweep;
import org.polgrad.app.sweep.SweepResult;
import org.polgrad.baseline.Scoring;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.TemporaryFolder;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;

/**
 * Sends the requests of the command line for a config that a program states.
 *
 * @param master that of a Spark cluster, for tests and sweeps
 */
public record Jobs(
    ConfigSource source, Hardware hardware, @Nullable String master, Listener listener) {
  /**
   * A run, and its page.
   *
   * @param report absent if the listener stopped the training
   */
  public record Reported(Request.Run run, @Nullable String report) {}

  /** Trains, and neither tests nor stores. */
  public PolicyFile fit() {
    return source.use(
        null, config -> new Request.Train(config, hardware, null, false).run(listener).file());
  }

  /** Trains and tests. With no folder, the run's files are gone afterwards. */
  public Reported train(@Nullable Path folder, RunFolder.Mode mode) {
    if (folder == null) {
      try (TemporaryFolder scratch = TemporaryFolder.create()) {
        return train(scratch.path().resolve("run"), mode);
      }
    }
    try (RunFolder store = new RunFolder(folder, mode)) {
      Request.Run run =
          source.use(
              folder, config -> new Request.Train(config, hardware, store, true).run(listener));
      return new Reported(run, run.result() == null ? null : page(store.report()));
    }
  }

  /** The text of a report that has just been written. */
  public static String page(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException error) {
      throw BadInputException.unreadable(Place.of(file), file, error);
    }
  }

  public Result evaluate(PolicyFile policy) {
    try (Cluster cluster = master == null ? null : cluster()) {
      SplitEvaluation remote = cluster == null ? null : new SplitEvaluation(cluster);
      return source.use(
          null, config -> new Request.Evaluate(policy, config, hardware, remote).run(listener));
    }
  }

  public Result solve() {
    return source.use(null, config -> new Request.Solve(config, hardware).run(listener));
  }

  public CheckReport check() {
    return source.use(null, config -> new Request.Check(config, hardware).run(listener));
  }

  public Frame simulate(PolicyFile policy, @Nullable String baseline, @Nullable Integer paths) {
    if (baseline != null && source.functions().containsKey(baseline)) {
      throw Place.of(Scoring.subject(baseline))
          .error("a function's paths are not kept", "Maybe keep the tables that it is given.");
    }
    return source.use(
        null,
        config ->
            Simulation.collect(
                new Request.Simulate(policy, config, hardware, baseline, paths), listener));
  }

  public SweepResult sweep(Path folder) {
    if (!source.functions().isEmpty()) {
      throw Place.of("the sweep")
          .error("a function cannot be a baseline of its runs", "Maybe evaluate the best run.");
    }
    try (Cluster cluster = cluster()) {
      SweepResult result =
          source.useVariants(
              folder, variants -> new Sweep(variants, listener).run(folder, cluster));
      if (!result.hasResult()) {
        throw new RunFailedException("every run of the sweep failed.\n" + result.table());
      }
      return result;
    }
  }

  public Environment environment(int paths, @Nullable Integer periods) {
    return source.use(null, config -> new Environment(config, hardware, paths, periods, listener));
  }

  private Cluster cluster() {
    return Cluster.open(
        master, hardware.device(), hardware.engine(), hardware.threads(), List.of());
  }
}
