package org.polgrad.app.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.polgrad.baseline.Score;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Trained;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

class DiagnosisTest {
  private static final Problem PROBLEM =
      Fixtures.problem("problem: {decisions: {x: {}}, cost: x^2, horizon: 1}");

  /** The warnings for a curve of twenty validations, of which the best is kept, and a test. */
  private static List<String> ofCurve(IntToDoubleFunction validation, double test) {
    List<Metrics> curve =
        IntStream.rangeClosed(1, 20)
            .mapToObj(
                i -> new Metrics(100 * i, 0, 0, validation.applyAsDouble(i), 1, 1, 1, 0, 0.01))
            .toList();
    int kept = Collections.min(curve, Comparator.comparingDouble(Metrics::validation)).update();
    List<String> warnings = new ArrayList<>();
    new Diagnosis(
            PROBLEM, CostSample.independent(new double[] {test - 0.01, test + 0.01}), warnings::add)
        .training(
            new Trained(null, kept, 2000, 0, curve, false, null),
            validation.applyAsDouble(kept / 100));
    return warnings;
  }

  private static List<String> ofRun(String problem, String policy) {
    return Fixtures.train(
            Fixtures.config(
                "{problem: {" + problem + "}, policy: {decisions: {" + policy + "}}}",
                "evaluation.paths=2000"))
        .warnings();
  }

  @Test
  void theLearningCurve() {
    assertThat(ofCurve(i -> 10 + Math.exp(-i), 10)).isEmpty();
    assertThat(ofCurve(i -> 12 - 0.1 * i, 10))
        .singleElement()
        .asString()
        .contains("still improving", "training.updates");
    assertThat(ofCurve(i -> 10 + Math.abs(i - 8), 10))
        .singleElement()
        .asString()
        .contains("far from its best", "update 800");
    assertThat(ofCurve(i -> 10, 13))
        .singleElement()
        .asString()
        .contains("far from the 10 of validation");
  }

  @Test
  void aFewPathsCarryTheResult() {
    String problem =
        "decisions: {x: {}}, exogenous: {w: 'lognormal(0, %s)'}, cost: w + x^2, horizon: 1";
    assertThat(ofRun(problem.formatted(4), "x: 0"))
        .singleElement()
        .asString()
        .contains("carry half of the result");
    assertThat(ofRun(problem.formatted(1), "x: 0")).isEmpty();
  }

  @Test
  void aStopOrARewardThatNoPathMeets() {
    String walk =
        "state: {s: 0}, decisions: {x: {min: -1, max: 1}}, next: {s: s + x}, horizon: 20, ";
    assertThat(ofRun(walk + "cost: s^2, stop: s > 50", "x: 0"))
        .singleElement()
        .asString()
        .contains("no path met the 'stop'");
    assertThat(ofRun(walk + "reward: 9 * (s > 18) - x^2", "x: 0"))
        .singleElement()
        .asString()
        .contains("no path met the gain in", "s > 18");
    assertThat(ofRun(walk + "reward: 'max(s - 18, 0) - x^2'", "x: 0"))
        .singleElement()
        .asString()
        .contains("no path met the gain");
    // A failure that the policy avoids, and a penalty that is out of reach, are as they should be.
    assertThat(ofRun(walk + "reward: 1 + 9 * (s < 18) - 9 * (s > 19), stop: abs(s) > 1", "x: 0"))
        .isEmpty();
  }

  @Test
  void aStateThatKeepsGrowing() {
    String queue =
        "state: {queue: 0, served: 0}, decisions: {x: {min: 0, max: 9}}, exogenous: {w:"
            + " poisson(3)}, cost: 'x + min(queue, 1)', next: {queue: 'max(queue + w - x, 0)',"
            + " served: served + x}, horizon: infinite";
    assertThat(ofRun(queue, "x: 2")).singleElement().asString().contains("'queue' keeps growing");
    assertThat(ofRun(queue, "x: 4")).isEmpty();
  }

  @Test
  void aBaselineThatBeatsThePolicyButNoBound() {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "newsvendor",
                "policy.decisions.order=12",
                "baselines.bound={type: hindsight}",
                Fixtures.QUICK_TEST));
    assertThat(result.warnings())
        .singleElement()
        .asString()
        .contains("worse than the baseline 'optimal'", "training.imitate: optimal");
  }

  /** The validation paths were 2% unlucky, and the policy is optimal. */
  @Test
  void anOptimumIsDrawnWhereAnOptimalPolicyStands() {
    Score policy = new Score("policy", 10.01, null, null, List.of(), "", Map.of());
    DoubleFunction<Score> optimum =
        gap ->
            new Score(
                "optimal",
                10,
                null,
                new Gap(gap, Interval.around(gap, 0)),
                List.of(),
                "",
                Map.of());
    assertThat(optimum.apply(0).beside(10.2, 1, policy)).isEqualTo(10.2);
    assertThat(optimum.apply(5).beside(10.7, 1, policy)).isCloseTo(10.2, within(1e-12));
    assertThat(optimum.apply(5).beside(9.7, -1, policy)).isCloseTo(10.2, within(1e-12));
  }
}
