package org.polgrad.learn.standings;

import org.jspecify.annotations.Nullable;
import org.polgrad.model.policy.FrozenPolicy;

/** A way to make a policy, and then to improve on it. */
public interface Fit {
  /** What more work can do for a policy. */
  enum Outlook {
    /** It is still learning under aids, so its gains so far say nothing of those to come. */
    OPENING,
    OPEN,
    FINAL,
    OPTIMAL
  }

  /**
   * The outcome of some work.
   *
   * @param policy null if none was finite, or the method did not apply
   * @param effort the ordinary updates that its own amount to
   * @param work in operations
   */
  record Attempt(
      @Nullable FrozenPolicy policy, int updates, int effort, double work, Outlook outlook) {
    public static final Attempt NONE = new Attempt(null, 0, 0, 0, Outlook.FINAL);
  }

  /**
   * Works for about as long as so many ordinary updates take. A method that has its own length
   * keeps to that.
   */
  Attempt advance(int updates);
}
