package org.polgrad.learn.optimizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.config.Config;
import org.polgrad.testing.Fixtures;

class OptimizerTest {
  private static final String BOWL =
      """
      problem:
        decisions: {x: {size: 2}}
        cost: 3 * (x[0] - 4)^2 + 1e-7 * x[1]^2
        horizon: 1
      policy: {parameters: {p: [1, -2]}, decisions: {x: p}}
      training: {rate: 0.1, stepsize: constant, updates: 5, batch: 1, precision: float64}
      evaluation: {paths: 2}
      """;

  /** The expected values are from PyTorch 2.7.1. The second gradient is small enough to feel ε. */
  @ParameterizedTest
  @CsvSource({
    "adam, 1.4982205443429482, -1.515589400893949",
    "adagrad, 1.3166599072791096, -1.686816678925693",
    "sgd, 3.96928, -1.999999800000008"
  })
  void stepsMatchPyTorchOnBothEngines(String optimizer, double first, double second) {
    for (String engine : List.of("djl", "simd")) {
      assertThat(
              Fixtures.weights(
                  Fixtures.train(Fixtures.config(BOWL, "training.optimizer=" + optimizer), engine)
                      .file()
                      .policy()))
          .containsExactly(new double[] {first, second}, within(1e-12));
    }
  }

  /**
   * The gradient is −18, so DJL's own clipping, which cuts only the positive side, would miss it.
   */
  @Test
  void clippingLimitsTheNorm() {
    Config config =
        Fixtures.config(BOWL, "training.optimizer=sgd", "training.clip=2", "training.updates=1");
    assertThat(Fixtures.weights(Fixtures.train(config, "djl").file().policy())[0])
        .isCloseTo(1.2, within(1e-9));
  }

  @Test
  void aCosineRateFallsFromTheBaseRate() {
    Config config =
        Fixtures.config(
            BOWL, "training.optimizer=sgd", "training.stepsize=cosine", "training.updates=2");
    assertThat(Fixtures.weights(Fixtures.train(config, "simd").file().policy())[0])
        .isCloseTo(2.8 + 0.05 * 7.2, within(1e-9));
  }

  @Test
  void parametersStayInTheirBox() {
    Config config =
        Fixtures.config(
            BOWL, "training.optimizer=sgd", "policy.parameters.p={initial: [1, -2], max: 3}");
    assertThat(Fixtures.weights(Fixtures.train(config, "simd").file().policy())[0]).isEqualTo(3);
  }
}
