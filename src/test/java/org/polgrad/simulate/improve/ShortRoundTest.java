package org.polgrad.simulate.improve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.testing.Fixtures;

/**
 * One round, as the search uses it, on a linear-quadratic store. A price on each move dominates the
 * costs of the first periods, and cancels only once the move has been undone.
 */
class ShortRoundTest {
  private static final double HOLDING = 0.02;

  private static final String STORE =
      """
      problem:
        state: {level: 0}
        decisions: {move: {}}
        exogenous: {inflow: "normal(0, 1)"}
        cost: 5 * (move + inflow) + move^2 + 0.02 * level^2
        next: {level: level + move + inflow}
        horizon: infinite
      """;

  /** The mean cost of moving a share of the level back in each period. */
  private static double cost(double share) {
    return (share * share + HOLDING) / (1 - (1 - share) * (1 - share));
  }

  /** The share that is best against a rule's own value, cost × level². */
  private static double improved(double share) {
    return cost(share) / (1 + cost(share));
  }

  /** The gain of one step of policy iteration, in percent. */
  private static double exactGain(double share) {
    double variance = 1 / (1 - (1 - share) * (1 - share));
    return 100 * (1 + cost(share)) * Math.pow(share - improved(share), 2) * variance / cost(share);
  }

  private static Improvement test(double share, double spread) {
    PolicyModel model =
        Fixtures.model(Fixtures.config(STORE, "policy.decisions.move=-" + share + " * level"));
    Problem problem = model.problem();
    Controller rule = model.untrained();
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32)) {
      return ImprovementTest.run(
          problem,
          rule,
          null,
          new Scale(new double[] {0}, new double[] {spread}),
          PathSource.of(problem).validation(Use.CANDIDATES, rule, 100_000, 1000, 1),
          cost(share),
          new ImprovementTest.Effort(1, 1e9, 0.95),
          engine);
    }
  }

  @Test
  void theBestRuleIsClearedAndShowsNoLossEither() {
    double value = (HOLDING + Math.sqrt(HOLDING * HOLDING + 4 * HOLDING)) / 2;
    Improvement found = test(value / (1 + value), 1);
    assertThat(found.decided()).isTrue();
    assertThat(found.percent()).isBetween(-0.5, 0.3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 3})
  void aHastyRuleShowsItsGainInAnyUnit(double unit) {
    assertThat(test(0.2, unit).percent()).isCloseTo(exactGain(0.2), withinPercentage(35));
  }
}
