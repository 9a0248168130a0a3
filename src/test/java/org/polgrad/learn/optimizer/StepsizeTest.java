package org.polgrad.learn.optimizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.param;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.config.Config;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.loop.Event;
import org.polgrad.testing.Fixtures;

class StepsizeTest {
  /** Steps of size 1 along the given gradients show the rule's own sizes. */
  private static double[] shares(Stepsize.Rule rule, String name, double... gradients) {
    try (Engine engine = Fixtures.engine(name, Precision.FLOAT64);
        Workspace workspace = engine.open(List.of(param("w", 1)))) {
      UpdateRule update =
          new UpdateRule(
              Optimizer.SGD,
              Stepsize.of(rule),
              new double[] {1},
              1,
              new double[] {Double.NEGATIVE_INFINITY},
              new double[] {Double.POSITIVE_INFINITY});
      Workspace.Stepper stepper = workspace.lower(update.graph());
      return IntStream.range(0, gradients.length)
          .mapToDouble(
              n -> {
                workspace.setWeights(new double[1]);
                workspace.setGradient(new double[] {gradients[n]});
                stepper.step(update.knobs(Stepsize.of(rule).factor(n, gradients.length), 1));
                return -workspace.weights()[0] / gradients[n];
              })
          .toArray();
    }
  }

  /** Powell's table, with his demands in his order. */
  @ParameterizedTest
  @CsvSource({"3, 12.83333, simd", "10, 13.75278, djl", "20, 16.50666, simd", "20, 16.50666, djl"})
  void theNewsvendorTableComesOutOfTheOrdinaryLoop(int updates, double expected, String engine) {
    Config config =
        Fixtures.config(
            """
            problem:
              constants: {demands: [13.09, 15.21, 17.83, 12.68, 11.23, 15.47, 15.33, 13.27, 18.72, 12.86, 14.60, 15.66, 18.95, 13.02, 19.44, 11.98, 15.29, 18.20, 16.14, 18.38, 12.80]}
              decisions: {order: {}}
              reward: 10 * min(order, demands[mod(t, 21)]) - 3 * order
              horizon: infinite
            policy: {parameters: {x: 0}, decisions: {order: x}}
            training: {online: true, window: 1, optimizer: sgd, rate: 1, stepsize: harmonic, precision: float64}
            """,
            "training.updates=" + updates);
    assertThat(Fixtures.weights(Fixtures.train(config, engine).file().policy())[0])
        .isCloseTo(expected, within(5e-6));
  }

  @Test
  void theRulesKnownInAdvanceFollowTheirRecursions() {
    double[] mcclain = DoubleStream.iterate(1, a -> a / (1 + a - 0.1)).limit(4).toArray();
    assertThat(shares(Stepsize.Rule.MCCLAIN, "simd", 1, 1, 1, 1))
        .containsExactly(mcclain, within(1e-12));
    assertThat(shares(Stepsize.Rule.POLYNOMIAL, "simd", 1, 1, 1))
        .containsExactly(new double[] {1, 0.615572, 0.463463}, within(1e-6));
    assertThat(new Stepsize(Stepsize.Rule.HARMONIC, 10.0, 1, 0).factor(30, 100)).isEqualTo(0.25);
  }

  @ParameterizedTest
  @ValueSource(strings = {"simd", "djl"})
  void kestenFallsOnlyWhenTheGradientTurns(String engine) {
    assertThat(shares(Stepsize.Rule.KESTEN, engine, 1, 2, 3, -1, -2, 5))
        .containsExactly(new double[] {1, 0.5, 0.5, 1.0 / 3, 1.0 / 3, 0.25}, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(strings = {"simd", "djl"})
  void theKalmanRuleIsOneWithNoNoiseAndNeverBelowOneOverN(String engine) {
    assertThat(
            shares(
                Stepsize.Rule.BAKF, engine, DoubleStream.generate(() -> 2.5).limit(50).toArray()))
        .containsOnly(new double[] {1}, within(1e-12));
    double[] noisy =
        shares(Stepsize.Rule.BAKF, engine, new Random(1).doubles(300, -1, 1).toArray());
    for (int n = 1; n <= noisy.length; n++) {
      assertThat(noisy[n - 1]).isBetween(1.0 / n - 1e-12, 1 + 1e-12);
    }
    assertThat(Arrays.stream(noisy).skip(100).average().orElseThrow()).isLessThan(0.15);
  }

  /** After gradients 1 and −1: η = 1 / 1.9, β = 1 − 2η, δ = 1, σ² = (1 − β²) / 2. */
  @Test
  void theKalmanRulesSecondStepByHand() {
    assertThat(shares(Stepsize.Rule.BAKF, "simd", 1, -1)[1])
        .isCloseTo(1 - (1 - Math.pow(1 - 2 / 1.9, 2)) / 2, within(1e-12));
  }

  /** On fixed paths the gradient at the same weights never changes. */
  @Test
  void aFixedSampleRepeatsItsPaths() {
    List<Double> costs = new ArrayList<>();
    Fixtures.fit(
        Fixtures.shipped(
            "lost-sales",
            "baselines=null",
            "policy={parameters: {x: 4}, decisions: {order: x}}",
            "training={sample: 64, batch: 32, rate: 1e-30, updates: 4}"),
        event -> {
          if (event instanceof Event.Validated validated) {
            costs.add(validated.row().training());
          }
        });
    assertThat(costs.subList(2, 4)).isEqualTo(costs.subList(0, 2)).doesNotHaveDuplicates();
  }
}
