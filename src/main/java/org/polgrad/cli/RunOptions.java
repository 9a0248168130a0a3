package org.polgrad.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.sweep.Cluster;
import org.polgrad.model.plugin.Plugins;
import picocli.CommandLine.Option;

/** The flags of every command that loads a config. */
final class RunOptions {
  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Change a config key, such as training.updates=500. Repeatable.")
  List<String> assignments = new ArrayList<>();

  @Option(
      names = "--data",
      paramLabel = "FILE",
      description = "The data file, in place of the config's.")
  @Nullable String data;

  @Option(names = "--seed", paramLabel = "N", description = "The root of all random draws.")
  @Nullable String seed;

  @Option(names = "--device", paramLabel = "DEVICE", description = "auto, cpu or cuda[:N].")
  String device = "auto";

  @Option(names = "--engine", paramLabel = "ENGINE", description = "auto, djl or simd.")
  String engine = "auto";

  @Option(names = "--threads", paramLabel = "N", description = "CPU threads. Default: all cores.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Option(
      names = "--jar",
      paramLabel = "FILE",
      description = "A jar with your simulators or blocks. Repeatable.")
  List<Path> jars = new ArrayList<>();

  List<ConfigLoader.Setting> settings() {
    List<ConfigLoader.Setting> settings =
        new ArrayList<>(assignments.stream().map(ConfigLoader.Setting::parse).toList());
    if (data != null) {
      settings.add(new ConfigLoader.Setting("problem.data.file", data, true, "--data"));
    }
    if (seed != null) {
      settings.add(new ConfigLoader.Setting("training.seed", seed, true, "--seed"));
    }
    return settings;
  }

  /** A driver needs no GPU of its own. */
  Cluster cluster(@Nullable String master) {
    return Cluster.open(master, device, engine, threads, jars);
  }

  Hardware driver() {
    return hardware(device.startsWith("cuda") ? "cpu" : device);
  }

  Hardware hardware() {
    return hardware(device);
  }

  /** Also puts the user's jars on the class path, as every job needs both. */
  private Hardware hardware(String where) {
    jars.forEach(Plugins::addToClassPath);
    Hardware hardware = new Hardware(where, engine, threads);
    // The exact and hindsight solvers spread over the common pool and the calling thread.
    System.setProperty(
        "java.util.concurrent.ForkJoinPool.common.parallelism", Integer.toString(threads - 1));
    return hardware;
  }
}
