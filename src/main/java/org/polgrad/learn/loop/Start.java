package org.polgrad.learn.loop;

import org.jspecify.annotations.Nullable;
import org.polgrad.learn.algorithm.Examples;
import org.polgrad.model.policy.Scaling;

/**
 * What a run begins from.
 *
 * @param warm a policy's weights to improve on
 * @param examples what the imitate estimator fits
 * @param state where an earlier part of the same run stopped
 * @param explored the share of the exploration, by noise and entropy, that is skipped
 */
public record Start(
    @Nullable Warm warm,
    @Nullable Examples examples,
    @Nullable TrainingState state,
    double explored) {
  public static final Start FRESH = new Start(null, null, null, 0);

  /** A formula's weights need no scaling. */
  public record Warm(double[] weights, @Nullable Scaling scaling) {}
}
