package org.polgrad.train;

import org.jspecify.annotations.Nullable;
import org.polgrad.engine.Precision;
import org.polgrad.optimizer.Optimizer;
import org.polgrad.optimizer.Stepsize;
import org.polgrad.support.Place;

/** A config's {@code training} section. What is null is chosen from the problem. */
public record TrainingSpec(
    Place place,
    Method estimator,
    Optimizer optimizer,
    @Nullable Double rate,
    Stepsize stepsize,
    @Nullable Integer updates,
    @Nullable Integer batch,
    @Nullable Integer window,
    @Nullable Double clip,
    long seed,
    Precision precision) {
  /** How the gradient is estimated. */
  public enum Method {
    AUTO,
    PATHWISE
  }

  /** The default settings, on the same seed and precision and a window as long. */
  public TrainingSpec forBaseline() {
    return new TrainingSpec(
        place,
        Method.AUTO,
        Optimizer.ADAM,
        null,
        Stepsize.COSINE,
        null,
        null,
        null,
        null,
        seed,
        precision);
  }
}
