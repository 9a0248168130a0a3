package org.polgrad.expr;

/** A function written in Java, which an {@link Op#CALL} or {@link Op#TENSOR} node runs. */
public interface External {
  String name();

  /** Computes one path's result from its argument. Only a call needs it. */
  default void apply(double[] argument, double[] result) { throw new IllegalStateException(name() + " runs only on DJL"); }
}
