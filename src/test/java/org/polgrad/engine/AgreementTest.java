package org.polgrad.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.core.graph.Nodes;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.RandomProblems;
import org.polgrad.testing.Trial;

/** The engines against the interpreter, finite differences and each other. */
class AgreementTest {
  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void enginesComputeWhatTheInterpreterDoes(int seed) {
    PolicyModel model = Fixtures.model(Fixtures.config(RandomProblems.yaml(seed, false)));
    double[] weights = Trial.randomWeights(model, seed);
    ClosedLoop loop = new ClosedLoop(model.problem(), model.untrained(), true);
    Scan scan =
        new Scan(
            loop.carries(Nodes.ONE, Nodes.ZERO),
            concat(loop.cost(), loop.whileAlive(model.problem().state())),
            Nodes.ZERO,
            loop.running(),
            null);
    PathInterpreter reference =
        new PathInterpreter(
            scan, Parameter.split(model.body().parameters(), weights), Precision.FLOAT64);
    for (String name : List.of("djl", "simd")) {
      try (Engine engine = Fixtures.engine(name, Precision.FLOAT64);
          Workspace workspace = engine.open(model.parameterNodes())) {
        workspace.setWeights(weights);
        Batch batch = new Batch(scan, 3, Trial.PERIODS, seed);
        workspace.lower(scan).run(batch);
        for (int path = 0; path < batch.paths; path++) {
          int column = path;
          double[] sums =
              IntStream.range(0, scan.tally().size())
                  .mapToDouble(row -> batch.tallyRow(row)[column])
                  .toArray();
          assertThat(sums).as(name).containsExactly(reference.run(batch, path), within(1e-7));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void gradientsMatchFiniteDifferences(int seed) {
    PolicyModel model = Fixtures.model(Fixtures.config(RandomProblems.yaml(seed, true)));
    double[] weights = Trial.randomWeights(model, seed);
    try (Engine djl = Fixtures.engine("djl", Precision.FLOAT64);
        Engine plain = Fixtures.engine("simd", Precision.FLOAT64)) {
      double[] gradient = Trial.run(model, weights, djl).gradient();
      double[] direction = Trial.randomWeights(model, seed + 1000);
      DoubleUnaryOperator cost =
          step ->
              Trial.run(
                      model,
                      IntStream.range(0, weights.length)
                          .mapToDouble(i -> weights[i] + step * direction[i])
                          .toArray(),
                      plain)
                  .cost();
      double slope =
          IntStream.range(0, weights.length).mapToDouble(i -> gradient[i] * direction[i]).sum();
      assertThat(slope)
          .isCloseTo(
              (cost.applyAsDouble(1e-7) - cost.applyAsDouble(-1e-7)) / 2e-7,
              within(1e-5 * (1 + Math.abs(slope))));
    }
  }

  /** Half of the cases carry state over, freeze a tail and leak through bounds. */
  @Tag("vectors")
  @ParameterizedTest
  @MethodSource("seeds")
  void theFusedEngineAgreesWithDjl(int seed) {
    PolicyModel model = Fixtures.model(Fixtures.config(RandomProblems.yaml(seed, false)));
    double[] weights = Trial.randomWeights(model, seed);
    for (Precision precision : Precision.values()) {
      try (Engine djl = Fixtures.engine("djl", precision);
          Engine fused = Fixtures.engine("simd", precision)) {
        int paths = seed % 3 == 0 ? 70 : 9;
        Trial expected = Trial.run(model, weights, djl, paths, seed % 2 * 2, seed % 2 == 0 ? 1 : 0);
        Trial actual = Trial.run(model, weights, fused, paths, seed % 2 * 2, seed % 2 == 0 ? 1 : 0);
        double tolerance = precision == Precision.FLOAT64 ? 1e-8 : 2e-4;
        assertThat(actual.cost())
            .isCloseTo(expected.cost(), within(tolerance * (1 + Math.abs(expected.cost()))));
        assertThat(Fixtures.relativeError(actual.gradient(), expected.gradient()))
            .as(precision.name())
            .isLessThan(tolerance);
      }
    }
  }

  /** From about so many paths on, DJL transposes its narrow products. */
  @ParameterizedTest
  @CsvSource({"lqr-20, 1024", "warehouse, 300"})
  void theEnginesAgreeOnLargeBatches(String name, int paths) {
    PolicyModel model = Fixtures.model(Fixtures.shipped(name));
    double[] weights = Trial.randomWeights(model, 1);
    try (Engine djl = Fixtures.engine("djl", Precision.FLOAT64);
        Engine fused = Fixtures.engine("simd", Precision.FLOAT64)) {
      assertThat(
              Fixtures.relativeError(
                  Trial.run(model, weights, fused, paths, 0, 0).gradient(),
                  Trial.run(model, weights, djl, paths, 0, 0).gradient()))
          .isLessThan(1e-8);
    }
  }

  @Tag("vectors")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          max(x, 0)                              | 0  | 0.5
          min(x, 2 * x)                          | 0  | 1.5
          abs(x)                                 | 0  | 0
          clip(x, 0, 0)                          | 0  | 0.25
          max([x, 3 * x, 0, 0])                  | 0  | 1
          sqrt(max(x, 0)) + x                    | 0  | 1
          x^0.3 + x                              | 0  | 1
          if(x > 0, log(x), 2 * x)               | -1 | 2
          if(x > 0, x * sqrt(x) / x, 2 * x)      | -1 | 2
          if(x != 0, sin(1 / x), 2 * x)          | 0  | 2
          if(x < 50, exp(x * 100), 2 * x)        | 60 | 2
          if(x < 2, x * [1, 2][x], 2 * x)        | 5  | 2
          sum(if([1, 0], sqrt([x, -x]), x))      | 4  | 1.25
          """)
  void tiesKinksAndUntakenBranchesHaveOneGradient(String cost, double at, double slope) {
    PolicyModel model =
        Fixtures.model(
            Fixtures.config(
                "{problem: {decisions: {x: {}}, cost: \""
                    + cost
                    + "\", horizon: 1}, policy: {parameters: {p: 0}, decisions: {x: p}}}"));
    for (String name : List.of("djl", "simd")) {
      try (Engine engine = Fixtures.engine(name, Precision.FLOAT32)) {
        Trial trial = Trial.run(model, new double[] {at}, engine);
        assertThat(trial.cost()).isFinite();
        assertThat(trial.gradient()).as(name).containsExactly(new double[] {slope}, within(1e-6));
      }
    }
  }

  @Test
  void aParameterTableGetsItsGradientAtTheRowsRead() {
    PolicyModel model =
        Fixtures.model(
            Fixtures.config(
                "{problem: {decisions: {x: {}}, cost: (t + 1) * x, horizon: 3}, policy:"
                    + " {parameters: {p: [0, 0, 0]}, decisions: {x: \"p[mod(t, 2)]\"}}}"));
    for (String name : List.of("djl", "simd")) {
      try (Engine engine = Fixtures.engine(name, Precision.FLOAT64)) {
        assertThat(Trial.run(model, new double[3], engine).gradient())
            .containsExactly(new double[] {4, 2, 0}, within(1e-12));
      }
    }
  }
}
