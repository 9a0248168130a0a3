package org.polgrad.learn.loop;

import org.polgrad.engine.Engines;
import org.polgrad.learn.calibrate.DecisionScaleSearch;

/** What every run on one problem is given: its settings, its engines, and what probing found. */
public record Setup(TrainingSpec spec, Engines engines, DecisionScaleSearch.Findings scales) {
  public Setup with(TrainingSpec other) {
    return new Setup(other, engines, scales);
  }
}
