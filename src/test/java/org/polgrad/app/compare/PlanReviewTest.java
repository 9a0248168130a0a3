package org.polgrad.app.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.app.config.Config;
import org.polgrad.baseline.Score;
import org.polgrad.testing.Fixtures;

/**
 * A battery on made-up prices that alternate between two levels, so that the best profit is known.
 */
class PlanReviewTest {
  @TempDir Path folder;

  /**
   * It buys 1 at 10 and sells it at 30, which earns 10 a period, less the ends of the 60 test rows.
   */
  private Config battery(String... settings) {
    Path file = Fixtures.write(folder.resolve("prices.csv"), "price\n" + "10\n30\n".repeat(150));
    return Fixtures.config(
        "problem: {data: {file: '"
            + file
            + "', columns: {price: {known: 1}}}, state: {level: 0}, decisions: {flow: {min: -level,"
            + " max: 1 - level}}, reward: -price * flow, next: {level: level + flow}, horizon:"
            + " infinite}",
        Stream.concat(Stream.of("evaluation.improvement=true"), Stream.of(settings))
            .toArray(String[]::new));
  }

  @Test
  void aPoorPolicyIsMeasuredAgainstBothProgramsAndWarnedOf() {
    Result result =
        Fixtures.train(battery("policy={decisions: {flow: 'if(price < 20, 0.5, -1)'}}"));
    assertThat(result.plans()).extracting(Score::name).containsExactly("hindsight", "lookahead");
    for (Score plan : result.plans()) {
      assertThat(plan.objective()).isCloseTo(10, withinPercentage(4));
      assertThat(plan.gap().percent()).isCloseTo(50, within(2.0));
    }
    assertThat(result.toJson().getAsJsonObject("baselines").keySet())
        .contains("hindsight", "lookahead");
    assertThat(ResultTable.render(result)).contains("The gap to 'hindsight'");
    assertThat(result.warnings()).anyMatch(text -> text.contains("worse than a linear program"));
    assertThat(result.notes()).isEmpty();
  }

  @Test
  void aProblemThatIsNotLinearHasNoneAndSaysThatNothingTestedIt() {
    Result result =
        Fixtures.train(battery("training.updates=0", "problem.reward=-price * flow - flow^4"));
    assertThat(result.plans()).isEmpty();
    assertThat(result.notes()).anyMatch(text -> text.contains("does not apply"));
  }

  @Test
  void theConfigsOwnAreNotRepeated() {
    Result result =
        Fixtures.train(battery("training.updates=0", "baselines={bound: {type: hindsight}}"));
    assertThat(result.plans()).extracting(Score::name).containsExactly("lookahead");
  }

  /** Steps this short leave a network where it began. Imitation has settings of its own. */
  @Test
  void aPlanThatLeadsIsLearnedFrom() {
    Result result = Fixtures.train(battery("training={rate: 0.000000001, batch: 8, window: 8}"));
    assertThat(result.training().winner()).isEqualTo("imitated plan");
    assertThat(result.policy().objective()).isCloseTo(10, withinPercentage(4));
  }

  /** Worked out term by term, the range of such a state doubles in every period. */
  @Test
  void hindsightHoldsOverALongPathWhoseTermsCancel() {
    Path file = Fixtures.write(folder.resolve("long.csv"), "price\n" + "2\n".repeat(7500));
    Result result =
        Fixtures.solve(
            Fixtures.config(
                "problem: {data: {file: '"
                    + file
                    + "', columns: {price: {}}}, state: {air: 1}, decisions: {heat: {min: 0, max:"
                    + " 3}}, cost: 'price * heat + 9 * max(1 - air, 0)', next: {air: air + heat -"
                    + " 0.5 * air}, horizon: infinite}",
                "baselines={bound: {type: hindsight}}"));
    assertThat(result.baselines().get(0).objective()).isCloseTo(1, withinPercentage(0.2));
  }
}
