package org.polgrad.simulate.evaluate;

import org.jspecify.annotations.Nullable;

/**
 * What a policy did on a plan's paths.
 *
 * @param infeasible whether the worst violation is more than rounding
 * @param drift for a long-run average, each path's second half less its first
 */
public record Outcome(
    CostSample sample, double worstViolation, boolean infeasible, @Nullable CostSample drift) {
  /** Whether the cost per period was still moving, so that its mean is not the long-run one. */
  public boolean isUnsettled() {
    return drift != null
        && Math.abs(drift.estimate())
            > Math.max(4 * drift.standardError(), 1e-3 * Math.abs(sample.estimate()));
  }
}
