package org.polgrad.solve.finite;

/**
 * What one decision does in one state. Chances add up to less than 1 when the path may stop.
 *
 * @param clamped the chance that the next state lay outside its stated range; 1 for a decision on a
 *     limit of the search
 */
record Transition(double cost, int[] targets, double[] chances, double clamped) {
  double expected(double[] values, int offset) {
    double sum = 0;
    for (int i = 0; i < targets.length; i++) {
      sum += chances[i] * values[offset + targets[i]];
    }
    return sum;
  }

  /** Adds a share of its chances to those of the states, by code. */
  void addTo(double[] mass, double share) {
    for (int i = 0; i < targets.length; i++) {
      mass[targets[i]] += share * chances[i];
    }
  }
}
