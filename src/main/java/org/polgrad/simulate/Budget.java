package org.polgrad.simulate;

import org.jspecify.annotations.Nullable;

/**
 * The work that one command may do, counted in operations so that a seed gives the same result on
 * any machine. Two cores do about ten billion a second. The test and the diagnosis have fixed
 * shares, so that {@code evaluate} repeats the figures of {@code train}.
 */
public final class Budget {
  private static final double COMMAND = 3e11;

  /** The most for one policy's test: while its paths are lengthened, and while more are added. */
  public static final double LONGER_PATHS = COMMAND / 6;

  public static final double MORE_PATHS = COMMAND / 25;

  /** The most for the improvement test. */
  public static final double DIAGNOSIS = COMMAND / 10;

  /** The most for the worth of all constants together, which comes on top. */
  public static final double SENSITIVITY = COMMAND / 50;

  /** The rest is for training, of which a baseline's tuning may take a part. */
  private static final double TRAINING = COMMAND - LONGER_PATHS - MORE_PATHS - DIAGNOSIS;

  private static final double BASELINE = 0.15;

  private final double total;
  private final @Nullable Budget whole;
  private double spent;

  public Budget(double total) {
    this(total, null);
  }

  private Budget(double total, @Nullable Budget whole) {
    this.total = total;
    this.whole = whole;
  }

  /**
   * For training, on a device that is so many times as fast as two cores. A stated time lifts the
   * limit.
   */
  public static Budget forTraining(int speed, boolean timed) {
    return new Budget(timed ? Double.POSITIVE_INFINITY : TRAINING * speed);
  }

  /**
   * What one baseline may take. It does not depend on what is left, so neither does the baseline.
   */
  public Budget forBaseline() {
    return new Budget(BASELINE * TRAINING, this);
  }

  public void spend(double operations) {
    spent += operations;
    if (whole != null) {
      whole.spend(operations);
    }
  }

  /**
   * The operations in a share of the whole, or those that are left if they are fewer. An infinite
   * share has no limit.
   */
  public double allowance(double share) {
    return Double.isInfinite(share) ? share : Math.max(0, Math.min(share * total, total - spent));
  }

  /** The share that will be spent after so many more operations. */
  public double shareAfter(double operations) {
    return Math.min(1, (spent + operations) / total);
  }
}
