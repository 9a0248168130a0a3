package org.polgrad.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.Text;

/**
 * The wall time of a sweep of 100 short trials, as a whole process, against their training time. A
 * Spark master may be given.
 */
public final class SweepOverhead {
  private static final int CORES = 2;

  private SweepOverhead() {}

  public static void main(String[] args) throws Exception {
    Cli.finish(new ProcessBuilder("scripts/polgrad", "--version"));
    System.out.println("| Trials | Wall, s | Training ÷ cores, s | Ratio |\n|--:|--:|--:|--:|");
    double few = run(2, args);
    System.out.println(
        Text.format(
            "Each further trial takes %.0f ms of a core beside its training.",
            1000 * CORES * (run(20, args) - few) / 90));
  }

  /** Returns the wall time that is not training. */
  private static double run(int seeds, String[] master) throws Exception {
    Path folder = Files.createTempDirectory("polgrad-sweep");
    List<String> command =
        new ArrayList<>(
            List.of(
                "scripts/polgrad",
                "sweep",
                "configs/lost-sales.yaml",
                "--out",
                folder.toString(),
                "--threads",
                "" + CORES,
                "--set",
                "baselines=null",
                "--set",
                "training.updates=200",
                "--set",
                "sweep={seeds: "
                    + IntStream.rangeClosed(1, seeds).boxed().toList()
                    + ", grid: {training.rate: [0.002, 0.005, 0.01, 0.02, 0.05]}}"));
    Stream.of(master).forEach(address -> command.addAll(List.of("--spark", address)));
    long began = System.nanoTime();
    Cli result = Cli.finish(new ProcessBuilder(command));
    double wall = (System.nanoTime() - began) / 1e9;
    assertThat(result.exit()).as(result.out()).isZero();
    double training =
        JsonParser.parseString(Files.readString(folder.resolve("sweep.json")))
                .getAsJsonObject()
                .getAsJsonArray("runs")
                .asList()
                .stream()
                .mapToDouble(
                    run ->
                        run.getAsJsonObject()
                            .getAsJsonObject("training")
                            .get("seconds")
                            .getAsDouble())
                .sum()
            / CORES;
    System.out.println(
        Text.format("| %d | %.1f | %.1f | %.2f |", 5 * seeds, wall, training, wall / training));
    return wall - training;
  }
}
