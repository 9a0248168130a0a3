package org.polgrad.simulate.paths;

import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Problem;

/** The least and the most that one period can cost, as the user promises. */
public record CostRange(double low, double high, Place place) implements Placed {
  /**
   * From a range of the user's cost or reward. A path that has stopped costs 0, so that is added.
   */
  public static CostRange of(Expression stated, Problem problem) {
    double[] ends =
        Compiler.compile(stated, problem.scope()).constants(stated.source(), "the range");
    if (ends.length != 2 || !(ends[0] < ends[1]) || !Double.isFinite(ends[1] - ends[0])) {
      throw stated.error(
          "this is not a range",
          "Maybe write it like [0, 100]: the least and the most of one period.");
    }
    Interval costs = new Interval(ends[0], ends[1]).times(problem.sign());
    return new CostRange(
        problem.canStop() ? Math.min(0, costs.low()) : costs.low(),
        problem.canStop() ? Math.max(0, costs.high()) : costs.high(),
        stated.source().place());
  }

  public double width() {
    return high - low;
  }

  /** Refuses a range that a cost has broken, since no bound from it would hold. */
  public void require(double cost) {
    double miss = Math.max(low - cost, cost - high);
    if (miss > 1e-6 * width()) {
      throw place.error(
          "a period fell " + Text.number(miss) + " outside the range", "Maybe widen it.");
    }
  }
}
