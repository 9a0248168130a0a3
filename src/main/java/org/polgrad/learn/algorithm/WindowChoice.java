package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Seasons;
import org.polgrad.simulate.probe.PolicyProbe;

/**
 * The ways to cut time into training windows, of which each algorithm picks its own.
 *
 * @param states the usual range of the state
 * @param reckless whether the policy has hardly learned, and no bound keeps it from driving the
 *     state far off
 */
public record WindowChoice(
    PolicyModel model, PathSpec spec, PolicyProbe probe, Scale states, boolean reckless) {
  /** A finite horizon up to this long is one window. */
  private static final int LONGEST_WHOLE_PATH = 1024;

  /** A window is this many tails long, so that most of its periods learn. */
  private static final int TAILS = 4;

  /** A decision's effect counts for at most so many periods, or two lead times. */
  private static final int LONGEST_EFFECT = 64;

  /** With no tail, a window must be long enough for its ends not to matter. */
  private static final int TAILLESS_WINDOW = 256;

  /** The share of a discounted total that such a window may cut off. */
  private static final double TRUNCATION = 1e-3;

  /** A window that starts afresh each time. */
  public Window fresh(int periods) {
    return new Window(periods, periods, false, states);
  }

  /** A window that holds all of a path that matters. */
  public Window wholePath() {
    Horizon horizon = model.problem().horizon();
    return fresh(
        horizon.isFinite()
            ? horizon.periods()
            : Math.min(4 * LONGEST_WHOLE_PATH, horizon.periodsThatMatter(TRUNCATION)));
  }

  public Window online(int periods) {
    int from = PathSource.of(model.problem()).allRows(model.untrained()).first();
    return new Window(periods, periods, true, states, from);
  }

  /**
   * For a gradient that sees only sampled costs: the window lasts as long as a decision's effect.
   */
  public Window overMemory(boolean pathwise, boolean hasTail) {
    int leastTail = probe.leastTail();
    if (spec.sample() != null) {
      return representative(leastTail);
    }
    int periods = model.problem().horizon().periods();
    boolean whole = fitsWhole(LONGEST_WHOLE_PATH);
    OptionalInt tame =
        pathwise && spec.window() == null ? probe.tamePeriods() : OptionalInt.empty();
    if (tame.isPresent()) {
      // In equal halves, since a tail shorter than the part that learns gives a biased gradient.
      int half = Math.max(Window.SHORTEST, tame.getAsInt()) / 2;
      return cut(2 * half, half);
    }

    // Over a long window such a policy would learn only of states that a good one never meets.
    if (reckless && pathwise && spec.window() == null && (!whole || periods > TAILS * leastTail)) {
      return cut(2 * leastTail, leastTail);
    }
    if (whole) {
      return fresh(periods);
    }
    // What is stored for a later part of a season shows no effect under a policy that has not yet
    // learned to store.
    int season = new Seasons(model.problem(), List.of()).whole(1);
    int memory =
        Math.min(Math.max(season, probe.memory()), Math.max(LONGEST_EFFECT, 2 * leastTail));
    return cut(TAILS * memory, hasTail ? memory : 0);
  }

  /** A window whose own cost stands for the objective. */
  public Window representative(int tail) {
    Horizon horizon = model.problem().horizon();
    if (horizon.isFinite()) {
      return fresh(horizon.periods());
    }
    Window window =
        cut(
            horizon.isAverage()
                ? Math.max(TAILLESS_WINDOW, 2 * TAILS * probe.leastTail())
                : Math.min(LONGEST_WHOLE_PATH, horizon.periodsThatMatter(TRUNCATION)),
            tail);
    return new Window(window.periods(), window.learning(), spec.sample() == null, states);
  }

  Window withTail(int tail) {
    return cut(TAILS * tail, tail);
  }

  /** Whether a finite horizon is no longer than the stated window, or else than a usual one. */
  boolean fitsWhole(int usual) {
    Horizon horizon = model.problem().horizon();
    return horizon.isFinite()
        && horizon.periods() <= Objects.requireNonNullElse(spec.window(), usual);
  }

  /** A window that goes on from the one before: the stated one, or else a usual one. */
  Window cut(int usual, int tail) {
    Problem problem = model.problem();
    int periods =
        Math.min(probe.rollouts.longest(), Objects.requireNonNullElse(spec.window(), usual));
    // With no state that a decision can move, nothing comes after a decision's own period.
    Node later = concat(problem.nextState(), problem.stop());
    boolean lingers =
        problem.decisions().stream().anyMatch(each -> Graphs.reads(later, each.input()));
    return new Window(periods, periods - (lingers ? Math.min(tail, periods / 2) : 0), true, states);
  }
}
