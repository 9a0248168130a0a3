package org.polgrad.solve.finite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.baseline.Score;
import org.polgrad.bench.Coverage;
import org.polgrad.cli.Cli;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

/** Quick versions of the coverage study in scripts/benchmark. */
class CoverageTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"hoeffding", "bernstein", "local-hoeffding", "local-bernstein", "weissman"})
  void aDistributionFreeIntervalCoversAndShrinks(String kind) {
    List<Interval> few = Coverage.riverSwim(kind, 10_000, 20);
    assertThat(few).allMatch(interval -> interval.contains(Coverage.RIVERSWIM));
    assertThat(Coverage.width(Coverage.riverSwim(kind, 300_000, 1).get(0)))
        .isLessThan(0.5 * Coverage.width(few.get(0)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"lgcv", "ddv", "fiechter"})
  void aPlannersIntervalHoldsTheOptimum(String mode) {
    assertThat(Coverage.planned(mode, 3000, 5))
        .allMatch(interval -> interval.contains(Coverage.RIVERSWIM));
    Score score =
        Fixtures.solve(
                Fixtures.shipped(
                    "lock",
                    "problem.constants.n=3",
                    "problem.constants.gamma=0.5",
                    "evaluation.paths=2",
                    "baselines={pac: {type: pac, range: [0, 1], calls: 1e7, method: "
                        + mode
                        + "}}"))
            .baselines()
            .get(0);
    assertThat(score.interval().contains(1)).isTrue();
    assertThat(Coverage.width(score.interval())).isLessThanOrEqualTo(0.1);
    assertThat(score.figures().get("plannerObjective")).isCloseTo(1, within(1e-4));
  }

  @Test
  void studentsIntervalCoversACorrelatedAverage() {
    assertThat(Coverage.share(Coverage.admission(100), Coverage.ADMIT_ALL)).isBetween(0.88, 1.0);
  }

  /** 2 × 10 √(ln 40 / 2,000), for 1,000 paths of one period. */
  @Test
  void hoeffdingsWidthIsTheFormulas() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "{problem: {decisions: {x: {}}, exogenous: {w: 'uniform(0, 10)'}, cost: w + x,"
                    + " horizon: 1}, policy: {decisions: {x: 0}}, evaluation: {paths: 1000,"
                    + " interval: hoeffding, range: [0, 10]}}"));
    assertThat(Coverage.width(result.policy().interval()))
        .isCloseTo(20 * Math.sqrt(Math.log(40) / 2000), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"bernstein", "weissman"})
  void aRangeThatIsBrokenOrMissingIsRefused(String kind) {
    assertThatThrownBy(
            () ->
                Fixtures.train(
                    Fixtures.shipped(
                        "riverswim",
                        "policy.decisions.swim=right",
                        "evaluation={paths: 500, range: [0, 100], interval: " + kind + "}")))
        .hasMessageContaining("outside the range");
    Cli.run("check", "configs/riverswim.yaml", "--set", "evaluation.interval=" + kind)
        .assertRefused("needs the range");
  }

  @Test
  void aSimulatorGetsACertifiedGap() {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "tamarisk",
                "problem.constants.reaches=1",
                "problem.constants.slots=2",
                "training.updates=100",
                "baselines={pac: {type: pac, calls: 200000}}",
                "evaluation={paths: 2000, interval: bernstein, range: [0, 3]}"));
    Interval gap = result.baselines().get(0).gap().interval();
    assertThat(gap.contains(0)).isTrue();
    assertThat(gap.high()).isLessThan(100);
  }
}
