package org.polgrad.learn.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.polgrad.app.job.OpenJob;
import org.polgrad.core.random.Use;
import org.polgrad.learn.propose.Recipe;
import org.polgrad.learn.propose.RecipeRun;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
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
        Freezer.freeze(model, model.unitScaling(), new double[] {10 - 10 / price});
    return new RecipeRun(recipe, policy, 1, 1, 0, List.of(), false);
  }

  @Test
  void itEndsOnTheOrderAndThePriceOfTheClosedForm() {
    try (OpenJob job = Fixtures.open(Fixtures.config(PROBLEM))) {
      Recipe recipe = new Recipe("exact", job.stated.model(), job.training, job.scales());
      Referee referee = new Referee(job.problem, recipe.model(), job.setup(), Use.REQUIREMENTS);
      MultiplierSearch.Point found =
          new MultiplierSearch(
                  job.problem.objective(),
                  referee,
                  (prices, warm) -> Optional.of(best(recipe, prices[0])))
              .from(best(recipe, 1.5), new double[] {1.5});
      assertThat(found.meetsAll()).isTrue();
      assertThat(found.cost()).isCloseTo(8, within(0.05));
      assertThat(found.multipliers()[0]).isCloseTo(5, withinPercentage(10));
    }
  }
}
