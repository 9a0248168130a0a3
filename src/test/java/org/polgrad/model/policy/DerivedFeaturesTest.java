package org.polgrad.model.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.testing.Fixtures;

class DerivedFeaturesTest {
  private static double[] features(Problem problem, double[] state, int period) {
    return Inputs.rule(problem, DerivedFeatures.parts(problem, Features.parts(problem, null)))
        .decide(state, period);
  }

  @Test
  void thePayoffAndWhatItCutsOffAreFeatures() {
    Problem problem =
        Fixtures.problem(
            "problem: {state: {s: {size: 2}}, decisions: {x: {}}, exogenous: {w: 'normal(0, 1)'},"
                + " reward: 'x * max(max(s) - 10, 0) + 2 * s[0] * x', next: {s: s * exp(w)},"
                + " horizon: infinite}");
    assertThat(features(problem, new double[] {3, 7}, 0)).containsExactly(3, 7, 0, -3);
  }

  @Test
  void timeIsReadOnlyWhereActAlreadyAsksForIt() {
    String yaml =
        "problem: {state: {s: 0}, decisions: {x: {}}, cost: x * sin(t) + s^2, next: {s: s + x},"
            + " horizon: 100}";
    assertThat(features(Fixtures.problem(yaml), new double[] {2}, 1)).contains(Math.sin(1), 4);
    assertThat(features(Fixtures.problem(yaml, "problem.horizon=infinite"), new double[] {2}, 1))
        .containsExactly(2, 4);
    assertThat(
            Fixtures.train(
                    Fixtures.config(
                        yaml,
                        "problem.horizon=infinite",
                        "training.updates=1",
                        "evaluation.paths=4"))
                .warnings())
        .anyMatch(text -> text.contains("the problem reads t"));
  }

  @Test
  void rowsThatAreNotKnownAreNoFeature(@TempDir Path folder) {
    Problem problem =
        Fixtures.problem(
            "problem: {data: {columns: {work: {}}}, decisions: {x: {}}, cost: x * log(work),"
                + " horizon: infinite}",
            "problem.data.file=" + Fixtures.madeUpData(folder));
    assertThat(DerivedFeatures.exist(problem)).isFalse();
  }
}
