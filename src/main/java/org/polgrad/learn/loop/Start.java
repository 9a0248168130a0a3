package org.polgrad.learn.loop;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.calibrate.Calibrator;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.Scaling;
import org.polgrad.simulate.probe.Examples;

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
  /**
   * A run that goes on from others skips up to this share of the exploration, which would undo
   * them.
   */
  public static final double MOST_EXPLORED = 0.6;

  /**
   * The updates that a run of some length counts as done. A given policy has had enough, and a
   * short run that stands alone has no time to be careful.
   */
  int earlierUpdates(@Nullable Integer updates) {
    int length = Objects.requireNonNullElse(updates, Algorithm.USUAL_UPDATES);
    if (warm == null) {
      return expendable ? 0 : Math.max(0, Calibrator.RECKLESS_UPDATES - length / 4);
    }
    return explored == 0 ? Calibrator.RECKLESS_UPDATES : (int) (length * explored / (1 - explored));
  }

  public static final Start FRESH = new Start(null, null, null);

  public Start(@Nullable Warm warm, @Nullable Examples examples, @Nullable TrainingState state) {
    this(warm, examples, state, 0, false);
  }

  /** A formula's weights need no scaling, and only some estimators leave a value function. */
  public record Warm(double[] weights, @Nullable Scaling scaling, @Nullable FrozenPolicy value) {
    public static Warm of(FrozenPolicy policy) {
      return new Warm(policy.joinedWeights(), policy.scaling(), policy.value());
    }
  }
}
