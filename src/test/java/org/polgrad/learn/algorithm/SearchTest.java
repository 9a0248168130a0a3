package org.polgrad.learn.algorithm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.simulate.Window;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Trial;

class SearchTest {
  /** A bowl with its bottom at (4, −1), under noise that common random numbers cancel. */
  private static final String BOWL =
      """
      problem:
        decisions: {x: {size: 2}}
        exogenous: {w: "normal(0, 1)"}
        cost: 3 * (x[0] - 4)^2 + (x[1] + 1)^2 + (x[0] - 4) * (x[1] + 1) + w
        horizon: 1
      policy: {parameters: {p: {initial: [1, 2], min: -10, max: 10}}, decisions: {x: p}}
      evaluation: {paths: 2}
      """;

  private static double[] tuned(Config config) {
    return Fixtures.weights(Fixtures.train(config, "simd").file().policy());
  }

  /** The gradient at the start is (−15, 3). Over many seeds every scheme has that mean. */
  @ParameterizedTest
  @CsvSource({
    "finite-difference, central, 1e-6",
    "finite-difference, one-sided, 0.01",
    "finite-difference, coordinate, 0.8",
    "spsa, two-sided, 0.8",
    "spsa, one-sided, 0.8",
    "spsa, one-measurement, 1.5"
  })
  void theMeanEstimateIsTheGradient(String method, String scheme, double tolerance) {
    Config config =
        Fixtures.config(
            BOWL,
            "training={estimator: "
                + method
                + ", scheme: "
                + scheme
                + ", perturbation: "
                + (scheme.equals("one-measurement") ? 0.3 : 0.01)
                + "}");
    PolicyModel model = Fixtures.model(config);
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT64);
        Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(new double[] {1, 2});
      Algorithm algorithm = config.training().estimator().choose(model, List.of()).algorithm();
      Estimator estimator =
          algorithm.estimator(
              new EstimatorContext(
                  new Trainables(model, algorithm, null),
                  Trial.unscaled(model, new Window(1, 1, false, Scale.unit(0))),
                  8,
                  workspace,
                  Precision.FLOAT64));
      double[] mean = new double[2];
      for (int update = 0; update < 4000; update++) {
        estimator.estimate(Use.TRAINING.key(1, update), update, 0);
        Arrays.setAll(mean, i -> mean[i] + workspace.gradient()[i] / 4000);
      }
      assertThat(mean).containsExactly(new double[] {-15, 3}, within(tolerance));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "spsa, 0.02",
    "finite-difference, 0.02",
    "knowledge-gradient, 0.05",
    "cross-entropy, 0.05",
    "monte-carlo, 1.01"
  })
  void everyMethodFindsTheBottom(String method, double tolerance) {
    assertThat(tuned(Fixtures.config(BOWL, "training.estimator=" + method)))
        .containsExactly(new double[] {4, -1}, within(tolerance));
  }

  /** The logarithm is not finite beyond the bound, so no measurement may go there. */
  @Test
  void perturbationsStayInTheBox() {
    assertThat(
            tuned(
                Fixtures.config(
                    BOWL,
                    "training={estimator: spsa, updates: 300}",
                    "problem.cost=sum(log(x))",
                    "policy.parameters.p={initial: [1, 2], min: 0.5}")))
        .containsExactly(0.5, 0.5);
  }

  @ParameterizedTest
  @CsvSource({"fibonacci, 128", "fibonacci, 4", "knowledge-gradient, 128"})
  void aNoisySearchFindsTheNewsvendorsQuantile(String method, int batch) {
    Config config =
        Fixtures.shipped(
            "newsvendor",
            "policy={parameters: {x: {initial: 0, min: 0, max: 50}}, decisions: {order: x}}",
            "training={estimator: " + method + ", batch: " + batch + "}",
            Fixtures.QUICK_TEST);
    assertThat(tuned(config)[0]).isCloseTo(17, within(batch < 10 ? 1.0 : 0.3));
  }

  @Test
  void theKnowledgeGradientMatchesNumericalIntegration() {
    Random random = new Random(1);
    double[] a = random.doubles(12).toArray();
    double[] b = random.doubles(12, -1, 1).toArray();
    double integral =
        IntStream.range(-8000, 8000)
                .mapToDouble(i -> i / 1000.0)
                .map(
                    z ->
                        IntStream.range(0, 12).mapToDouble(i -> a[i] + b[i] * z).max().orElseThrow()
                            * Math.exp(-z * z / 2))
                .sum()
            / 1000
            / Math.sqrt(2 * Math.PI);
    assertThat(KnowledgeGradient.expectedRise(a, b))
        .isCloseTo(integral - Arrays.stream(a).max().orElseThrow(), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({"25, 90", "0, 1", "-30, 300"})
  void autoTunesAReorderRuleFromAPoorStart(int low, int high) {
    assertThat(
            Fixtures.train(
                    Fixtures.shipped(
                        "reorder-rule",
                        "policy.parameters={s: " + low + ", S: " + high + "}",
                        Fixtures.QUICK_TEST))
                .baselines()
                .get(0)
                .gap()
                .percent())
        .isBetween(-1e-6, 1.0);
  }

  @Test
  void aThresholdBaselineIsTuned() {
    Result result =
        Fixtures.solve(
            Fixtures.shipped(
                "fixed-cost",
                "baselines.optimal=null",
                "baselines.s-S.tune=true",
                "baselines.s-S.parameters={s: 20, S: 70}",
                Fixtures.QUICK_TEST));
    assertThat(result.baselines().get(0).objective()).isCloseTo(35.0216, withinPercentage(1));
  }

  @Test
  void thresholdsOnRecordedPricesComeWithinAPercentOfAFineGrid() {
    Config config =
        Fixtures.shipped(
            "battery-thresholds",
            "problem.data.file=" + Fixtures.realData("smard-2024.csv"),
            "baselines=null");
    double[] prices =
        Arrays.copyOf(ProblemCompiler.compile(config.problem()).data().column("price"), 5270);
    double best =
        IntStream.range(0, 100 * 100)
            .mapToDouble(i -> earned(prices, 45 + i / 100 * 0.5, 60 + i % 100 * 0.5))
            .max()
            .orElseThrow();
    double[] found = tuned(config);
    assertThat(earned(prices, found[0], found[1])).isGreaterThan(0.99 * best);
  }

  private static double earned(double[] prices, double buy, double sell) {
    double total = 0;
    int level = 0;
    for (double price : prices) {
      int flow = price < buy ? (level < 4 ? 1 : 0) : price > sell && level > 0 ? -1 : 0;
      total -= flow * price * (flow < 0 ? 0.9 : 1);
      level += flow;
    }
    return total;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "training.estimator=fibonacci | at most 1 weight",
        "training={estimator: spsa, perturbation: [1, 2, 3]} | 3 sizes",
        "training={estimator: spsa, scheme: coordinate} | 'coordinate' is unknown",
        "training.online=true | long-run average",
        "training={sample: 10, batch: 3} | whole number of batches",
        "training.estimator=imitate | 'imitate' is missing"
      })
  void whatCannotWorkIsRefused(String setting, String message) {
    assertThatThrownBy(() -> tuned(Fixtures.config(BOWL, setting))).hasMessageContaining(message);
  }
}
