package org.polgrad.solve.finite;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Inputs;
import org.polgrad.testing.Fixtures;

class RegionPlannerTest {
  /** Veinott and Wagner (1965): the best (s, S) rule costs 35.022 a period. */
  private static final String SETUP =
      """
      problem:
        state: {stock: 0}
        decisions: {q: {min: 0, integer: true}}
        exogenous: {d: poisson(10)}
        let: {left: stock - d + q}
        cost: 64 * (q > 0) + max(left, 0) + 9 * max(-left, 0)
        next: {stock: left}
        horizon: infinite
      policy: {decisions: {q: "max(16 - stock, 0)"}}
      """;

  private static Optional<RegionPlanner.Solution> around(PolicyModel model) {
    FrozenPolicy policy = Freezer.freeze(model, model.unitScaling(), new double[0]);
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32)) {
      return new RegionPlanner(model.problem(), engine, 1)
          .around(Freezer.thaw(policy, model.problem()));
    }
  }

  /** The rule orders every period, so the first region is too small for the optimum (6, 40). */
  @Test
  void growsItsRegionUntilItHoldsTheOptimum() {
    PolicyModel rule = Fixtures.model(Fixtures.config(SETUP));
    RegionPlanner.Solution found = around(rule).orElseThrow();
    Inputs.Rule table = found.list().acting(rule.problem()).rule(rule.problem());
    assertThat(found.contained()).isTrue();
    assertThat(table.decide(new double[] {6}, 0)).containsExactly(34);
    assertThat(table.decide(new double[] {7}, 0)).containsExactly(0);
    assertThat(table.decide(new double[] {-500}, 0)[0]).isGreaterThan(40);
    assertThat(table.decide(new double[] {500}, 0)).containsExactly(0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"problem.exogenous.d=exponential(10)", "problem.exogenous.d=poisson(10000000)"})
  void declinesStatesThatAreNotWholeOrTooMany(String setting) {
    assertThat(around(Fixtures.model(Fixtures.config(SETUP, setting)))).isEmpty();
  }
}
