package org.polgrad.learn.loop;

/** The one rule for a run that goes wrong, whatever its estimator and the sign of its objective. */
final class Recovery {
  /**
   * A scaled gradient has exploded if it is this long, or this many times as long as is typical.
   */
  private static final double EXPLODED_NORM = 1e7;

  private static final double EXPLODED_RATIO = 1e3;

  /**
   * A rare draw may spoil one update. This many in a row call for a shorter window, and then for
   * more.
   */
  private static final int SUSPECT = 3;

  static final int HOPELESS = 20;

  /**
   * A validation that is worse than the best by this many times the objective's size has run away.
   */
  private static final double RUNAWAY = 20;

  private static final int MOST_RETREATS = 3;

  enum Action {
    GO_ON,
    /** Leave this update out. */
    SKIP,
    /** Measure the paths again, and cut the window to where they are tame. */
    SHORTEN,
    /** Go back to the best weights, with smaller steps. */
    RETREAT,
    STOP
  }

  /**
   * How a run stands after an update or a validation.
   *
   * @param finite whether the update's cost and gradient were
   * @param spoilt the updates in a row that were not finite, or exploded
   * @param excess how far validation is above its best, in sizes of the objective
   * @param blameless whether an expression of the problem failed on a stable path, which smaller
   *     steps would only hide
   */
  record Health(boolean finite, int spoilt, double excess, int retreats, boolean blameless) {
    static Health validated(double cost, double best, double size, int retreats) {
      double excess = (cost - best) / Math.max(Math.abs(best), size);
      return new Health(
          true, 0, Double.isNaN(cost) ? Double.POSITIVE_INFINITY : excess, retreats, false);
    }

    boolean hasRunAway() {
      return excess > RUNAWAY;
    }
  }

  private final boolean canShorten;
  private final boolean canRetreat;
  private final int patience;
  private final boolean expendable;

  /**
   * Takes what the run's settings allow.
   *
   * @param patience the spoilt updates in a row that it bears
   * @param expendable whether other runs can take its place
   */
  Recovery(boolean canShorten, boolean canRetreat, int patience, boolean expendable) {
    this.canShorten = canShorten;
    this.canRetreat = canRetreat;
    this.patience = patience;
    this.expendable = expendable;
  }

  static boolean isTame(double norm, double typical) {
    return norm < EXPLODED_NORM && (typical == 0 || norm < EXPLODED_RATIO * typical);
  }

  Action after(Health health) {
    boolean retreats = canRetreat && health.retreats() < MOST_RETREATS && !health.blameless();
    if (health.hasRunAway() && retreats) {
      return expendable && health.retreats() > 0 ? Action.STOP : Action.RETREAT;
    }
    if (!health.finite() && health.spoilt() >= patience) {
      return retreats ? Action.RETREAT : Action.STOP;
    }
    // The first explosion is taken for the fault of a long step, and any later one for the
    // problem's.
    if (health.spoilt() == SUSPECT && health.finite() && retreats && health.retreats() == 0) {
      return Action.RETREAT;
    }
    if (health.spoilt() == SUSPECT && canShorten) {
      return Action.SHORTEN;
    }
    return health.finite() ? Action.GO_ON : Action.SKIP;
  }
}
