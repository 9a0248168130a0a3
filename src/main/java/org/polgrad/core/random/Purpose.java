package org.polgrad.core.random;

/**
 * What random numbers are for. Each has streams of its own, seeded by its name: never rename one.
 */
public enum Purpose {
  WEIGHTS,
  PILOT,
  TRAINING,
  VALIDATION,
  TEST,
  BOOTSTRAP,
  CHECK,
  PLANNING,
  SWEEP,
  IMPROVEMENT;

  /** The key of one batch of paths. */
  public long key(long seed, long update) {
    return KeyedRandom.derive(
        KeyedRandom.derive(KeyedRandom.derive(0, seed), name().hashCode()), update);
  }
}
