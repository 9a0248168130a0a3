package org.polgrad.learn.standings;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.paths.CostSample;

/** Measures policies on validation paths that all of them share. */
public interface Judge {
  /** What the improvement test says is left to gain. */
  enum Verdict {
    NOTHING,
    /** It shows no gain, and is too noisy to rule one out. */
    UNCLEAR,
    SOME,
    MUCH,
    /** It does not apply, or its silence would prove nothing. */
    UNTESTED
  }

  /** Empty for a policy that is not finite, or comes to an infeasible state. */
  Optional<CostSample> sample(FrozenPolicy policy);

  Verdict test(FrozenPolicy policy);

  /** Infinite where there is no sample. */
  default double cost(@Nullable FrozenPolicy policy) {
    return Optional.ofNullable(policy)
        .flatMap(this::sample)
        .map(CostSample::estimate)
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** Lengthens the paths if this policy's average is slow to settle. */
  default void settleOn(FrozenPolicy policy) {}
}
