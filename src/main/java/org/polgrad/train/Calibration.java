package org.polgrad.train;

import org.polgrad.policy.Scaling;
import org.polgrad.simulation.Window;

/**
 * The units and the window that training uses, as measured on rollouts.
 *
 * @param costUnit how much a period's cost typically varies
 * @param stepUnits the size of a unit step in each weight, or one size for all
 * @param unstable whether the window was cut short because the state explodes
 */
public record Calibration(
    Scaling scaling, Window window, double costUnit, double[] stepUnits, boolean unstable) {}
