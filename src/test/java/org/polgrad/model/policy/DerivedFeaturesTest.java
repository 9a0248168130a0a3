package org.polgrad.model.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.core.support.Place;
import org.polgrad.core.yaml.Entry;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.testing.Fixtures;

class DerivedFeaturesTest {
  private static final PolicySpec DEFAULT = PolicySection.read(Entry.empty(Place.of("test")));

  private static double[] features(Problem problem, double[] state, int period) {
    return Inputs.rule(problem, DerivedFeatures.parts(problem, DEFAULT)).decide(state, period);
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
  void aSeasonIsReadOnAnyHorizon() {
    String yaml =
        "problem: {state: {s: 0}, decisions: {x: {}}, cost: x * sin(2 * pi * t / 12 + 1) + s, next:"
            + " {s: s + x}, horizon: infinite}";
    double angle = 2 * Math.PI * 14 / 12;
    assertThat(features(Fixtures.problem(yaml), new double[] {2}, 14))
        .containsExactly(
            new double[] {2, Math.sin(angle), Math.cos(angle), Math.sin(angle + 1)}, within(1e-9));
  }

  @Test
  void aTableByTheWeekdayGivesEachDayAnIndicator() {
    Problem problem =
        Fixtures.problem(
            "problem: {constants: {price: [3, 1, 4, 1, 5, 9, 2]}, decisions: {x: {}}, cost: 'x *"
                + " price[mod(t, 7)]', horizon: infinite}");
    assertThat(features(problem, new double[0], 12)).containsExactly(0, 0, 0, 0, 0, 1, 0, 9);
  }

  @Test
  void aStateThatCompoundsIsAlsoReadAsItsLogarithm() {
    Problem problem =
        Fixtures.problem(
            "problem: {state: {w: 20}, decisions: {x: {}}, exogenous: {z: 'normal(0, 1)'}, cost: x,"
                + " next: {w: (w - x) * exp(z)}, horizon: infinite}");
    assertThat(features(problem, new double[] {6}, 0)).containsExactly(6, Math.log(7));
  }

  @Test
  void aTrendThatNoFeatureFollowsIsWarnedOf() {
    String yaml =
        "problem: {state: {s: 0}, decisions: {x: {}}, cost: x * exp(-t / 50) + s^2, next: {s: s +"
            + " x}, horizon: infinite}";
    assertThat(Fixtures.check(Fixtures.config(yaml)).warnings())
        .anyMatch(text -> text.contains("the problem reads t"));
  }

  @Test
  void rowsThatAreNotKnownAreNoFeature(@TempDir Path folder) {
    Problem problem =
        Fixtures.problem(
            "problem: {data: {columns: {work: {}}}, decisions: {x: {}}, cost: x * log(work),"
                + " horizon: infinite}",
            "problem.data.file=" + Fixtures.madeUpData(folder));
    assertThat(DerivedFeatures.parts(problem, DEFAULT))
        .singleElement()
        .matches(part -> part.window().from() == -1);
  }

  @Test
  void aTermThatIsOnlyAddedToTheCostIsNoFeature() {
    Problem problem =
        Fixtures.problem(
            "problem: {state: {s: 0}, decisions: {x: {}}, cost: 3 * (s^2 + x^2), next: {s: s + x},"
                + " horizon: infinite}");
    assertThat(features(problem, new double[] {2}, 0)).containsExactly(2);
  }
}
