package org.polgrad.simulate.paths;

import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.model.problem.Problem;

/**
 * A config's {@code evaluation} section. What is null is chosen from the problem.
 *
 * @param range the least and the most of one period's cost or reward
 * @param improvement whether to run the improvement test
 * @param sensitivity whether to find what each constant is worth
 * @param calls the budget of simulator calls for an interval that holds for any distribution
 */
public record EvaluationSpec(
    Place place,
    @Nullable Integer paths,
    @Nullable Integer periods,
    @Nullable Integer warmup,
    double confidence,
    Kind interval,
    @Nullable Expression range,
    @Nullable Integer calls,
    boolean improvement,
    boolean sensitivity)
    implements Placed {
  public enum Kind {
    STUDENT,
    HOEFFDING,
    BERNSTEIN,
    LOCAL_HOEFFDING,
    LOCAL_BERNSTEIN,
    WEISSMAN;

    public boolean isOverPaths() {
      return this == HOEFFDING || this == BERNSTEIN;
    }

    public boolean isLocal() {
      return this != STUDENT && !isOverPaths();
    }
  }

  public CostRange costRange(Problem problem) {
    if (range == null) {
      throw place.error(
          "a bound that holds for any distribution needs the range of one period's cost or reward",
          "Maybe add 'range: [0, 100]' under 'evaluation'.");
    }
    return CostRange.of(range, problem);
  }

  /** With nothing stated. */
  public static EvaluationSpec open(Place place) {
    return new EvaluationSpec(place, null, null, null, 0.95, Kind.STUDENT, null, null, true, true);
  }
}
