package org.polgrad.core.random;

/**
 * Every stream of random numbers, by what it is for. Stored runs go on from these keys, so never
 * change a stream's family or number.
 */
public enum Use {
  POLICY_WEIGHTS("WEIGHTS", 0),
  CRITIC_WEIGHTS("WEIGHTS", 1),
  PROBES("PILOT", 0),
  /** Numbered by the update. */
  TRAINING("TRAINING", 0),
  EXAMPLES("TRAINING", -1),
  REFINEMENT("TRAINING", -2),
  BLENDS("TRAINING", -3),
  LOOKAHEAD("TRAINING", -4),
  LEARNING_CURVE("VALIDATION", 0),
  FINAL_SELECTION("VALIDATION", 1),
  VARIANCE_GUESS("VALIDATION", 2),
  SWEEP_RANKING("VALIDATION", 3),
  CANDIDATES("VALIDATION", 4),
  PLANNED_REGION("VALIDATION", 5),
  OFFSETS("VALIDATION", 6),
  REQUIREMENTS("VALIDATION", 7),
  TEST("TEST", 0),
  LOCAL_INTERVAL("TEST", 1),
  /** Numbered by the size of the sample. */
  BOOTSTRAP("BOOTSTRAP", 0),
  CHECK_PATHS("CHECK", 0),
  CHECK_DIRECTIONS("CHECK", 1),
  PLANNER_CALLS("PLANNING", 0),
  PLANNER_CHOICES("PLANNING", 1),
  /** Numbered by the trial. */
  SWEEP("SWEEP", 0),
  IMPROVEMENT("IMPROVEMENT", 0),
  EXPLANATION("IMPROVEMENT", 1);

  private final String family;
  private final int first;

  Use(String family, int first) {
    this.family = family;
    this.first = first;
  }

  public long key(long seed) {
    return key(seed, 0);
  }

  /** The key of one batch of a numbered stream. */
  public long key(long seed, long number) {
    return KeyedRandom.derive(
        KeyedRandom.derive(KeyedRandom.derive(0, seed), family.hashCode()), first + number);
  }
}
