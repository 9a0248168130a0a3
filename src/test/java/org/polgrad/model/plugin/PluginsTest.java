package org.polgrad.model.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.cli.Cli;
import org.polgrad.spi.DifferentiableSimulator;
import org.polgrad.spi.PolicyBlock;
import org.polgrad.spi.Simulator;
import org.polgrad.testing.Fixtures;

class PluginsTest {
  /** The optimal average cost of the walk. */
  private static final double GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

  @TempDir Path folder;
  private Path jar;
  private Path config;
  private ClassLoader loader;

  /** Only this jar lists the samples, so nothing finds them without --jar. */
  @BeforeEach
  void writeFiles() throws IOException {
    loader = Thread.currentThread().getContextClassLoader();
    jar = folder.resolve("mine.jar");
    Map<Class<?>, List<Class<?>>> services =
        Map.of(
            Simulator.class,
            List.of(UserCode.Walk.class, UserCode.Faulty.class),
            DifferentiableSimulator.class,
            List.of(UserCode.SmoothWalk.class),
            PolicyBlock.class,
            List.of(UserCode.Tiny.class));
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (Map.Entry<Class<?>, List<Class<?>>> service : services.entrySet()) {
        out.putNextEntry(new JarEntry("META-INF/services/" + service.getKey().getName()));
        out.write(
            service.getValue().stream()
                .map(Class::getName)
                .collect(Collectors.joining("\n"))
                .getBytes(UTF_8));
      }
    }
    config =
        Fixtures.write(
            folder.resolve("c.yaml"),
            """
            problem: {simulator: walk, constants: {fault: 0}, state: {x: 0}, decisions: {u: {}}, horizon: infinite}
            training: {updates: 150}
            evaluation: {paths: 256, periods: 500, improvement: false}
            """);
  }

  @AfterEach
  void restoreLoader() {
    Thread.currentThread().setContextClassLoader(loader);
  }

  private Cli run(String command, String... settings) {
    List<Object> args = new ArrayList<>(List.of(command, config, "--jar", jar, "--json"));
    if (command.equals("train")) {
      args.addAll(List.of("--out", folder.resolve("run")));
    }
    Stream.of(settings).forEach(setting -> args.addAll(List.of("--set", setting)));
    return Cli.run(args.toArray());
  }

  @Test
  void aBlackBoxTrainsWithNoDerivative() {
    JsonObject result = run("train", "training.updates=400").json();
    assertThat(result.get("objective").getAsDouble()).isCloseTo(GOLDEN_RATIO, withinPercentage(3));
    assertThat(
            Cli.run("evaluate", folder.resolve("run"), "--engine", "djl", "--json")
                .json()
                .get("objective")
                .getAsDouble())
        .isCloseTo(result.get("objective").getAsDouble(), withinPercentage(0.01));
  }

  @Test
  void itsTwinAndACustomBlockTrainOnDjl() {
    String[] settings = {
      "problem.simulator=smooth-walk",
      "policy={type: block, block: tiny}",
      "training.updates=600",
      "training.window=16",
      "evaluation.sensitivity=false"
    };
    assertThat(run("check", settings).json().get("gradientError").getAsDouble()).isLessThan(1e-5);
    JsonObject result = run("train", settings).json();
    assertThat(result.get("objective").getAsDouble()).isCloseTo(GOLDEN_RATIO, withinPercentage(3));
    assertThat(Cli.run("evaluate", folder.resolve("run"), "--json").json().get("objective"))
        .isEqualTo(result.get("objective"));
    Cli.withInput("x\n1\n", "act", folder.resolve("run"), "--states", "-")
        .assertRefused("DJL block");
  }

  @Test
  void checkTestsASimulator() {
    Cli.run("check", config).assertRefused("no simulator is named 'walk'", "--jar");
    assertThat(run("check").json().getAsJsonArray("warnings")).isEmpty();
    run("check", "problem.state.y=0")
        .assertRefused("1 state and 1 decision elements", "declares 2 and 1");
    run("check", "problem.simulator=faulty").assertRefused("not deterministic");
    run("check", "problem.simulator=faulty", "problem.constants.fault=1")
        .assertRefused("the cost in period 2 -Infinity");
    assertThat(run("check", "problem.simulator=faulty", "problem.constants.fault=2").err())
        .contains("'faulty' failed", "UserCode.java");
  }
}
