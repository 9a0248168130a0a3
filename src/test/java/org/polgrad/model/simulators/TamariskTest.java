package org.polgrad.model.simulators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.spi.Simulator;

class TamariskTest {
  /** Rows of the dispersal weights, with the outlet as reach 0. */
  @ParameterizedTest
  @CsvSource({
    "0, 1 0.01 0.01 0.001 0.001 0.001 0.001",
    "1, 0.25 1 0.05 0.01 0.01 0.005 0.005",
    "3, 0.125 0.25 0.025 1 0.05 0.0025 0.0025",
    "6, 0.125 0.025 0.25 0.0025 0.0025 0.05 1"
  })
  void seedsDisperseAsInTheAuthorsModel(int from, String row) {
    assertThat(IntStream.range(0, 7).mapToDouble(to -> Tamarisk.weight(from, to)).toArray())
        .containsExactly(
            Stream.of(row.split(" ")).mapToDouble(Double::parseDouble).toArray(), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"300, 0.25", "70, 0.85", "3, 1", "5, 0"})
  void binomialDrawsHaveTheirMoments(int trials, double chance) {
    RandomGenerator random = new SplittableRandom(1);
    CostSample sample =
        CostSample.independent(
            DoubleStream.generate(() -> Tamarisk.binomial(trials, chance, random))
                .limit(20_000)
                .toArray());
    assertThat(sample.estimate())
        .isCloseTo(trials * chance, within(4 * sample.standardError() + 1e-9));
    assertThat(20_000 * Math.pow(sample.standardError(), 2))
        .isCloseTo(trials * chance * (1 - chance), withinPercentage(5));
  }

  /**
   * A lone slot with no outside seeds: eradicating and restoring leaves a native with chance e × r.
   */
  @Test
  void aTreatmentCostsAndWorksAsStated() {
    Simulator lone =
        new Tamarisk()
            .configure(
                Map.of(
                    "reaches",
                    new double[] {1},
                    "slots",
                    new double[] {1},
                    "eradication",
                    new double[] {0.85},
                    "restoration",
                    new double[] {0.65},
                    "outside_seeds",
                    new double[1],
                    "outside_chance",
                    new double[1]));
    RandomGenerator random = new SplittableRandom(1);
    double natives = 0;
    for (int i = 0; i < 20_000; i++) {
      double[] state = {1, 0};
      assertThat(lone.step(state, new double[] {3}, 0, random)).isCloseTo(2.1, within(1e-12));
      natives += state[1];
    }
    assertThat(natives / 20_000).isCloseTo(0.85 * 0.65, within(0.015));
  }
}
