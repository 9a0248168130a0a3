package org.polgrad.learn.algorithm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.simulate.Window;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.RandomProblems;
import org.polgrad.testing.Trial;

class ForwardTest {
  static IntStream seeds() {
    return IntStream.range(0, 24);
  }

  private static double[] gradient(
      PolicyModel model, double[] weights, String name, int tail, boolean forward) {
    try (Engine engine = Fixtures.engine(name, Precision.FLOAT64);
        Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(weights);
      int periods =
          model.problem().horizon().isFinite()
              ? model.problem().horizon().periods()
              : Trial.PERIODS;
      Trainables trainables = new Trainables(model, forward ? new Forward() : new Pathwise(), null);
      EstimatorContext context =
          new EstimatorContext(
              trainables,
              Trial.unscaled(model, new Window(periods, periods - tail, false, Scale.unit(4))),
              5,
              workspace,
              Precision.FLOAT64);
      trainables.algorithm().estimator(context).estimate(7, 0, 0.3);
      return workspace.gradient();
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void itEqualsBackpropagation(int seed) {
    String policy =
        seed % 3 == 0
            ? "policy={parameters: {p: [1, 2, 3], q: 1}, decisions: {x: 'q * a + p[mod(t, 3)]', y:"
                + " 'sqrt(max(p * v, 0))'}}"
            : "policy.hidden=[2]";
    PolicyModel model = Fixtures.model(Fixtures.config(RandomProblems.yaml(seed, false), policy));
    double[] weights = Trial.randomWeights(model, seed);
    double[] expected = gradient(model, weights, "djl", seed % 2 * 3, false);
    assertThat(Arrays.stream(expected).map(Math::abs).sum()).isPositive();
    assertThat(
            Fixtures.relativeError(
                gradient(model, weights, seed % 4 == 0 ? "djl" : "simd", seed % 2 * 3, true),
                expected))
        .isLessThan(1e-9);
  }

  /** Backpropagation's tape for this window would take over 10 GB. */
  @Test
  void itsMemoryDoesNotGrowWithTheWindow() {
    String[] settings = {
      "policy={parameters: {level: 20}, decisions: {order: level - stock - sum(pipeline)}}",
      "baselines=null",
      Fixtures.QUICK_TEST,
      "problem.constants.lead=30"
    };
    PolicyModel model = Fixtures.model(Fixtures.shipped("lost-sales", settings));
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32);
        Workspace workspace = engine.open(model.parameterNodes())) {
      EstimatorContext context =
          new EstimatorContext(
              new Trainables(model, new Pathwise(), null),
              Trial.unscaled(model, new Window(50_000_000, 50_000_000, false, Scale.unit(30))),
              1,
              workspace,
              Precision.FLOAT32);
      assertThatThrownBy(() -> new Pathwise().estimator(context).memory())
          .hasMessageContaining("training.window");
      assertThat(new Forward().estimator(context).memory().get(0)).hasSizeLessThan(100);
    }
  }
}
