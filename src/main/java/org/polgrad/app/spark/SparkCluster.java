package org.polgrad.app.spark;

import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.resource.ResourceInformation;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.sweep.Cluster;
import org.polgrad.app.sweep.NamedFile;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.core.torch.Torch;
import scala.reflect.ClassTag$;
import scala.runtime.BoxedUnit;

/**
 * Each task is one partition of a Spark job. Spark places them, and repeats those of a worker that
 * is lost.
 */
public final class SparkCluster implements Cluster {
  private static final String EXECUTOR_OPTIONS =
      "--add-modules=jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0"
          + " -DOPT_OUT_TRACKING=true";
  private static final String LOOPBACK = "127.0.0.1";

  private final JavaSparkContext spark;
  private final String device;
  private final String engine;
  private final Map<Set<Path>, Broadcast<Map<String, NamedFile>>> shipped = new HashMap<>();

  /** With no master it takes spark-submit's. */
  public SparkCluster(@Nullable String master, String device, String engine, List<Path> jars) {
    this.device = device;
    this.engine = engine;
    SparkConf conf =
        new SparkConf()
            .setIfMissing("spark.app.name", "polgrad")
            .setIfMissing("spark.ui.enabled", "false")
            .setIfMissing("spark.ui.showConsoleProgress", "false");
    if (master != null) {
      conf.setMaster(master);
    }
    String address = conf.get("spark.master");
    if (address.matches("local.*|spark://(localhost|127\\.0\\.0\\.1):.*")) {
      conf.setIfMissing("spark.driver.bindAddress", LOOPBACK)
          .setIfMissing("spark.driver.host", LOOPBACK);
    }
    conf.set(
            "spark.executor.extraJavaOptions",
            EXECUTOR_OPTIONS + " " + conf.get("spark.executor.extraJavaOptions", ""))
        .setExecutorEnv("OPT_OUT_TRACKING", "true");
    // Spark numbers a worker's cards as nvidia-smi does.
    conf.setIfMissing("spark.executorEnv.CUDA_DEVICE_ORDER", "PCI_BUS_ID")
        .setIfMissing("spark.executorEnv.PYTORCH_VERSION", Torch.VERSION);
    for (String variable : List.of("PYTORCH_LIBRARY_PATH", "PYTORCH_FLAVOR")) {
      Optional.ofNullable(System.getenv(variable))
          .ifPresent(value -> conf.setIfMissing("spark.executorEnv." + variable, value));
    }
    // Policies come back as results, and are written out as they come.
    conf.setIfMissing("spark.driver.maxResultSize", "0");
    try {
      spark = new JavaSparkContext(conf);
    } catch (Exception error) {
      throw Place.of("--spark")
          .error(
              "Spark cannot start on " + Text.quote(address) + " (" + firstLine(error) + ")",
              firstLine(error).contains("getSubject")
                  ? "This Spark runs on Java 17 or 21, not on "
                      + Runtime.version().feature()
                      + "; maybe set JAVA_HOME."
                  : "Maybe write it like spark://host:7077 or local[4], and see that the master"
                      + " runs.");
    }
    jars.forEach(jar -> spark.addJar(jar.toAbsolutePath().toUri().toString()));
  }

  @Override
  public <R extends Serializable> void run(
      List<? extends Task<R>> tasks, Set<Path> files, BiConsumer<Integer, R> results) {
    if (tasks.isEmpty()) {
      return;
    }
    AtomicReference<@Nullable RuntimeException> refusal = new AtomicReference<>();
    try {
      Work<R> work =
          new Work<>(
              device,
              engine,
              shipped.computeIfAbsent(
                  Set.copyOf(files), absent -> spark.broadcast(contents(files))));
      spark
          .sc()
          .<Task<R>, R>runJob(
              spark.parallelize(new ArrayList<Task<R>>(tasks), tasks.size()).rdd(),
              work,
              (number, result) -> {
                try {
                  results.accept((Integer) number, result);
                } catch (RuntimeException error) {
                  refusal.set(error);
                  throw error;
                }
                return BoxedUnit.UNIT;
              },
              ClassTag$.MODULE$.apply(Serializable.class));
    } catch (Exception error) {
      RuntimeException own = refusal.get();
      throw own != null
          ? own
          : new RunFailedException(
              "Spark gave up: " + firstLine(error) + ". What has finished is kept.", error);
    }
  }

  private static String firstLine(Exception error) {
    return String.valueOf(error.getMessage()).lines().findFirst().orElse("");
  }

  private static Map<String, NamedFile> contents(Set<Path> files) {
    Map<String, NamedFile> contents = new HashMap<>();
    for (Path file : files) {
      try {
        contents.put(file.toString(), NamedFile.read(file));
      } catch (IOException error) {
        throw BadInputException.unreadable(Place.of(file), file, error);
      }
    }
    return contents;
  }

  /**
   * A task takes the GPU that Spark assigned to it, and never another. Executors get the libtorch
   * for CPUs with the jars, so only one that they have of their own can use it.
   */
  static String device(
      String asked,
      String engine,
      Map<String, ResourceInformation> resources,
      boolean ownLibtorch) {
    ResourceInformation gpus = resources.get("gpu");
    boolean assigned = gpus != null && gpus.addresses().length > 0;
    if (gpus != null && assigned && ownLibtorch && !asked.equals("cpu") && !engine.equals("simd")) {
      return "cuda:" + gpus.addresses()[0];
    }
    if (asked.startsWith("cuda")) {
      String cause =
          assigned ? "the executor has no libtorch for CUDA" : "Spark assigned no GPU to the task";
      String path = "PYTORCH_LIBRARY_PATH to a folder that every worker has.";
      String fix = "Maybe set " + (assigned ? path : "spark.task.resource.gpu.amount.");
      throw Place.of("--device").error(cause, fix);
    }
    return "cpu";
  }

  @Override
  public String name() {
    return "Spark at " + spark.master();
  }

  @Override
  public void close() {
    spark.close();
  }

  /**
   * What runs on an executor. The files are written out for the task alone, so no disk need be
   * shared.
   */
  private record Work<R extends Serializable>(
      String device, String engine, Broadcast<Map<String, NamedFile>> files)
      implements scala.Function2<TaskContext, scala.collection.Iterator<Task<R>>, R>, Serializable {
    @Override
    public R apply(TaskContext context, scala.collection.Iterator<Task<R>> partition) {
      Torch.silence();
      List<Path> copies = new ArrayList<>();
      try {
        Hardware hardware =
            new Hardware(
                SparkCluster.device(
                    device,
                    engine,
                    context.resourcesJMap(),
                    System.getenv("PYTORCH_LIBRARY_PATH") != null),
                engine,
                context.cpus());
        return partition.next().run(new Site(hardware, file -> copy(file, copies)));
      } finally {
        copies.forEach(copy -> delete(copy.toFile()));
      }
    }

    private static void delete(File copy) {
      Stream.ofNullable(copy.listFiles()).flatMap(Stream::of).forEach(Work::delete);
      copy.delete();
    }

    private Path copy(Path file, List<Path> copies) {
      NamedFile content = files.value().get(file.toString());
      if (content == null) {
        throw Place.of(file).error("the driver cannot read the file", "Maybe check the path.");
      }
      try {
        Path folder = Files.createTempDirectory("polgrad-");
        copies.add(folder);
        return content.copyTo(folder.resolve(String.valueOf(file.getFileName())));
      } catch (IOException error) {
        throw RunFailedException.unwritable(file, error);
      }
    }
  }
}
