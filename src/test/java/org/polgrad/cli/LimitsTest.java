package org.polgrad.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.testing.Fixtures;

/** Oversized input is refused by name, in a small heap. */
class LimitsTest {
  private static final String PROBLEM = "problem:\n  decisions: {x: {}}\n  horizon: 3\n";
  @TempDir Path folder;

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
  }

  static Stream<Arguments> configs() {
    return Stream.of(
        Arguments.of("characters", "#" + "x".repeat(5_000_000)),
        Arguments.of(
            "nesting is deeper", PROBLEM + "  cost: " + "(".repeat(5000) + "x" + ")".repeat(5000)),
        Arguments.of("operators", PROBLEM + "  cost: x" + " + x".repeat(100_000)),
        Arguments.of("nested deeper", "problem: " + "[".repeat(5000)),
        Arguments.of(
            "aliases spelled out",
            "a0: &a0 [1, 1]\n"
                + lines(30, i -> "a" + (i + 1) + ": &a" + (i + 1) + " [*a" + i + ", *a" + i + "]")),
        Arguments.of("extends itself", "extends: c.yaml"),
        Arguments.of("from 0 to 1000000", PROBLEM + "  cost: sum(ones(1e8))"),
        Arguments.of(
            "constant numbers",
            PROBLEM
                + "  cost: x\n  constants:\n"
                + lines(500, i -> "    c" + i + ": ones(1e6) * " + i)),
        Arguments.of(
            "values in each period",
            PROBLEM
                + "  cost: x\n  let:\n    v0: x * arange(4e5)\n"
                + lines(500, i -> "    v" + (i + 1) + ": sin(v" + i + ")")),
        Arguments.of(
            "operations",
            PROBLEM
                + "  cost: x\n  let:\n"
                + lines(300, i -> "    v" + i + ": x" + " * x".repeat(900))),
        Arguments.of(
            "memory", PROBLEM + "  cost: x\n  state: {s: {size: 300000}}\npolicy: {features: [t]}"),
        Arguments.of(
            "'training.batch' or 'training.window'",
            PROBLEM + "  cost: x^2\ntraining: {batch: 100000000}"),
        Arguments.of(
            "'training.batch' or 'training.window'",
            PROBLEM.replace("3", "infinite")
                + "  cost: x^2\n  state: {s: 0}\n  next: {s: x}\ntraining: {window: 10000000}"),
        Arguments.of(
            "'evaluation.paths'", PROBLEM + "  cost: x^2\nevaluation: {paths: 100000000}"));
  }

  private static void assertRefused(String message, Object... command) throws Exception {
    Cli result =
        Cli.finish(
            Cli.process(
                List.of(
                    "-Xmx512m", "-XX:TieredStopAtLevel=1", "--add-modules", "jdk.incubator.vector"),
                command));
    new Cli(result.exit(), "", result.out()).assertRefused(message);
    assertThat(result.out()).doesNotContain("update ");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("configs")
  void aConfig(String message, String yaml) throws Exception {
    assertRefused(
        message,
        "train",
        Fixtures.write(folder.resolve("c.yaml"), yaml),
        "--out",
        folder.resolve("run"));
  }

  @Test
  void aCheckpointThatClaimsTooMuch() throws Exception {
    byte[] header =
        "{\"__metadata__\":{\"format\":\"polgrad-policy\",\"version\":\"1\"},\"w\":{\"dtype\":\"F64\",\"shape\":[2000000000],\"data_offsets\":[0,16000000000]}}"
            .getBytes(UTF_8);
    Path file =
        Files.write(
            folder.resolve("p"),
            ByteBuffer.allocate(8 + header.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(header.length)
                .put(header)
                .array());
    assertRefused("shorter than its header claims", "evaluate", file);
  }

  @Test
  void aBatchTooLargeForLibtorch() {
    Cli.run(
            "train",
            "configs/lost-sales.yaml",
            "--engine",
            "djl",
            "--out",
            folder,
            "--set",
            "training={batch: 1000000, window: 100000}")
        .assertRefused("training.batch");
  }
}
