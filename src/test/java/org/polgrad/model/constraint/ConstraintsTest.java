package org.polgrad.model.constraint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Trial;

class ConstraintsTest {
  private static final String SHARE =
      """
      problem:
        constants: {A: [[1, 1, 0, 0], [0, 0, 1, 2]]}
        state:
          wish: {size: 4, initial: "uniform(-ones(4), 6)"}
          cash: {initial: "integers(0, 9)"}
        decisions:
          x: {size: 4, min: 0}
        constraints: [sum(x) <= cash]
        cost: sum((x - wish)^2)
        horizon: 1
      policy: {decisions: {x: wish}}
      evaluation: {paths: 2000}
      """;

  private static double[] decide(FrozenPolicy policy, double[] wish, double cash) {
    PolicyInterpreter interpreter = new PolicyInterpreter(Fixtures.reloaded(policy));
    interpreter.read(concat(constant(wish), constant(cash)).values());
    assertThat(interpreter.decide()).isNull();
    double[] decision = new double[wish.length];
    interpreter.write(decision);
    return decision;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          problem.constraints=sum(x) <= cash                          | budget
          problem.constraints=wish @ x <= cash                        | budget
          problem.constraints=cash == sum(x) / 2                      | simplex
          problem.constraints=A @ x <= cash                           | budget budget
          problem.constraints=x[:2] + wish[2:] * x[2:] <= cash        | budget budget
          problem.constraints=A @ x == cash; problem.decisions.x.min=null | affine affine
          problem.constraints=[A @ x <= 9, sum(x) == cash]            | polyhedron
          problem.constraints=1 <= sum(x) <= 2 + cash                 | polyhedron
          problem.constraints=[A @ x <= 9, sum(x) <= cash]            | packing
          problem.constraints=[A @ x <= 9, sum(x) <= cash]; problem.decisions.x.min=-1e9 | polyhedron
          problem.constraints=["x[0] + 2 * x[1] <= 3", "cash == x[1] + 3 * x[2] + x[3] / 2"] | transport
          problem.constraints=["A[0] @ x <= 3", sum(x) == cash]; problem.decisions.x.max=9 | polyhedron
          problem.constraints=2 * x <= cash                           | ''
          """)
  void theCompilerRecognisesTheSetAndEveryEngineKeepsToIt(String settings, String kinds) {
    Config config = Fixtures.config(SHARE, settings.split("; "));
    assertThat(
            ProblemCompiler.compile(config.problem()).feasible().groups().stream()
                .map(group -> Text.word(group.kind()))
                .collect(Collectors.joining(" ")))
        .isEqualTo(kinds);
    Result fused = Fixtures.train(config);
    Result tensors = Fixtures.train(config, "djl").result();
    assertThat(Math.max(fused.worstViolation(), tensors.worstViolation())).isLessThan(1e-5);
    assertThat(tensors.policy().objective())
        .isCloseTo(fused.policy().objective(), withinPercentage(1e-3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sum(x) <= cash                     | 1.6 1.7 0.8 0.2 | 9   | 2 2 1 0
          sum(x) <= cash                     | 1.6 1.7 0.8 0.2 | 4.9 | 1 2 1 0
          sum(x) == cash                     | 1 1 1 1         | 6   | 2 2 1 1
          sum(x) >= cash                     | 1.3 1.2 0.1 0.4 | 3   | 1 1 0 1
          dot([3, 1, 2, 5], x) <= cash       | 0.9 0.8 0.7 0.6 | 7.9 | 1 1 1 0
          sum(x) <= cash                     | 9 9 9 9         | 0   | 0 0 0 0
          """)
  void integersRoundByLargestRemainderWithinTheRow(
      String constraint, String wish, double cash, String expected) {
    Function<String, double[]> numbers =
        text -> Stream.of(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
    Request.Run run =
        Fixtures.train(
            Fixtures.config(
                SHARE, "problem.constraints=" + constraint, "problem.decisions.x.integer=true"),
            "simd");
    assertThat(run.result().worstViolation()).isZero();
    assertThat(decide(run.file().policy(), numbers.apply(wish), cash))
        .containsExactly(numbers.apply(expected), within(0.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"project", "squash"})
  void aNetworkStaysFeasibleFarOutsideTraining(String feasibility) {
    FrozenPolicy policy =
        Fixtures.train(
                Fixtures.config(
                    SHARE,
                    "policy={feasibility: " + feasibility + "}",
                    "training.updates=50",
                    "problem.decisions.x.max=4"),
                "simd")
            .file()
            .policy();
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      double reach = Math.pow(10, random.nextInt(13));
      double cash = trial % 3 * random.nextDouble();
      double[] x =
          decide(
              policy,
              DoubleStream.generate(() -> reach * random.nextGaussian()).limit(4).toArray(),
              cash);
      assertThat(Arrays.stream(x).sum()).isLessThanOrEqualTo(cash + 1e-9);
      assertThat(Arrays.stream(x).min().orElseThrow()).isNotNegative();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          problem.constraints=x[0] * x[1] <= 1                                        | 'x[0] * x[1] <= 1', the constraint is not linear
          problem.constraints=max(x) <= cash                                          | goes through 'max'
          problem.constraints=sum(x) < cash                                           | <=, >= or ==
          problem.constraints=cash <= 3                                               | holds no decision
          problem.constraints=sum(x) <= cash - 1                                      | cash = 0
          problem.constraints=[sum(x) <= 1, A @ x >= 5]                               | no decision meets
          problem.constraints=[sum(x) == 5, A @ x <= 3]; problem.decisions.x.integer=true | cannot be promised
          problem.constraints=A @ x == cash; problem.decisions.x.integer=true         | of equal weight
          """)
  void whatCannotBeMetIsRefusedByName(String settings, String message) {
    assertThatThrownBy(
            () -> Fixtures.train(Fixtures.config(SHARE, (settings + "; policy=null").split("; "))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("problem.constraints")
        .hasMessageContaining(message);
  }

  @Test
  void anEmptySetIsFoundUnderAFixedRuleAndOnTheTestPaths() {
    assertThatThrownBy(
            () -> Fixtures.train(Fixtures.config(SHARE, "problem.constraints=sum(x) <= cash - 1")))
        .hasMessageContaining("no decision meets");
    Result late =
        Fixtures.train(
            Fixtures.config(
                SHARE,
                "problem.constraints=sum(x) <= 1000 - t",
                "problem.horizon=infinite",
                "evaluation.paths=2"));
    assertThat(late.worstViolation()).isGreaterThan(1);
    assertThat(late.warnings())
        .anyMatch(warning -> warning.contains("misses a bound or a constraint"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"project", "squash"})
  void theBudgetedNewsvendorReachesItsLagrangianOptimum(String feasibility) {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "budget-newsvendor",
                "policy.feasibility=" + feasibility,
                "evaluation.paths=20000"));
    assertThat(result.baselines().get(0).gap().percent()).isBetween(-0.05, 0.5);
  }

  @Test
  void aSharedPolicyHasAsManyWeightsForFiftyStoresAsForFive() {
    IntUnaryOperator weights =
        stores ->
            Fixtures.model(Fixtures.shipped("warehouse", "problem.constants.stores=" + stores))
                .weightCount();
    assertThat(weights.applyAsInt(50)).isEqualTo(weights.applyAsInt(5));
  }

  @Tag("vectors")
  @Test
  void aSharedPolicyHasOneGradientOnBothEngines() {
    PolicyModel model =
        Fixtures.model(
            Fixtures.shipped(
                "warehouse",
                "problem.constants.stores=3",
                "problem.state.depot.initial=7",
                "policy.hidden=[5, 3]"));
    double[] weights = Trial.randomWeights(model, 2);
    try (Engine djl = Fixtures.engine("djl", Precision.FLOAT64);
        Engine fused = Fixtures.engine("simd", Precision.FLOAT32)) {
      assertThat(
              Fixtures.relativeError(
                  Trial.run(model, weights, fused).gradient(),
                  Trial.run(model, weights, djl).gradient()))
          .isLessThan(1e-3);
    }
  }
}
