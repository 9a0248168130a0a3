package org.polgrad.core.graph;

import org.jspecify.annotations.Nullable;

/** A function written in Java, which an {@link Op#CALL} or {@link Op#TENSOR} node runs. */
public interface External {
  String name();

  /** One that another thread can use at the same time. */
  default External copy() {
    return this;
  }

  /**
   * Drops what earlier calls have left as a warm start, so that a result does not depend on the
   * thread.
   */
  default void forget() {}

  /**
   * The same function from plain operations, for engines that cannot call Java; null if there is
   * none.
   */
  default @Nullable Node inGraph(Node argument) {
    return null;
  }

  /**
   * The same function as the first elements of an iteration's last state; null if there is none.
   */
  default @Nullable Iteration asIteration(Node argument) {
    return null;
  }

  /** Computes one path's result from its argument. Only a call needs it. */
  default void apply(double[] argument, double[] result) {
    throw new IllegalStateException(name() + " runs only on DJL");
  }

  /** About how many operations one call takes. */
  default double work(int argumentSize) {
    return 100.0 * argumentSize;
  }
}
