package org.polgrad.learn.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Trial;

/** Short runs against known optima. scripts/benchmark holds the long ones. */
class LearningTest {
  private static final String PUSH =
      """
      problem:
        state: {s: "uniform(0, 1)"}
        decisions: {x: {min: 0, max: 10}}
        cost: (x - 3)^2
        horizon: 1
      evaluation: {paths: 64}
      """;

  private static double gap(Result result) {
    return result.baselines().get(0).gap().percent();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          newsvendor   | problem.constants.low=10
          newsvendor   | problem.constants.low=10000; problem.constants.high=20000
          newsvendor   | problem.constants.price=0.01; problem.constants.unit_cost=0.003; policy.feasibility=squash
          backlog      | problem.constants.mean_demand=5000; problem.constants.sd=1600
          backlog      | problem.constants.holding=0.001; problem.constants.penalty=0.009; training.optimizer=adagrad
          lqr          | problem.constants.sd=500; training.optimizer=sgd
          lqr          | problem.discount=0.9; problem.state.x.initial=[10, -5]; policy.type=linear
          lqr          | problem.horizon=60; training.window=20; problem.terminal=x @ x
          lqr-unstable | problem.horizon=12; problem.terminal=10 * x @ x; training.updates=2000; evaluation.paths=20000
          lqr-unstable | problem.constants.sd=0.0005
          """)
  void defaultsComeWithinOnePercentWhateverTheUnits(String name, String settings) {
    assertThat(
            gap(
                Fixtures.train(
                    Fixtures.shipped(
                        name,
                        ("training.updates=600; " + Fixtures.QUICK_TEST + "; " + settings)
                            .split("; ")))))
        .isBetween(-0.1, 1.0);
  }

  @Test
  void lostSalesBeatsTheTunedBaseStockByThePublishedMargin() {
    Result result =
        Fixtures.train(
            Fixtures.shipped("lost-sales", "training.updates=600", "evaluation.paths=2048"));
    assertThat(result.policy().objective()).isCloseTo(6.8359, withinPercentage(0.5));
    assertThat(result.baselines().get(result.baselines().size() - 1).objective())
        .isCloseTo(6.8359 * 1.064, withinPercentage(0.3));
  }

  /** The optimum, from a fine grid in NumPy, is 1168.15 at a price of 15.785. */
  @Test
  void pricingFindsTheBestPrice() {
    assertThat(
            Fixtures.train(Fixtures.shipped("pricing", "training.updates=300"))
                .policy()
                .objective())
        .isCloseTo(1168.15, withinPercentage(0.1));
  }

  @Test
  void djlLearnsToo() {
    assertThat(
            gap(
                Fixtures.train(
                        Fixtures.shipped("lqr", "training.updates=150", Fixtures.QUICK_TEST), "djl")
                    .result()))
        .isBetween(-0.1, 1.0);
  }

  @ParameterizedTest
  @CsvSource({"project, 0", "project, -6", "project, 25", "squash, -9"})
  void aPolicyOnOrBeyondABoundLeavesIt(String feasibility, double start) {
    Config config =
        Fixtures.config(
            PUSH,
            "policy={feasibility: "
                + feasibility
                + ", parameters: {p: "
                + start
                + "}, decisions: {x: p}}");
    assertThat(Fixtures.train(config).policy().objective()).isLessThan(1e-3);
  }

  @Test
  void withoutTheLeakItCouldNot() {
    PolicyModel model =
        Fixtures.model(Fixtures.config(PUSH, "policy={parameters: {p: -6}, decisions: {x: p}}"));
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT64)) {
      assertThat(Trial.run(model, new double[] {-6}, engine, 4, 0, 1).gradient()[0]).isZero();
      assertThat(Trial.run(model, new double[] {-6}, engine, 4, 0, 0).gradient()[0]).isNegative();
    }
  }

  /**
   * Investing pays 2 after three periods. A window that ended the world would invest less than 1.
   */
  @Test
  void aCutWindowDoesNotTeachThatTheWorldEnds() {
    Config config =
        Fixtures.config(
            """
            problem:
              state: {ripening: {size: 3}}
              decisions: {x: {}}
              cost: x^2 - 2 * ripening[0]
              next: {ripening: "concat(ripening[1:], x)"}
              horizon: infinite
            policy: {parameters: {p: 0.2}, decisions: {x: p}}
            training: {window: 8}
            evaluation: {paths: 2}
            """);
    assertThat(Fixtures.weights(Fixtures.train(config, "simd").file().policy())[0])
        .isCloseTo(1, within(0.01));
  }

  @ParameterizedTest
  @ValueSource(strings = {"djl", "simd"})
  void theSameSeedGivesTheSameFile(String engine) {
    IntFunction<byte[]> run =
        seed ->
            Fixtures.train(
                    Fixtures.shipped(
                        "lost-sales",
                        "training.updates=20",
                        "baselines=null",
                        "evaluation={paths: 8, periods: 10}",
                        "training.seed=" + seed),
                    engine)
                .file()
                .encode();
    byte[] first = run.apply(1);
    assertThat(run.apply(1)).isEqualTo(first);
    assertThat(run.apply(2)).isNotEqualTo(first);
  }

  @Test
  void rescalingKeepsThePolicy() {
    PolicyModel model = Fixtures.model(Fixtures.shipped("lqr"));
    Scaling from =
        new Scaling(
            new Scale(new double[] {1, -2}, new double[] {3, 0.5}),
            new Scale(new double[] {4}, new double[] {2}));
    Scaling to =
        new Scaling(
            new Scale(new double[] {0, 7}, new double[] {0.1, 9}),
            new Scale(new double[] {-1}, new double[] {30}));
    BiFunction<Scaling, double[], double[]> decide =
        (scaling, weights) -> {
          Map<Node, double[]> leaves = Parameter.split(model.body().parameters(), weights);
          leaves.put(model.problem().state(), new double[] {0.3, 1.7});
          return Interpreter.evaluate(model.body().proposal(scaling), leaves);
        };
    double[] weights = Trial.randomWeights(model, 1);
    assertThat(decide.apply(to, model.body().rescale(weights, from, to)))
        .containsExactly(decide.apply(from, weights), within(1e-9));
  }

  @Test
  void aNonFiniteCostIsNamedWithItsPeriod() {
    Config config =
        Fixtures.config(
            PUSH, "problem.horizon=6", "problem.let.risk=log(3.5 - t)", "problem.cost=x + risk");
    assertThatThrownBy(() -> Fixtures.train(config))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContaining("'log(3.5 - t)'")
        .hasMessageContaining("period 4");
  }

  /** The map 3.9 s (1 − s) is chaotic, so a gradient through 400 periods overflows. */
  @Test
  void chaosShortensTheWindow() {
    Config config =
        Fixtures.config(
            PUSH,
            "problem.horizon=400",
            "problem.next.s=clip(3.9 * s * (1 - s) + 1e-4 * x, 0.01, 0.99)",
            "problem.cost=(x - 3)^2 + 1e-6 * s",
            "policy={parameters: {p: 1}, decisions: {x: p}}");
    List<TrainingState> states = new ArrayList<>();
    assertThat(Fixtures.train(config, states).policy().objective()).isLessThan(4);
    assertThat(states.get(states.size() - 1).get("calibration.figures")[0])
        .as("the periods of the last window")
        .isLessThanOrEqualTo(100);
  }

  @Test
  void theBatteryEarnsOnRealPrices() {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "battery-prices",
                "problem.data.file=" + Fixtures.realData("smard-2024.csv"),
                "training.updates=400"));
    assertThat(result.test()).contains("7027 to 8783");
    assertThat(result.baselines().get(1).objective()).isCloseTo(6.007, within(1e-3));
    assertThat(result.policy().objective()).isGreaterThan(8);
  }
}
