package org.polgrad.learn.recovery;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.OptionalInt;
import org.polgrad.core.graph.Node;

/**
 * All that is done about a runaway, whatever the estimator and the sign of the objective: for one
 * path, for a policy that cannot yet hold its state, and for an update or a run.
 */
public final class Recovery {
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

  public static final int HOPELESS = 20;

  /**
   * A validation that is worse than the best by this many times the objective's size has run away.
   */
  private static final double RUNAWAY = 20;

  private static final int MOST_RETREATS = 3;

  /** A path this many spreads from the usual state has run away. */
  private static final double ESCAPE = 25;

  /** While the state explodes it is measured this often, up to this share of training. */
  private static final double UNSTABLE_STEP = 0.025;

  private static final double UNSTABLE_UNTIL = 0.6;

  public enum Action {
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
  public record Health(boolean finite, int spoilt, double excess, int retreats, boolean blameless) {
    public static Health validated(double cost, double best, double size, int retreats) {
      double excess = (cost - best) / Math.max(Math.abs(best), size);
      return new Health(
          true, 0, Double.isNaN(cost) ? Double.POSITIVE_INFINITY : excess, retreats, false);
    }

    public boolean hasRunAway() {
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
  public Recovery(boolean canShorten, boolean canRetreat, int patience, boolean expendable) {
    this.canShorten = canShorten;
    this.canRetreat = canRetreat;
    this.patience = patience;
    this.expendable = expendable;
  }

  /** Not zero on a path that starts afresh, since it would swamp the others in the gradient. */
  public static Node hasEscaped(Node standardisedState) {
    return sum(not(atMost(abs(standardisedState), constant(ESCAPE))));
  }

  /**
   * The window for a policy under which the state explodes; empty if training is too far on to cut
   * it. The best policy for a few periods need not be stable, so the window grows until one is.
   *
   * @param stable the periods before the explosion
   * @param before the window that was last cut for this reason, or 0
   * @param update the earliest at which the window could be measured again
   */
  public static OptionalInt windowWhileUnstable(int stable, int before, int update, int updates) {
    return update < UNSTABLE_UNTIL * updates
        ? OptionalInt.of(Math.max(stable, before > 0 ? before + 1 : 0))
        : OptionalInt.empty();
  }

  /** How many of a run's updates such a window lasts. */
  public static int updatesWhileUnstable(int updates) {
    return (int) (UNSTABLE_STEP * updates);
  }

  public static boolean isTame(double norm, double typical) {
    return norm < EXPLODED_NORM && (typical == 0 || norm < EXPLODED_RATIO * typical);
  }

  public Action after(Health health) {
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
