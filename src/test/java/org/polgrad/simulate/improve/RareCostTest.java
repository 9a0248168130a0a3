package org.polgrad.simulate.improve;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.testing.Fixtures;

/** The improvement test where a better decision pays only on a draw that it may never meet. */
class RareCostTest {
  /** Leaving costs 1 + 100 × chance on average, and locking costs 1. */
  private static Improvement test(double chance, double work) {
    String yaml =
        """
        problem:
          constants: {chance: %s}
          decisions: {act: {choices: [leave, lock, scrap]}}
          exogenous: {u: "uniform(0, 1)"}
          cost: 1 + 100 * ((act == scrap) + (act == leave) * (u < chance))
          horizon: 1
        policy: {decisions: {act: leave}}
        """
            .formatted(chance);
    PolicyModel model = Fixtures.model(Fixtures.config(yaml));
    Problem problem = model.problem();
    Controller rule = model.untrained();
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32)) {
      return ImprovementTest.run(
          problem,
          rule,
          null,
          new Scale(new double[3], new double[] {1, 1, 1}),
          PathSource.of(problem).validation(Use.CANDIDATES, rule, 1000, 1, 1),
          1 + 100 * chance,
          new ImprovementTest.Effort(1, work, 0.95),
          engine);
    }
  }

  @Test
  void tooFewDrawsLeaveRoomForTheTrueGain() {
    Improvement found = test(1e-3, 1e5);
    assertThat(found.decided()).isFalse();
    assertThat(found.interval().high()).isGreaterThan(100 * 0.1 / 1.1);
  }

  @Test
  void enoughDrawsClearAnAlternativeThatNeverMatters() {
    Improvement found = test(0, 1e9);
    assertThat(found.decided()).isTrue();
    assertThat(found.interval().high()).isLessThan(1);
  }
}
