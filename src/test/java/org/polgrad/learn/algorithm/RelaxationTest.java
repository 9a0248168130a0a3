package org.polgrad.learn.algorithm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.model.problem.Problem;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.RandomProblems;

class RelaxationTest {
  private static Result train(String yaml, String... settings) {
    String[] all =
        Stream.concat(
                Stream.of("training.estimator=relaxed", "policy.hidden=[16]"), Stream.of(settings))
            .toArray(String[]::new);
    return Fixtures.train(Fixtures.config(yaml, all));
  }

  /** With n offers left, uniform on 0 to 1, the value is v(n) = (1 + v(n − 1)²) / 2. */
  @Test
  void stopsAsTheRecursionSays() {
    Result result =
        train(
            """
            problem:
              state: {offer: {initial: "uniform(0, 1)"}}
              decisions: {answer: {choices: [wait, sell]}}
              exogenous: {coming: "uniform(0, 1)"}
              reward: offer * (answer == sell)
              next: {offer: coming}
              stop: answer == sell
              horizon: 6
            training: {updates: 400, batch: 256}
            evaluation: {paths: 100000}
            """);
    double value =
        DoubleStream.iterate(0.5, later -> (1 + later * later) / 2)
            .skip(5)
            .findFirst()
            .orElseThrow();
    assertThat(result.policy().objective()).isCloseTo(value, withinPercentage(0.4));
  }

  /** Only the mask tells that seats run out, so the gradient must pass through it. */
  @Test
  void protectsSeatsForDearerBookings() {
    Result result =
        train(
            """
            problem:
              state:
                seats: {initial: 8, integer: true, min: 0, max: 8}
                dear: {initial: 0, integer: true, min: 0, max: 1}
              decisions: {answer: {choices: [refuse, accept], allowed: {accept: seats >= 1}}}
              exogenous: {coming: bernoulli(0.2)}
              reward: (1 + 4 * dear) * (answer == accept)
              next: {seats: seats - (answer == accept), dear: coming}
              horizon: 30
            training: {updates: 400, batch: 64}
            baselines: {optimal: {type: exact}}
            """,
            Fixtures.QUICK_TEST);
    assertThat(result.baselines().get(0).gap().percent()).isBetween(0.0, 1.5);
  }

  @Test
  void rampsChangeNoValue() {
    for (int seed = 0; seed < 30; seed++) {
      Problem problem = Fixtures.problem(RandomProblems.yaml(seed, false));
      Node outputs = concat(problem.outputs());
      Map<Node, double[]> leaves = new HashMap<>();
      Random random = new Random(seed);
      Graphs.order(List.of(outputs)).stream()
          .filter(node -> node.op().isLeaf() && !node.isConstant())
          .forEach(leaf -> leaves.put(leaf, random.doubles(leaf.size()).toArray()));
      assertThat(Interpreter.evaluate(Ramps.of(problem).apply(outputs), leaves))
          .containsExactly(Interpreter.evaluate(outputs, leaves), within(1e-12));
    }
  }

  @Test
  void refusesAProblemWithNoChoice() {
    assertThatThrownBy(() -> train("problem: {decisions: {x: {}}, cost: x^2, horizon: 1}"))
        .hasMessageContaining("relaxed takes from 1 to 64 choices");
  }

  /**
   * The price peaks at t = 1 and again at t = 13. Selling at the first peak, whatever the price, is
   * a trap.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theDefaultLearnsWhatWaitingIsWorthThoughItSoonStopsEarly(int seed) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                """
                problem:
                  state: {level: 0}
                  decisions: {action: {choices: [wait, sell]}}
                  exogenous: {shock: "normal(0, 0.0953)"}
                  reward: if(action == sell, 16000 * ((1 + 0.24 * sin(2 * pi * t / 12 + 1)) * exp(level) - 0.3), -59.7)
                  next: {level: 0.5 * level + shock}
                  stop: action == sell
                  horizon: 26
                  discount: 0.9885
                """,
                "training.seed=" + seed,
                "evaluation.paths=50000"));
    // By backward induction on a grid, in scripts/problems.
    assertThat(result.policy().objective()).isCloseTo(15244.8, withinPercentage(0.4));
  }
}
