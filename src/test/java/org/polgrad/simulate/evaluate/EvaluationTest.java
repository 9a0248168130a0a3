package org.polgrad.simulate.evaluate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.compare.Result;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

class EvaluationTest {
  private static final String COUNTER =
      """
      problem:
        state: {s: 0}
        decisions: {x: {}}
        cost: s + x
        next: {s: s + 1}
        horizon: 4
      baselines: {rule: {type: formula, decisions: {x: 1}}}
      evaluation: {paths: 2}
      """;

  /** The costs are 1, 2, 3, ... */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          problem.horizon=4                                                   | 10
          problem.terminal=10 * s                                             | 50
          problem.terminal=16 * s; problem.discount=0.5                       | 7.25
          problem.terminal=10 * s; problem.stop=s == 1                        | 3
          problem.terminal=10 * s; problem.stop=s == 3                        | 10
          problem.horizon=infinite; problem.discount=0.5; evaluation.periods=60 | 4
          problem.horizon=infinite; problem.next.s=min(s + 1, 6)              | 7
          problem.stop=s == 1; problem.cost=sqrt(1 - s) + x                   | 3
          """)
  void everyKindOfHorizonAddsUpAsStated(String settings, double expected) {
    assertThat(
            Fixtures.solve(Fixtures.config(COUNTER, settings.split("; ")))
                .baselines()
                .get(0)
                .objective())
        .isCloseTo(expected, within(1e-5));
  }

  @Test
  void aSeasonDoesNotBiasTheAverage() {
    Result result =
        Fixtures.solve(
            Fixtures.config(
                COUNTER,
                "problem.horizon=infinite",
                "problem.cost=100 * sin(2 * pi * t / 24) + x",
                "evaluation={paths: 2, periods: 500, improvement: true}"));
    assertThat(result.baselines().get(0).objective()).isCloseTo(1, within(1e-3));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void aCostThatKeepsGrowingGetsAWarning() {
    assertThat(Fixtures.solve(Fixtures.config(COUNTER, "problem.horizon=infinite")).warnings())
        .singleElement()
        .asString()
        .contains("still drifts");
  }

  /** t(0.975, 4) = 2.776445, and the standard error is √0.5. */
  @Test
  void studentsIntervalMatchesTheTable() {
    assertThat(CostSample.independent(new double[] {1, 2, 3, 4, 5}).interval(0.95).high())
        .isCloseTo(3 + 2.776445 * Math.sqrt(0.5), within(1e-5));
  }

  @Test
  void theBootstrapCoversTheMeanOfACorrelatedSeries() {
    Random random = new Random(1);
    int covered = 0;
    for (int repeat = 0; repeat < 500; repeat++) {
      double[] series =
          DoubleStream.iterate(0, last -> 0.7 * last + random.nextGaussian()).limit(1600).toArray();
      covered += new CostSample(series, true, 1).interval(0.95).contains(0) ? 1 : 0;
    }
    assertThat(covered).isBetween(460, 492);
  }

  @Test
  void aGapIsPositiveWhenThePolicyIsWorseWhateverTheSign() {
    for (String objective : List.of("cost", "reward")) {
      Result result =
          Fixtures.train(
              Fixtures.config(COUNTER.replace("cost:", objective + ":"), "policy.decisions.x=2"));
      assertThat(result.policy().objective()).isEqualTo(14);
      assertThat(result.baselines().get(0).gap().percent())
          .isCloseTo(objective.equals("cost") ? 40 : -40, within(1e-9));
    }
  }

  @Test
  void pairingMakesAGapFarSharperThanEitherObjective() {
    Result result =
        Fixtures.train(
            Fixtures.shipped("newsvendor", "policy.decisions.order=16.9", "evaluation.paths=4000"));
    Interval gap = result.baselines().get(0).gap().interval();
    assertThat(gap.contains(100 * 0.005 / 94.5)).isTrue();
    assertThat(gap.high() - gap.low())
        .isLessThan(0.05 * (result.policy().interval().high() - result.policy().interval().low()));
  }

  /** A daily swing of 100 around a mean of 7, and noise whose mean has an error of about 0.48. */
  @Test
  void aCycleInASeriesIsNotTakenForNoise() {
    Random random = new Random(3);
    int covered = 0;
    double width = 0;
    for (int repeat = 0; repeat < 200; repeat++) {
      double[] profits = new double[1740 + repeat % 24];
      double noise = 0;
      for (int t = 0; t < profits.length; t++) {
        noise = 0.5 * noise + 10 * random.nextGaussian();
        profits[t] = 7 + 100 * Math.sin(2 * Math.PI * (t + repeat / 24 * 3) / 24) + noise;
      }
      Interval interval = new CostSample(profits, true, 1).interval(0.95);
      covered += interval.low() < 7 && 7 < interval.high() ? 1 : 0;
      width += (interval.high() - interval.low()) / 200;
    }
    assertThat(covered).isGreaterThanOrEqualTo(184);
    assertThat(width).isBetween(1.8, 2.6);
  }
}
