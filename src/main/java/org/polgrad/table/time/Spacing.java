package org.polgrad.table.time;

import java.util.IntSummaryStatistics;

/** How some times keep to a step: where periods are absent, and where times do not fit. */
public final class Spacing {
  /** With more than this share off the grid, the times have no step. */
  private static final double MOST_OFF = 0.2;

  /** With no more than this share absent, the rows come at every step. */
  private static final double MOST_ABSENT = 0.1;

  /** So many equal distances in a row are another step, and no gaps. */
  private static final int OTHER_STEP_RUN = 5;

  /** The times before which each thing happens, by their indices. */
  public final IntSummaryStatistics gaps = new IntSummaryStatistics();

  public final IntSummaryStatistics offGrid = new IntSummaryStatistics();
  public final IntSummaryStatistics repeats = new IntSummaryStatistics();
  public final IntSummaryStatistics backward = new IntSummaryStatistics();

  private final Times times;
  private final Step step;
  private long absent;
  private int longestGap;
  private int otherStepAt = -1;

  public Spacing(Times times, Step step) {
    this.times = times;
    this.step = step;
    double usual = step.unit() == Step.Unit.WORKING_DAY ? Double.NaN : step.length();
    int[] runs = times.runs();
    for (int run = 1; run < runs.length; run++) {
      double distance = times.distance(runs[run - 1]);
      int odd = 0;
      for (int i = runs[run - 1]; i < runs[run] && (distance != usual || distance == 0); i++) {
        if (distance <= 0) {
          (distance == 0 ? repeats : backward).accept(i);
        } else if (judge(i)) {
          odd++;
        }
      }
      otherStepAt = otherStepAt < 0 && odd >= OTHER_STEP_RUN ? runs[run - 1] : otherStepAt;
    }
  }

  /** Counts what is odd before a time, and says whether anything is. */
  private boolean judge(int index) {
    boolean off = misfit(steps(index)) > StepSearch.TOLERANCE;
    int missing = absentBefore(index);
    if (off) {
      offGrid.accept(index);
    }
    if (missing > 0) {
      gaps.accept(index);
      absent += missing;
      longestGap = longestGap == 0 || missing > absentBefore(longestGap) ? index : longestGap;
    }
    return off || missing > 0;
  }

  /** Across a clock change, a step may keep to the time that passes or to the clock. */
  private double steps(int index) {
    double[] local = times.clock();
    double byClock = step.between(local[index - 1], local[index]);
    double byTime = step.between(times.elapsed()[index - 1], times.elapsed()[index]);
    return step.length() > Step.HOUR && misfit(byClock) <= misfit(byTime) ? byClock : byTime;
  }

  private static double misfit(double steps) {
    return Math.abs(steps - Math.max(1, Math.rint(steps)));
  }

  /** The periods that are absent between a time and the one before it. */
  public int absentBefore(int index) {
    return index == 0 ? 0 : (int) Math.max(0, Math.rint(steps(index)) - 1);
  }

  public long absent() {
    return absent;
  }

  /** The time after the longest gap; 0 if there is none. */
  public int longestGap() {
    return longestGap;
  }

  /** The first of a run of times that follow each other by another step; negative if none do. */
  public int otherStepAt() {
    return otherStepAt;
  }

  /** Whether the times lie on a grid, on which it is clear what is absent. */
  public boolean isEven() {
    return step.isKnown()
        && backward.getCount() == 0
        && (double) offGrid.getCount() <= MOST_OFF * times.count();
  }

  /** Whether they also fill it. */
  public boolean isDense() {
    return isEven() && (double) absent <= MOST_ABSENT * times.count();
  }
}
