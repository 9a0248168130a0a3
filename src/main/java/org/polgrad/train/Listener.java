package org.polgrad.train;

import org.polgrad.policy.FrozenPolicy;

/** Hears how training goes. */
public interface Listener {
  Listener NONE = new Listener() {};

  default void updated(int done, int total) {}

  default void validated(Metrics row) {}

  /** Gets the policy that is now the best on validation. */
  default void improved(FrozenPolicy policy, int update) {}
}
