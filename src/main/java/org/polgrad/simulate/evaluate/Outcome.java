package org.polgrad.simulate.evaluate;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.problem.RiskMeasure;
import org.polgrad.simulate.paths.CostSample;

/**
 * What a policy did on a plan's paths.
 *
 * @param sample each path's part in the objective, which is its cost unless there is a risk
 * @param infeasible whether the worst violation is more than rounding
 * @param drift for a long-run average, each path's second half less its first
 * @param memory for a long-run average, the variance of a path's mean over that of one period:
 *     about the share of a path for which a cost is remembered
 * @param lateShare for a discounted total with no end, the share that its last quarter adds
 * @param periodsRun the mean number of periods until all the paths of a tile had stopped
 */
public record Outcome(
    CostSample sample,
    Measures measures,
    double worstViolation,
    boolean infeasible,
    @Nullable CostSample drift,
    double memory,
    double lateShare,
    double periodsRun)
    implements Serializable {
  /**
   * A drift below this share of the mean, or a last quarter below this share of the total, is none.
   */
  private static final double NEGLIGIBLE = 1e-3;

  /**
   * With less memory than this, the warm-up lasts several times as long as the start is remembered.
   */
  private static final double FORGOTTEN = 0.05;

  /**
   * With more, and no drift, paths differ for good, as they do by a parameter drawn at the start.
   */
  private static final double PERMANENT = 0.9;

  /** Whether the cost per period was still moving, so that its mean is not the long-run one. */
  public boolean isUnsettled() {
    return drifts(memory > 4 * FORGOTTEN ? 2.5 : 4);
  }

  /** Whether the periods after the cut would still add to a discounted total. */
  public boolean isCutShort() {
    return lateShare > NEGLIGIBLE;
  }

  /** Whether longer paths are worth their time. It takes less evidence than a warning does. */
  public boolean needsLongerPaths() {
    if (drift == null || drift.costs().length < 2) {
      return isCutShort();
    }
    double sums = 4 * Math.pow(sample.standardError(), 2);
    double differences = Math.pow(drift.standardError(), 2);
    double correlation = (sums - differences) / (sums + differences);
    // Noise in single periods hides a slow part from the memory, but not from the halves.
    double slow = Math.max(memory, correlation - 2.5 / Math.sqrt(drift.costs().length));
    return drifts(3) || (slow > FORGOTTEN && slow < PERMANENT);
  }

  /** The drift as a share of the mean. */
  double relativeDrift() {
    return drift == null ? 0 : Math.abs(drift.estimate() / sample.estimate());
  }

  private boolean drifts(double errors) {
    return drift != null
        && relativeDrift() > NEGLIGIBLE
        && Math.abs(drift.estimate()) > errors * drift.standardError();
  }

  /** Path by path, the mean of this and another. */
  Outcome meanWith(Outcome other) {
    return new Outcome(
        sample.meanWith(other.sample),
        measures.meanWith(other.measures),
        Math.max(worstViolation, other.worstViolation),
        infeasible || other.infeasible,
        drift == null ? null : drift.meanWith(requireNonNull(other.drift)),
        (memory + other.memory) / 2,
        (lateShare + other.lateShare) / 2,
        periodsRun + other.periodsRun);
  }

  /**
   * The same with risk measured over all its paths at once, for an outcome that was joined from
   * parts.
   */
  public Outcome under(RiskMeasure risk) {
    CostSample whole = measures.costs().under(risk);
    return new Outcome(
        whole, measures, worstViolation, infeasible, drift, memory, lateShare, periodsRun);
  }
}
