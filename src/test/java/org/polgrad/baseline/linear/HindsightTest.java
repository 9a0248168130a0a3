package org.polgrad.baseline.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.range;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.baseline.Score;
import org.polgrad.cli.Cli;
import org.polgrad.testing.Fixtures;

class HindsightTest {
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
  void theSolverAgreesWithASimplexCode() {
    for (int seed = 0; seed < 50; seed++) {
      Random random = new Random(seed);
      InteriorPointLp program = new InteriorPointLp();
      List<Affine> variables =
          Stream.generate(() -> Affine.variable(program.variable(), -5, 5)).limit(6).toList();
      Function<double[], Affine> combine =
          row ->
              IntStream.range(0, 6)
                  .mapToObj(i -> variables.get(i).times(row[i]))
                  .reduce(Affine.of(0), (sum, term) -> sum.plus(1, term));
      List<LinearConstraint> rows = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        double[] row =
            i < 12
                ? mul(equal(range(0, 6), constant(i / 2)), i % 2 * 2 - 1).values()
                : DoubleStream.generate(random::nextGaussian).limit(6).toArray();
        double limit = i < 12 ? 5 : i < 18 ? random.nextDouble() : 0;
        rows.add(new LinearConstraint(row, i < 18 ? Relationship.LEQ : Relationship.EQ, limit));
        if (i < 18) {
          program.atMostZero(combine.apply(row).plus(-1, Affine.of(limit)));
        } else {
          program.zero(combine.apply(row));
        }
      }
      double[] cost = DoubleStream.generate(random::nextGaussian).limit(6).toArray();
      program.charge(1, combine.apply(cost));
      assertThat(program.solve().orElseThrow())
          .isCloseTo(
              new SimplexSolver()
                  .optimize(
                      new MaxIter(1000),
                      new LinearObjectiveFunction(cost, 0),
                      new LinearConstraintSet(rows))
                  .getValue(),
              within(1e-6));
    }
  }
}
