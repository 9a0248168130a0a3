package org.polgrad.learn.recovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.polgrad.core.graph.Nodes.constant;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecoveryTest {
  private static final Recovery USUAL = new Recovery(true, true, Recovery.HOPELESS, false);

  /**
   * A reward is a negative cost, and an objective near zero is measured by a period's usual cost.
   */
  @ParameterizedTest
  @CsvSource({
    "50, 10, GO_ON",
    "300, 10, RETREAT",
    "5, -10, GO_ON",
    "300, -10, RETREAT",
    "3, 0, GO_ON",
    "30, 0, RETREAT",
    "NaN, -10, RETREAT",
    "Infinity, 10, RETREAT"
  })
  void aRunawayIsToldWhateverTheSignOfTheBest(double cost, double best, Recovery.Action action) {
    assertThat(USUAL.after(Recovery.Health.validated(cost, best, 1, 0))).isEqualTo(action);
  }

  @ParameterizedTest
  @CsvSource({
    "false, 1, 0, false, SKIP",
    "true, 1, 0, false, GO_ON",
    "true, 3, 0, false, RETREAT",
    "true, 3, 1, false, SHORTEN",
    "false, 3, 0, false, SHORTEN",
    "false, 20, 0, false, RETREAT",
    "false, 20, 3, false, STOP",
    "false, 20, 0, true, STOP"
  })
  void spoiltUpdatesAreSkippedThenAnsweredAndAtLastEndTheRun(
      boolean finite, int spoilt, int retreats, boolean blameless, Recovery.Action action) {
    assertThat(USUAL.after(new Recovery.Health(finite, spoilt, 0, retreats, blameless)))
        .isEqualTo(action);
  }

  @Test
  void oneOfManyRunsGivesUpAtItsSecondRunaway() {
    Recovery.Health again = Recovery.Health.validated(300, 10, 1, 1);
    assertThat(USUAL.after(again)).isEqualTo(Recovery.Action.RETREAT);
    assertThat(new Recovery(true, true, Recovery.HOPELESS, true).after(again))
        .isEqualTo(Recovery.Action.STOP);
  }

  @Test
  void whatTheSettingsRuleOutIsNotDone() {
    Recovery none = new Recovery(false, false, 1, false);
    assertThat(none.after(Recovery.Health.validated(300, 10, 1, 0)))
        .isEqualTo(Recovery.Action.GO_ON);
    assertThat(none.after(new Recovery.Health(true, 3, 0, 0, false)))
        .isEqualTo(Recovery.Action.GO_ON);
    assertThat(none.after(new Recovery.Health(false, 1, 0, 0, false)))
        .isEqualTo(Recovery.Action.STOP);
  }

  @Test
  void aPathEscapesIfAnyElementIsFarOffOrNotFinite() {
    assertThat(Recovery.hasEscaped(constant(3, -20)).values()).containsExactly(0);
    assertThat(Recovery.hasEscaped(constant(3, -30)).values()[0]).isPositive();
    assertThat(Recovery.hasEscaped(constant(Double.NaN, 0)).values()[0]).isPositive();
  }

  @Test
  void anUnstableWindowGrowsUntilTrainingIsTooFarOn() {
    assertThat(Recovery.windowWhileUnstable(6, 0, 10, 1000)).hasValue(6);
    assertThat(Recovery.windowWhileUnstable(6, 8, 100, 1000)).hasValue(9);
    assertThat(Recovery.windowWhileUnstable(20, 8, 100, 1000)).hasValue(20);
    assertThat(Recovery.windowWhileUnstable(6, 8, 700, 1000)).isEmpty();
  }
}
