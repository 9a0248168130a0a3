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
 * @param expendable whether other runs will follow, so that one which keeps running away may end
 */
public record Start(
    @Nullable Warm warm,
    @Nullable Examples examples,
    @Nullable TrainingState state,
    double explored,
    boolean expendable) {
  public static final Start FRESH = new Start(null, null, null);

  public Start(@Nullable Warm warm, @Nullable Examples examples, @Nullable TrainingState state) {
    this(warm, examples, state, 0, false);
  }

  /** A formula's weights need no scaling. */
  public record Warm(double[] weights, @Nullable Scaling scaling) {}
}
