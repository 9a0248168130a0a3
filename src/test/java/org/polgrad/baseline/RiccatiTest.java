package org.polgrad.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.config.Config;
import org.polgrad.core.support.BadInputException;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.solve.quadratic.Riccati;
import org.polgrad.testing.Fixtures;

class RiccatiTest {
  private static final String SCALAR =
      """
      problem:
        state: {x: 2}
        decisions: {u: {}}
        exogenous: {w: poisson(3)}
        cost: (x - 1)^2 + u^2
        next: {x: x + u + w}
        terminal: x^2
        horizon: 1
      baselines: {optimal: {type: riccati}}
      """;

  private static double optimum(Config config) {
    return Fixtures.solve(config).baselines().get(0).objective();
  }

  /** The expected values are from SciPy's solve_discrete_are. */
  @ParameterizedTest
  @CsvSource({
    "lqr-unstable, 1, 3.509801802047904",
    "lqr-unstable, 0.9, 30.305736909931515",
    "lqr-20, 1, 7.3331886905248105"
  })
  void matchesSciPy(String name, double discount, double expected) {
    assertThat(optimum(Fixtures.shipped(name, "problem.discount=" + discount)))
        .isCloseTo(expected, within(1e-8));
  }

  /** 1 + min of u² + (5 + u)² + 3, which is at u = −2.5. */
  @Test
  void handlesOffsetsAndNoiseWithAMean() {
    assertThat(optimum(Fixtures.config(SCALAR))).isCloseTo(16.5, within(1e-9));
  }

  @Test
  void itsPolicyEarnsItsValueWhenTheProblemVariesInTime() {
    Config config =
        Fixtures.config(
            SCALAR,
            "problem.horizon=8",
            "problem.discount=0.9",
            "problem.cost=(x - sin(t))^2 + (1 + t) * u^2 + w * (u + w)",
            "problem.state.x=uniform(0, 4)");
    Problem problem = ProblemCompiler.compile(config.problem());
    Riccati.Solution riccati = Riccati.solve(problem, problem.place());
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT64)) {
      CostSample sample =
          Evaluator.evaluate(
                  problem,
                  riccati.decisions(),
                  EvaluationPaths.drawn(problem, 100_000, 8, 0, 1),
                  engine,
                  "riccati")
              .sample();
      assertThat(sample.estimate()).isCloseTo(riccati.cost(), within(4 * sample.standardError()));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          problem.cost=abs(x) + u^2        | 'abs(x) + u^2' (--set: problem.cost) has 'abs'
          problem.next.x=x * u             | a state is not linear
          problem.cost=x^4 + u^2           | the cost is not quadratic
          problem.decisions.u.min=0        | have bounds
          problem.cost=-3 * u^2            | not strictly convex
          problem.stop=x > 9               | can stop
          """)
  void saysWhyAProblemIsNotLinearQuadratic(String setting, String reason) {
    assertThatThrownBy(() -> optimum(Fixtures.config(SCALAR, setting)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("not linear-quadratic")
        .hasMessageContaining(reason);
  }

  @Test
  void refusesASystemThatCannotBeStabilised() {
    assertThatThrownBy(
            () -> optimum(Fixtures.shipped("lqr-unstable", "problem.constants.B=[[0], [0]]")))
        .hasMessageContaining("cannot keep the cost finite");
  }
}
