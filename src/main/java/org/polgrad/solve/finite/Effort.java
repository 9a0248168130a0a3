package org.polgrad.solve.finite;

/**
 * How much work a solver may do.
 *
 * @param outcomes how many it may work out before it refuses
 * @param multiplications after so many it ends its sweeps, converged or not
 * @param tolerance the relative error at which they have converged
 */
record Effort(long outcomes, double multiplications, double tolerance) {
  /** For an optimum that the user asked for. */
  static final Effort FULL = new Effort(Long.MAX_VALUE, Double.POSITIVE_INFINITY, 1e-9);

  /** A few seconds at most, for one that nobody asked for. */
  static final Effort QUICK = new Effort(Dynamics.MOST_KEPT, 2e9, 1e-6);
}
