package org.polgrad.optimizer;

/** How the rate changes over a run. */
public enum Stepsize {
  COSINE,
  CONSTANT;

  /** The share of the base rate at an update, counted from 0. */
  public double factor(int update, int updates) {
    return this == COSINE ? 0.5 * (1 + Math.cos(Math.PI * update / updates)) : 1;
  }
}
