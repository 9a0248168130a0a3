package org.polgrad.model.simulators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.spi.Simulator;
import org.polgrad.testing.Fixtures;

class RoundRobinTest {
  /**
   * Jobs of 2.5 and 1 arrive at 0 and 0.5; a turn is 0.1 + 1. The first is served in 0.1 to 1.1,
   * 2.3 to 3.3 and 3.4 to 3.9, and waits 1.4. The second is served in 1.2 to 2.2, and waits 0.7.
   * There are four switches.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void twoJobsByHand(int places) {
    Simulator server =
        new RoundRobin()
            .configure(
                Map.of(
                    "places",
                    new double[] {places},
                    "switching",
                    new double[] {0.1},
                    "switch_price",
                    new double[] {10},
                    "work",
                    new double[] {2.5, 1},
                    "gap",
                    new double[] {0.5, 100}));
    double[] state = new double[server.stateSize()];
    assertThat(
            server.step(state, new double[] {1}, 0, null)
                + server.step(state, new double[] {1}, 1, null))
        .isCloseTo(1.4 + 0.7 + 40, within(1e-9));
    assertThat(state).containsOnly(0);
  }

  /** Four jobs of one slice each arrive at once, and wait 0.1, 1.2, 2.3 and 3.4. */
  @Test
  void jobsThatFindNoPlaceStillWaitTheirTurn() {
    Simulator server =
        new RoundRobin()
            .configure(
                Map.of(
                    "places",
                    new double[] {1},
                    "switching",
                    new double[] {0.1},
                    "switch_price",
                    new double[1],
                    "work",
                    new double[] {0.99},
                    "gap",
                    new double[] {0, 0, 0, 100}));
    double[] state = new double[server.stateSize()];
    assertThat(
            IntStream.range(0, 4)
                .mapToDouble(job -> server.step(state, new double[] {1}, job, null))
                .sum())
        .isCloseTo(7, within(1e-9));
  }

  /** With tiny slices and free switches it is processor sharing, where a job waits ρ / (1 − ρ). */
  @Test
  void tinySlicesGiveProcessorSharing() {
    Simulator server =
        new RoundRobin()
            .configure(
                Map.of(
                    "places",
                    new double[] {50},
                    "switching",
                    new double[] {1e-9},
                    "switch_price",
                    new double[1],
                    "arrival_rate",
                    new double[] {0.4},
                    "mean_work",
                    new double[] {1}));
    double[] state = new double[server.stateSize()];
    Random random = new Random(1);
    assertThat(
            IntStream.range(0, 100_000)
                .mapToDouble(job -> server.step(state, new double[] {0.01}, job, random))
                .average()
                .orElseThrow())
        .isCloseTo(0.4 / 0.6, withinPercentage(5));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "training.scheme=two-sided",
        "training.scheme=one-measurement",
        "training.estimator=monte-carlo"
      })
  void anOnlineRunFindsTheSlice(String setting) {
    Result result = Fixtures.train(Fixtures.shipped("server", setting, "training.updates=300"));
    assertThat(result.policy().parameters().get(0).values()[0]).isBetween(0.38, 0.6);
    assertThat(result.policy().figures().get("cumulative"))
        .isCloseTo(result.policy().objective() * result.training().steps(), withinPercentage(1e-9));
  }

  /** A learner that never moves must cost exactly what the same fixed slice does. */
  @Test
  void baselinesMeetTheSameJobs(@TempDir Path folder) {
    for (Config config :
        List.of(
            Fixtures.shipped(
                "server",
                "policy.parameters.length={initial: 0.48, min: 0.48, max: 0.48}",
                "training.updates=5"),
            Fixtures.shipped(
                "server-jobs",
                "policy.parameters.length={initial: 0.48, min: 0.48, max: 0.48}",
                "training.window=100",
                "problem.data.file=" + Fixtures.madeUpData(folder)))) {
      assertThat(Fixtures.train(config).baselines().get(0).gap().percent())
          .isCloseTo(0, within(1e-9));
    }
  }
}
