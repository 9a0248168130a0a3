package org.polgrad.learn.loop;

import org.polgrad.engine.Engines;
import org.polgrad.learn.calibrate.Findings;
import org.polgrad.simulate.Budget;

/**
 * What every run on one problem is given: its settings, its engines, what probing found, and the
 * work that is left.
 */
public record Setup(TrainingSpec spec, Engines engines, Findings scales, Budget budget) {
  public Setup with(TrainingSpec other) {
    return new Setup(other, engines, scales, budget);
  }
}
