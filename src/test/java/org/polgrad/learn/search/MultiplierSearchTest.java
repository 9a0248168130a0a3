package org.polgrad.learn.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Problem;
import org.polgrad.testing.Fixtures;

/** The search for a price, with the exact best order at each price in place of training. */
class MultiplierSearchTest {
  /**
   * With demand uniform on 0 to 10, the mean shortage is (10 − q)² / 20, and q = 10 − 10 / price is
   * best.
   */
  private static final String PROBLEM =
      """
      problem:
        decisions: {q: {min: 0, max: 10}}
        exogenous: {d: "uniform(0, 10)"}
        cost: q
        metrics: {short: "max(d - q, 0)"}
        require: [short <= 0.2]
        horizon: 1
      policy: {type: formula, parameters: {order: 5}, decisions: {q: order}}
      """;

  private static RecipeRun best(Recipe recipe, double price) {
    PolicyModel model = recipe.model();
    FrozenPolicy policy =
        Freezer.freeze(model, Scaling.none(model), new double[] {10 - 10 / price});
    return new RecipeRun(recipe, policy, 1, 1, 0, List.of(), false);
  }

  /** The penalty is the shortfall times a constant. */
  private static double price(Recipe recipe) {
    return recipe.model().problem().objective().penalty().args().stream()
        .filter(Node::isConstant)
        .findFirst()
        .orElseThrow()
        .values()[0];
  }

  @Test
  void itEndsOnTheOrderAndThePriceOfTheClosedForm() {
    PolicyModel model = Fixtures.model(Fixtures.config(PROBLEM));
    Problem problem = model.problem();
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT64)) {
      MultiplierSearch.Point found =
          new MultiplierSearch(
                  problem.objective(),
                  new Referee(problem, model, engine, Use.REQUIREMENTS, 1),
                  (recipe, warm) -> Optional.of(best(recipe, price(recipe))))
              .from(best(new Recipe("exact", model, Map.of(), 0, false), 1.5), new double[] {1.5});
      assertThat(found.meetsAll()).isTrue();
      assertThat(found.cost()).isCloseTo(8, within(0.05));
      assertThat(found.multipliers()[0]).isCloseTo(5, withinPercentage(10));
    }
  }
}
