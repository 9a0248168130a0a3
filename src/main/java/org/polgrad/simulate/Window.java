package org.polgrad.simulate;

import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Horizon;

/**
 * How training cuts time.
 *
 * @param periods the periods that one gradient simulates
 * @param learning how many of them give the parameters a gradient. The rest show what the last of
 *     those decisions lead to, so a cut window does not look like the end of the world
 * @param carriesOver whether the next window goes on from this one
 * @param states the usual range of the state; a path far outside it starts afresh
 * @param onlineFrom the first period of one run that never starts afresh; −1 if training is not
 *     online
 */
public record Window(int periods, int learning, boolean carriesOver, Scale states, int onlineFrom) {
  /** One period that learns, and enough after it to show a slope. */
  public static final int SHORTEST = 4;

  public Window(int periods, int learning, boolean carriesOver, Scale states) {
    this(periods, learning, carriesOver, states, -1);
  }

  /** Whether one window is a whole path. */
  public boolean isWhole(Horizon horizon) {
    return horizon.isFinite() && periods >= horizon.periods();
  }

  /** A window of which the second half is the tail, and which goes on from the one before. */
  public Window shortenedTo(int length) {
    return new Window(length, length - length / 2, true, states);
  }

  public boolean isOnline() {
    return onlineFrom >= 0;
  }
}
