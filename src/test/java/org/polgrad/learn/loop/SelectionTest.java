package org.polgrad.learn.loop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.testing.Fixtures;

class SelectionTest {
  /** The start, at update 0, reads 5 from a cold state. */
  @ParameterizedTest
  @CsvSource({"30, 200", "1e6, 0", "NaN, 0"})
  void aStartThatReadsTooLowLeadsOnlyAPolicyThatHasRunAway(double later, int leader) {
    PolicyModel model =
        Fixtures.model(
            Fixtures.config("problem: {decisions: {x: {}}, cost: x, horizon: infinite}"));
    Scaling units = model.unitScaling();
    Selection before = new Selection(model, false);
    before.reserve(new Selection.Candidate(0, 5, units, new double[1]), 1);
    TrainingState stored = new TrainingState();
    before.save(stored);
    Selection selection = new Selection(model, false);
    selection.restore(stored);

    selection.fallBack(later);
    selection.offer(new Selection.Candidate(200, later, units, new double[1]));
    assertThat(selection.leader().update()).isEqualTo(leader);
  }
}
