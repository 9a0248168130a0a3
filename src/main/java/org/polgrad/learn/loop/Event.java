package org.polgrad.learn.loop;

import java.util.List;
import java.util.function.Supplier;
import org.polgrad.model.policy.FrozenPolicy;

/** Something that a job tells its listener. */
public sealed interface Event {
  record Notice(String text) implements Event {}

  record Warning(String text) implements Event {}

  /** A step begins in measuring the problem's units, which on a large problem takes a while. */
  record Measuring(String what) implements Event {}

  /** Another candidate's run begins. */
  record Began(String candidate) implements Event {}

  /**
   * The total is of the runs so far. The share is of all the training that there may be, and never
   * falls.
   */
  record Updated(int done, int total, long steps, double share) implements Event {}

  record Validated(Metrics row) implements Event {}

  /** The policy that is now the best on validation. */
  record Improved(FrozenPolicy policy, int update) implements Event {}

  /**
   * The run's state and curve: at each validation before its other events, on a stop, and on
   * resuming.
   */
  record Checkpoint(Supplier<TrainingState> state, List<Metrics> curve) implements Event {}

  /** The test's table, which a slower diagnosis follows. */
  record Tested(String table) implements Event {}

  /** Training is over, one way or another. */
  record TrainingEnded() implements Event {}
}
