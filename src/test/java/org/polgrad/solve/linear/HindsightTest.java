package org.polgrad.solve.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.baseline.Score;
import org.polgrad.cli.Cli;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

class HindsightTest {
  private static final String STORE =
      """
      problem:
        constants: {cap: 100, penalty: 100}
        state: {stock: 0}
        decisions: {order: {min: 0, max: cap}}
        let: {net: stock + order - 7}
        cost: 3 * order + max(net, 0) + penalty * max(0, -net)
        next: {stock: "max(net, 0)"}
        horizon: 10
      evaluation: {paths: 4}
      baselines: {bound: {type: hindsight}}
      """;

  @TempDir Path folder;

  private Score battery(String prices) {
    Path file =
        Fixtures.write(
            folder.resolve("prices.csv"), "Deutschland/Luxemburg\n" + prices.replace(' ', '\n'));
    return Fixtures.solve(
            Fixtures.shipped(
                "battery-prices",
                "problem.data.file=" + file,
                "problem.data.split=[0, 0, 1]",
                "problem.constants.capacity=2",
                "baselines.moving-average=null"))
        .baselines()
        .get(0);
  }

  /** Buy at 10 and 20, and sell 0.9 of each at 100 and 80. */
  @Test
  void aBatteryBuysLowAndSellsHigh() {
    Score score = battery("30 10 20 25 100 80");
    assertThat(score.objective()).isCloseTo((0.9 * 180 - 30) / 6, within(1e-6));
    assertThat(score.note()).doesNotContain("relaxation");
  }

  /**
   * Two hours of charging earn 200. The relaxation also charges and discharges at once in the
   * third.
   */
  @Test
  void negativePricesGiveARelaxationThatSaysSo() {
    Score score = battery("-100 -100 -100");
    assertThat(score.objective()).isCloseTo((200 + 0.5 * 100 - 0.5 * 90) / 3, within(1e-6));
    assertThat(score.note()).contains("relaxation");
  }

  @Test
  void reproducesTheBoundOnRealPrices() {
    assertThat(
            Fixtures.solve(
                    Fixtures.shipped(
                        "battery-prices",
                        "problem.data.file=" + Fixtures.realData("smard-2024.csv")))
                .baselines()
                .get(0)
                .objective())
        .isCloseTo(13.881, within(5e-4));
  }

  /** With hindsight a newsvendor orders the demand, and earns 7 on each unit. */
  @Test
  void isPairedWithThePolicyOnItsPaths() {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "newsvendor",
                "problem.constants.low=17",
                "policy.decisions.order=100",
                "problem.constants.unit_cost=0",
                "baselines={bound: {type: hindsight}}",
                "evaluation.paths=50"));
    assertThat(result.baselines().get(0).gap().interval().high()).isCloseTo(0, within(1e-4));
    assertThat(
            Fixtures.solve(
                    Fixtures.shipped(
                        "newsvendor",
                        "baselines={bound: {type: hindsight}}",
                        "evaluation={paths: 2000, confidence: 0.999}"))
                .baselines()
                .get(0)
                .interval()
                .contains(7 * 15))
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"serial", "wind-storage", "lost-sales"})
  void boundsAPolicyUnderConstraints(String name) {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                name,
                "baselines={bound: {type: hindsight}}",
                "problem.horizon=20",
                "training.updates=30",
                "evaluation.paths=16"));
    assertThat(result.baselines().get(0).objective())
        .isPositive()
        .isLessThan(result.policy().objective());
  }

  @Test
  void namesTheExpressionInTheWay() {
    Cli.run("solve", "configs/lqr.yaml", "--set", "baselines.bound.type=hindsight")
        .assertRefused("'x @ Q @ x + u @ R @ u'", "a product");
    Cli.run(
            "solve",
            "configs/backlog.yaml",
            "--set",
            "baselines.bound.type=hindsight",
            "--set",
            "problem.cost=order > 0")
        .assertRefused("'order > 0'", "a comparison");
  }

  @Test
  void theSolverAgreesWithASimplexCodeOverTwelvePowersOfTen() {
    for (int seed = 0; seed < 200; seed++) {
      ScaledPrograms.Case each = ScaledPrograms.of(seed);
      double size = Math.abs(each.optimum);
      assertThat(each.ours())
          .as("seed " + seed)
          .isBetween(each.optimum - 1e-5 * size, each.optimum + 1e-9 * size);
    }
  }

  /** Ordering the demand of 7 at 3 each, in 10 periods, costs 210. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{cap: 1e6, penalty: 1e6}",
        "{cap: 1e12, penalty: 10}",
        "{cap: 1e12, penalty: 1e11}"
      })
  void largeLimitsAndPenaltiesLeaveTheBoundSharp(String constants) {
    Result result = Fixtures.solve(Fixtures.config(STORE, "problem.constants=" + constants));
    assertThat(result.baselines().get(0).objective()).isBetween(210 - 1e-4, 210 + 1e-9);
  }

  /**
   * The saved policy orders 7, which the lower cap forbids, and so does better than any that may.
   */
  @Test
  void aBoundThatIsBeatenIsWithheld() {
    PolicyFile policy =
        Fixtures.train(Fixtures.config(STORE, "policy.decisions.order=7"), "simd").file();
    Result result = Fixtures.evaluate(policy, Fixtures.config(STORE, "problem.constants.cap=6"));
    assertThat(result.baselines()).isEmpty();
    assertThat(result.policy().note()).contains("infeasible");
    assertThat(result.warnings()).anyMatch(text -> text.contains("It is no bound here"));
  }

  @Test
  void onDiscountedDataARuleThatAttainsTheBoundHasItsInterval() {
    Result result =
        Fixtures.solve(
            Fixtures.config(
                """
                problem: {decisions: {x: {min: -1, max: 1}}, reward: x * (fish - 20), horizon: infinite, discount: 0.9}
                baselines:
                  bound: {type: hindsight}
                  rule: {type: formula, decisions: {x: "if(fish > 20, 1, -1)"}}
                """,
                "problem.data={file: "
                    + Fixtures.madeUpData(folder)
                    + ", columns: {fish: {known: 0}}}"));
    Interval rule = result.baselines().get(1).interval();
    assertThat(result.baselines().get(0).interval().low()).isCloseTo(rule.low(), within(1e-3));
    assertThat(result.baselines().get(0).interval().high()).isCloseTo(rule.high(), within(1e-3));
  }
}
