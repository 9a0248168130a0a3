package org.polgrad.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.input;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Value;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.testing.Fixtures;

class ClosedLoopTest {
  /** The policy remembers the sum of its decisions, and decides one more: 1, 2, 4, 8. */
  @ParameterizedTest
  @ValueSource(strings = {"simd", "djl"})
  void aPolicysMemoryIsCarriedLikeAState(String name) {
    Problem problem = Fixtures.problem("problem: {decisions: {x: {}}, cost: x, horizon: 4}");
    Node sum = input("memory", 1);
    State memory =
        State.of(
            "memory",
            problem.place(),
            Value.scalar(sum),
            Nodes.ZERO,
            add(sum, problem.decision()),
            null);
    Controller policy = new Controller(List.of(add(sum, Nodes.ONE)), List.of(memory));
    try (Engine engine = Fixtures.engine(name, Precision.FLOAT64)) {
      assertThat(
              Evaluator.run(problem, policy, EvaluationPaths.drawn(problem, 2, 4, 0, 1), engine)
                  .sample()
                  .costs())
          .containsExactly(15, 15);
    }
  }
}
