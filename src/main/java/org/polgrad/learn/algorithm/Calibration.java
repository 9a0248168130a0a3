package org.polgrad.learn.algorithm;

import org.polgrad.model.policy.Scaling;
import org.polgrad.simulate.Window;

/**
 * The units and the window that training uses, as measured on rollouts.
 *
 * @param value the scaling of the critic's inputs and output
 * @param costUnit how much a period's cost typically varies
 * @param stepUnits the size of a unit step in each of the policy's weights, or one size for all
 * @param recurrent the state at which cycles end, for the regenerative estimator
 * @param unstable whether the window was cut short because the state explodes
 */
public record Calibration(
    Scaling scaling,
    Scaling value,
    Window window,
    double costUnit,
    double[] stepUnits,
    double[] recurrent,
    boolean unstable) {
  /** For fitting examples, whose loss is already in units. */
  public Calibration forExamples(Scaling theirs) {
    return new Calibration(theirs, value, window, 1, stepUnits, recurrent, false);
  }

  public Calibration with(Window other) {
    return new Calibration(scaling, value, other, costUnit, stepUnits, recurrent, unstable);
  }
}
