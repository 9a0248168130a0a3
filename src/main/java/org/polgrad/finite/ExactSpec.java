package org.polgrad.finite;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Expression;
import org.polgrad.support.Place;

/**
 * How a baseline makes a problem finite.
 *
 * @param grids for continuous states, which make the result an approximation
 * @param limits narrower ranges in which to look for numeric decisions
 * @param policyIteration whether to solve by policy iteration, and not by value iteration
 */
public record ExactSpec(
    Place place, List<Range> grids, List<Range> limits, boolean policyIteration) {
  /** A range for a state or a decision, with a number of points if it is continuous. */
  public record Range(
      String name, Place place, @Nullable Expression min, @Nullable Expression max, int points) {}
}
