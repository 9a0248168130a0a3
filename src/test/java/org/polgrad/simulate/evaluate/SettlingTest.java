package org.polgrad.simulate.evaluate;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.polgrad.simulate.paths.CostSample;

class SettlingTest {
  /** The two paths give the drift a standard error of 1. */
  private static Settling drifting(double errors) {
    return new Settling(
        CostSample.independent(new double[] {99, 101}),
        CostSample.independent(new double[] {errors - 1, errors + 1}),
        0,
        0);
  }

  @Test
  void oneOfManyFiguresNeedsMoreEvidenceOfADrift() {
    assertThat(drifting(4.5).isUnsettled()).isTrue();
    assertThat(drifting(4.5).isUnsettledAmong(2000)).isFalse();
    assertThat(drifting(6).isUnsettledAmong(2000)).isTrue();
  }
}
