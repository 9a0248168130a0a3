package org.polgrad.app.sweep;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.support.Place;

/** Somewhere to run tasks side by side. */
public interface Cluster extends AutoCloseable {
  /** Work that can be sent to another machine. It throws only for faults of that machine. */
  interface Task<R extends Serializable> extends Serializable {
    R run(Site site);
  }

  /**
   * The place where a task runs.
   *
   * @param files gives the copy there of a file that the config names
   */
  record Site(Hardware hardware, UnaryOperator<Path> files) {
    /**
     * A resolved config on this site's copies. Its text stays the same, so what a run writes does
     * not depend on the site.
     */
    Config load(String yaml) {
      List<ConfigLoader.Setting> copies = new ArrayList<>();
      for (Map.Entry<String, Path> file : ConfigLoader.files(yaml).entrySet()) {
        String copy = files.apply(file.getValue()).toString();
        copies.add(new ConfigLoader.Setting(file.getKey(), copy, true, "the sweep"));
      }
      Config config = ConfigLoader.parse(yaml, "config.yaml", copies);
      return new Config(
          config.problem(),
          config.policy(),
          config.training(),
          config.evaluation(),
          config.baselines(),
          null,
          yaml,
          List.of());
    }
  }

  /**
   * Runs the tasks, which may read the files. Results come as they are ready, one at a time, with
   * their task's number.
   */
  <R extends Serializable> void run(
      List<? extends Task<R>> tasks, Set<Path> files, BiConsumer<Integer, R> results);

  /** In words. */
  String name();

  @Override
  void close();

  /** Spark, if a master is given or spark-submit has started this; otherwise this machine. */
  static Cluster open(
      @Nullable String master, String device, String engine, int threads, List<Path> jars) {
    if (!isSpark(master)) {
      return new LocalCluster(new Hardware(device, engine, threads).sideBySide());
    }
    try {
      // By name, since the default build has neither Spark nor this class.
      return Class.forName("org.polgrad.app.spark.SparkCluster")
          .asSubclass(Cluster.class)
          .getConstructor(String.class, String.class, String.class, List.class)
          .newInstance(master, device, engine, jars);
    } catch (ReflectiveOperationException | NoClassDefFoundError error) {
      if (error.getCause() instanceof RuntimeException explained) {
        throw explained;
      }
      throw Place.of("--spark")
          .error(
              "Spark is not on the class path",
              "Maybe start through scripts/polgrad or spark-submit.");
    }
  }

  static boolean isSpark(@Nullable String master) {
    return master != null || System.getProperty("SPARK_SUBMIT") != null;
  }
}
