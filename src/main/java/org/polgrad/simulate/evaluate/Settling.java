package org.polgrad.simulate.evaluate;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.polgrad.simulate.paths.CostSample;

/**
 * Whether paths with no end were long enough for one figure: the cost, or a metric.
 *
 * @param level the figure on each path
 * @param drift for a figure per period, each path's late periods less its early ones
 * @param memory for a long-run average, the variance of a path's mean over that of one period:
 *     about the share of a path for which a cost is remembered
 * @param lateShare for a total, the share that the last quarter adds, or that is still to come
 */
public record Settling(
    CostSample level, @Nullable CostSample drift, double memory, double lateShare)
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

  /** What rises in proportion to time drifts by 0.7 of its mean, however long the paths. */
  private static final double ENDLESS_DRIFT = 0.45;

  /** For paths that were run to their end. */
  static Settling complete(CostSample level) {
    return new Settling(level, null, 0, 0);
  }

  /** Whether it was still moving, so that its mean is not the long-run one. */
  public boolean isUnsettled() {
    return isUnsettledAmong(1);
  }

  /** A normal tail falls as exp(-z² / 2), so with this bar many figures err as seldom as one. */
  boolean isUnsettledAmong(int figures) {
    double errors = memory > 4 * FORGOTTEN ? 2.5 : 4;
    return drifts(Math.sqrt(errors * errors + 2 * Math.log(figures)));
  }

  /** Whether the periods after the cut would still add to a total. */
  public boolean isCutShort() {
    return lateShare > NEGLIGIBLE;
  }

  /** Whether longer paths are worth their time. It takes less evidence than a warning does. */
  boolean needsLongerPaths() {
    if (drift == null || drift.costs().length < 2) {
      return isCutShort();
    }
    double sums = 4 * Math.pow(level.standardError(), 2);
    double differences = Math.pow(drift.standardError(), 2);
    double correlation = (sums - differences) / (sums + differences);
    // Noise in single periods hides a slow part from the memory, but not from the halves.
    double slow = Math.max(memory, correlation - 2.5 / Math.sqrt(drift.costs().length));
    return drifts(3) || (slow > FORGOTTEN && slow < PERMANENT);
  }

  boolean growsWithoutLimit() {
    return relativeDrift() > ENDLESS_DRIFT && isUnsettled();
  }

  private double relativeDrift() {
    return drift == null ? 0 : Math.abs(drift.estimate() / level.estimate());
  }

  /** Whether the drift matters, and is more than so many standard errors. */
  private boolean drifts(double errors) {
    return drift != null
        && relativeDrift() > NEGLIGIBLE
        && Math.abs(drift.estimate()) > errors * drift.standardError();
  }

  Settling meanWith(Settling other) {
    return new Settling(
        level.meanWith(other.level),
        drift == null ? null : drift.meanWith(requireNonNull(other.drift)),
        (memory + other.memory) / 2,
        (lateShare + other.lateShare) / 2);
  }
}
