package org.polgrad.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Use;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.testing.Fixtures;

class DrawsTest {
  private static final int PATHS = 20_000;

  private static double[] draw(String expression, Engine engine, int paths) {
    Problem problem =
        Fixtures.problem(
            "problem: {state: {s: 1}, decisions: {x: {}}, exogenous: {w: \""
                + expression
                + "\"}, cost: sum(w), horizon: 1}");
    try (engine) {
      return Evaluator.evaluate(
              problem,
              Controller.of(List.of(Nodes.ZERO)),
              EvaluationPaths.drawn(problem, paths, 1, 0, 5),
              engine,
              "a draw")
          .sample()
          .costs();
    }
  }

  /** The state s is 1, so a parameter with s in it takes the way of one that varies. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          normal(2, 3)                 | 2     | 9
          uniform(10, 20 * s)          | 15    | 8.33333
          exponential(4)               | 4     | 16
          lognormal(0, 0.5)            | 1.133148 | 0.364696
          gamma(0.5, 2)                | 1     | 2
          gamma(0.5 * s, 2)            | 1     | 2
          gamma(7 * s, 2)              | 14    | 28
          poisson(5)                   | 5     | 5
          poisson(5 * s)               | 5     | 5
          poisson(5000)                | 5000  | 5000
          poisson(400 * s)             | 400   | 400
          geometric(5)                 | 5     | 30
          geometric(5 * s)             | 5     | 30
          bernoulli(0.3)               | 0.3   | 0.21
          bernoulli(0.3 * s)           | 0.3   | 0.21
          binomial(20, 0.8)            | 16    | 3.2
          binomial(20 * s, 0.8)        | 16    | 3.2
          binomial(2000 * s, 0.3)      | 600   | 420
          integers(1, 6)               | 3.5   | 2.916667
          integers(s, 6)               | 3.5   | 2.916667
          categorical([1, 0, 3 * s])   | 1.5   | 0.75
          negative_binomial(2.5, 0.4)  | 3.75  | 9.375
          negative_binomial(2.5 * s, 0.4) | 3.75 | 9.375
          negative_binomial(3, 1)      | 0     | 0
          beta(2, 6)                   | 0.25  | 0.0208333
          beta(0.5 * s, 1.5)           | 0.25  | 0.0625
          student(10)                  | 0     | 1.25
          student(10 * s)              | 0     | 1.25
          choice([1, 2, 2, 7 * s])     | 3     | 5.5
          choice([[1, 2], [3, 4]])     | 5     | 4
          normal(zeros(4), 1)          | 0     | 4
          mvnormal([1, 2], [[2, 1], [1, 3]]) | 3 | 7
          mvnormal([0, 0], [[1, 1], [1, 1]]) | 0 | 4
          """)
  void drawsHaveTheirMomentsOnBothEngines(String expression, double mean, double variance) {
    double[] fused = draw(expression, Fixtures.engine("simd", Precision.FLOAT64), PATHS);
    CostSample sample = CostSample.independent(fused);
    assertThat(sample.estimate()).isCloseTo(mean, within(4 * Math.sqrt(variance / PATHS)));
    assertThat(Math.pow(sample.standardError(), 2) * PATHS)
        .isCloseTo(variance, withinPercentage(10));
    assertThat(draw(expression, Fixtures.engine("djl", Precision.FLOAT64), 500))
        .containsExactly(Arrays.copyOf(fused, 500), within(1e-9));
  }

  @Test
  void countQuantilesMatchAnotherImplementation() {
    for (double u = 0.0013; u < 1; u += 0.01) {
      for (double mean : new double[] {0.1, 7.5, 99}) {
        assertThat(Arithmetic.apply(Op.POISSON, mean, u, 0))
            .isEqualTo(new PoissonDistribution(mean).inverseCumulativeProbability(u));
      }
      for (double p : new double[] {0.02, 0.5, 0.93}) {
        assertThat(Arithmetic.apply(Op.BINOMIAL, 300, p, u))
            .isEqualTo(new BinomialDistribution(300, p).inverseCumulativeProbability(u));
      }
      assertThat(Arithmetic.apply(Op.POISSON, 101, u, 0))
          .isCloseTo(new PoissonDistribution(101).inverseCumulativeProbability(u), within(1.0));
    }
  }

  @Test
  void usesSeedsAndUpdatesHaveKeysOfTheirOwn() {
    List<Long> keys = new ArrayList<>();
    for (Use use : Use.values()) {
      int numbers = Set.of(Use.TRAINING, Use.BOOTSTRAP, Use.SWEEP).contains(use) ? 1000 : 1;
      for (int i = 0; i < 10_000; i++) {
        keys.add(use.key(i / numbers, i % numbers));
      }
    }
    assertThat(new HashSet<>(keys)).hasSize(10_000 * Use.values().length);
  }

  @Test
  void manyUnlikeDrawsAreTheSameOnBothEngines() {
    Problem problem =
        Fixtures.problem(
            "problem: {decisions: {x: {}}, exogenous: {d: poisson(1 + arange(40))}, cost: d @"
                + " arange(40), horizon: 3}");
    EvaluationPaths plan = EvaluationPaths.drawn(problem, 70, 3, 0, 1);
    List<double[]> costs = new ArrayList<>();
    for (String name : List.of("simd", "djl")) {
      try (Engine engine = Fixtures.engine(name, Precision.FLOAT32)) {
        costs.add(
            Evaluator.run(problem, Controller.of(List.of(Nodes.ZERO)), plan, engine)
                .sample()
                .costs());
      }
    }
    assertThat(costs.get(0)).containsExactly(costs.get(1));
  }
}
