package org.polgrad.train;

import org.jspecify.annotations.Nullable;
import org.polgrad.engine.Precision;
import org.polgrad.gradient.Method;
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
    double lambda,
    double entropy,
    long seed,
    Precision precision) {
  public static final double DEFAULT_LAMBDA = 0.9;
  public static final double DEFAULT_ENTROPY = 0.05;

  /** The default settings, on the same seed and precision. */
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
        DEFAULT_LAMBDA,
        DEFAULT_ENTROPY,
        seed,
        precision);
  }
}
