package org.polgrad.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.polgrad.Policy;
import org.polgrad.cli.Cli;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.checkpoint.StateFile;

/**
 * Ends real training processes at random moments. The files must load each time, and every run must
 * resume to the bits of an unbroken one.
 */
public final class Kills {
  private Kills() {}

  public static void main(String[] args) throws Exception {
    run(Files.createTempDirectory("polgrad-kills"), 50, 2000);
    System.out.println("50 kills and a Ctrl-C: every file loaded, and every resumed run matched");
  }

  /** The last process gets the signal that asks politely. */
  public static void run(Path folder, int kills, int updates) throws Exception {
    Function<String, Object[]> command =
        name ->
            new Object[] {
              "train",
              "configs/lost-sales.yaml",
              "--out",
              folder.resolve(name),
              "--resume",
              "--set",
              "baselines=null",
              "--set",
              "evaluation.paths=8",
              "--set",
              "training.updates=" + updates
            };
    Function<String, ProcessBuilder> process =
        name -> Cli.process(List.of("--add-modules", "jdk.incubator.vector"), command.apply(name));
    long began = System.nanoTime();
    assertThat(Cli.finish(process.apply("whole")).exit()).isZero();
    long millis = (System.nanoTime() - began) / 1_000_000;
    Random random = new Random(1);
    for (int kill = 0; kill <= kills; kill++) {
      Path run = folder.resolve("run" + kill);
      Path log = folder.resolve("log");
      Process victim =
          process
              .apply("run" + kill)
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      if (kill < kills) {
        victim.waitFor((long) (millis * (0.15 + 0.8 * random.nextDouble())), TimeUnit.MILLISECONDS);
        victim.destroyForcibly().waitFor();
      } else {
        while (victim.isAlive() && !Files.exists(run.resolve("state.safetensors"))) {
          Thread.sleep(2);
        }
        victim.destroy();
        victim.waitFor();
        assertThat(log).content().contains("Stopped after update " + update(run) + ".", "--resume");
      }
      if (Files.exists(run.resolve("policy.safetensors"))) {
        assertThat(Policy.load(run).outputs()).containsExactly("order");
      }
      assertThat(Cli.run(command.apply("run" + kill)).exit()).isZero();
      for (String name : List.of("policy.safetensors", "state.safetensors", "metrics.csv")) {
        assertThat(run.resolve(name)).hasSameBinaryContentAs(folder.resolve("whole").resolve(name));
      }
    }
  }

  private static int update(Path run) throws IOException {
    return new TrainingState(
            StateFile.decode(Files.readAllBytes(run.resolve("state.safetensors")), "state")
                .arrays())
        .update();
  }
}
