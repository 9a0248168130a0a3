package org.polgrad.testing;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.polgrad.app.Request;
import org.polgrad.app.check.CheckReport;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.app.store.RunFolder;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.djl.DjlEngine;
import org.polgrad.engine.simd.SimdEngine;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemCompiler;

/** Short ways from YAML to the objects under test. */
public final class Fixtures {
  /** Keeps a test's evaluation short. */
  public static final String QUICK_TEST = "evaluation.paths=512";

  private Fixtures() {}

  public static Config config(String yaml, String... settings) {
    return ConfigLoader.parse(yaml, "test.yaml", settings(settings));
  }

  /** A config under configs/. */
  public static Config shipped(String name, String... settings) {
    return ConfigLoader.load(Path.of("configs", name + ".yaml"), settings(settings));
  }

  public static Problem problem(String yaml, String... settings) {
    return ProblemCompiler.compile(config(yaml, settings).problem());
  }

  public static PolicyModel model(Config config) {
    return new PolicyModel(ProblemCompiler.compile(config.problem()), config.policy());
  }

  public static Request.Run train(Config config, String engine) {
    return new Request.Train(config, new Hardware("cpu", engine, 1), null, true).run(Listener.NONE);
  }

  public static Result train(Config config) {
    return train(config, "simd").result();
  }

  /** Trains and tests in a folder, unless it comes to so many updates first. */
  public static Request.Run trainUntil(int stop, Config config, String engine, Path folder) {
    try (RunFolder files = new RunFolder(folder, RunFolder.Mode.RESUME)) {
      return new Request.Train(config, new Hardware("cpu", engine, 1), files, true)
          .run(Listener.NONE.stoppingAt((done, total) -> done == stop));
    }
  }

  /** Trains with no test. */
  public static PolicyFile fit(Config config, Listener listener) {
    return new Request.Train(config, new Hardware("cpu", "simd", 1), null, false)
        .run(listener)
        .file();
  }

  /** Trains and tests, and adds each state that the run would store to a list. */
  public static Result train(Config config, List<TrainingState> states) {
    return new Request.Train(config, new Hardware("cpu", "simd", 1), null, true)
        .run(
            event -> {
              if (event instanceof Event.Checkpoint checkpoint) {
                states.add(checkpoint.state().get());
              }
            })
        .result();
  }

  public static CheckReport check(Config config) {
    return new Request.Check(config, new Hardware("cpu", "simd", 1)).run(Listener.NONE);
  }

  public static OpenJob open(Config config) {
    return new OpenJob(
        Job.of(config), new Warnings(Listener.NONE), new Hardware("cpu", "simd", 1), 0, false);
  }

  public static Result solve(Config config) {
    return new Request.Solve(config, new Hardware("cpu", "simd", 1)).run(Listener.NONE);
  }

  public static Result evaluate(PolicyFile policy, Config config) {
    return new Request.Evaluate(policy, config, new Hardware("cpu", "simd", 1), null)
        .run(Listener.NONE);
  }

  public static Engine engine(String name, Precision precision) {
    return name.equals("djl") ? new DjlEngine(-1, precision, 2) : new SimdEngine(precision, 2);
  }

  public static double[] weights(FrozenPolicy policy) {
    return policy.weights().stream()
        .flatMapToDouble(each -> Arrays.stream(each.values()))
        .toArray();
  }

  /** The policy as it comes back from its file. */
  public static FrozenPolicy reloaded(FrozenPolicy policy) {
    try {
      return PolicyFile.read(
              new ByteArrayInputStream(new PolicyFile(policy, "", "{}").encode()), "copy")
          .policy();
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  /** The largest difference, as a share of the largest expected value. */
  public static double relativeError(double[] actual, double[] expected) {
    double scale = Arrays.stream(expected).map(Math::abs).max().orElse(0) + 1e-12;
    return IntStream.range(0, expected.length)
            .mapToDouble(i -> Math.abs(actual[i] - expected[i]))
            .max()
            .orElse(0)
        / scale;
  }

  /**
   * A file of real data, if the folder of it is there. Otherwise the test is skipped, and says so.
   */
  public static Path realData(String name) {
    Path file = Path.of(System.getProperty("polgrad.data", "../shared/data"), name);
    if (!Files.exists(file)) {
      String reason = "Skipped a test on real data: -Dpolgrad.data names no folder with " + name;
      System.err.println(reason);
      Assumptions.abort(reason);
    }
    return file;
  }

  /** Made-up daily values under every header that a shipped config reads. */
  public static Path madeUpData(Path folder) {
    String header =
        "Deutschland/Luxemburg,inflow,work,gap,calamari,fish,shrimp,chicken,koefte,lamb,steak,is_holiday,is_closed,rain,sunshine,temperature";
    Random random = new Random(1);
    return write(
        folder.resolve("made-up.csv"),
        IntStream.range(0, 3000)
            .mapToObj(
                row ->
                    random
                        .doubles(16, 0.5, 1.5)
                        .mapToObj(noise -> Text.number(noise * (20 + 10 * Math.sin(row / 3.82)), 4))
                        .collect(Collectors.joining(",")))
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  public static Path write(Path file, String text) {
    try {
      return Files.writeString(file, text);
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  private static List<ConfigLoader.Setting> settings(String... settings) {
    // The improvement test and the sensitivities have tests of their own, which turn them on again.
    Stream<String> off =
        Stream.of("improvement", "sensitivity")
            .filter(key -> Stream.of(settings).noneMatch(setting -> setting.contains(key)))
            .map(key -> "evaluation." + key + "=false");
    return Stream.concat(Stream.of(settings), off).map(ConfigLoader.Setting::parse).toList();
  }
}
