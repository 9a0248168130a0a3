package org.polgrad.learn.standings;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.policy.FrozenPolicy;

/**
 * Anything that yields a policy.
 *
 * @param name for people, and for a stored run to find it by
 */
public record Candidate(String name, Preference tie, Fit fit) {
  /** Where validation cannot tell two policies apart, the later of these is kept. */
  public enum Preference {
    GIVEN,
    TRAINED,
    EXACT,
    /** The best policy of a search that this one goes on from. */
    STORED
  }

  /** A policy that is there already, such as a tuned rule. */
  public static Candidate given(
      String name, Preference tie, Supplier<@Nullable FrozenPolicy> policy) {
    return new Candidate(
        name, tie, updates -> new Fit.Attempt(policy.get(), 0, 0, 0, Fit.Outlook.FINAL));
  }
}
