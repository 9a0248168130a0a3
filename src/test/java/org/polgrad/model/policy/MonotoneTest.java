package org.polgrad.model.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.polgrad.app.compare.Result;
import org.polgrad.testing.Fixtures;

class MonotoneTest {
  private static final String PROBLEM =
      """
      problem:
        state: {up: 0, down: {size: 2}, free: 0}
        decisions: {x: {size: 2, min: -3, max: 3}, k: {choices: 4}}
        cost: sum(x) + k
        horizon: 5
      policy: {increasing: [up], decreasing: [down], hidden: [7, 6]}
      """;

  @Property(tries = 60, seed = "1")
  void anyWeightsGiveAMonotonePolicy(@ForAll long seed) {
    Random random = new Random(seed);
    String activation =
        List.of("relu", "tanh", "elu", "softplus", "sigmoid").get(random.nextInt(5));
    PolicyModel model =
        Fixtures.model(
            Fixtures.config(
                PROBLEM,
                "policy.activation=" + activation,
                random.nextBoolean()
                    ? "policy.features=[free, up, t]"
                    : "policy.feasibility=squash"));
    PolicyInterpreter interpreter =
        new PolicyInterpreter(
            Freezer.freeze(
                model, model.unitScaling(), random.doubles(model.weightCount(), -1, 1).toArray()));
    for (int trial = 0; trial < 50; trial++) {
      double[] state = random.doubles(5, -2, 2).toArray();
      double[] before = decide(interpreter, state);
      int moved = random.nextInt(3);
      state[moved] += (moved == 0 ? 1 : -1) * random.nextExponential();
      double[] after = decide(interpreter, state);
      for (int i = 0; i < 3; i++) {
        assertThat(after[i]).isGreaterThanOrEqualTo(before[i] - 1e-12);
      }
    }
  }

  private static double[] decide(PolicyInterpreter interpreter, double[] state) {
    double[] decision = new double[3];
    interpreter.read(state);
    assertThat(interpreter.decide()).isNull();
    interpreter.write(decision);
    return decision;
  }

  /** The target is concave and then convex, which positive weights on plain ReLUs could not fit. */
  @Test
  void itLearnsAShapeThatIsNotConvex() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "{problem: {state: {s: 'uniform(-1, 1)'}, decisions: {x: {}}, cost: (x - s^3)^2,"
                    + " horizon: 1}, policy: {increasing: s}, training: {updates: 500}}",
                Fixtures.QUICK_TEST));
    assertThat(result.policy().objective()).isLessThan(1e-3);
  }
}
