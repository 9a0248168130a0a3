package org.polgrad.solve.finite;

import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;

/**
 * How a baseline makes a problem finite.
 *
 * @param grids for continuous states, which make the result an approximation
 * @param limits narrower ranges in which to look for numeric decisions
 * @param policyIteration whether to solve by policy iteration, and not by value iteration
 */
public record ExactSpec(Place place, List<Range> grids, List<Range> limits, boolean policyIteration)
    implements Placed {
  private static final Shape.Keys RANGE =
      keys(
          key("min", EXPRESSION, "The least value."),
          key("max", EXPRESSION, "The largest value."),
          key("points", NUMBER, "The number of evenly spaced values."));
  public static final Shape.Key GRID =
      key("grid", new Shape.Named(RANGE), "Points for continuous states.");
  public static final Shape.Key LIMITS =
      key("limits", new Shape.Named(RANGE), "Where to search for numeric decisions.");
  public static final Shape.Key CALLS = key("calls", NUMBER, "The budget of simulated periods.");

  /** A range for a state or a decision, with a number of points if it is continuous. */
  public record Range(
      String name, Place place, @Nullable Expression min, @Nullable Expression max, int points)
      implements Placed {
    private Range regridded() {
      return new Range(name, place, min, max, points < 10 ? 2 * points : (points + 1) / 2);
    }
  }

  public static ExactSpec read(Entry baseline, boolean policyIteration) {
    baseline.get("grid").children().forEach(grid -> grid.require("points", "200"));
    return new ExactSpec(
        baseline.place(),
        baseline.get("grid").children().stream().map(ExactSpec::range).toList(),
        baseline.get("limits").children().stream().map(ExactSpec::range).toList(),
        policyIteration);
  }

  /** The budget of simulator calls of a baseline that samples. */
  public static int calls(Entry baseline) {
    return baseline.or("calls", entry -> entry.integer(1, 2_000_000_000), 1_000_000);
  }

  private static Range range(Entry range) {
    return new Range(
        range.only(RANGE).name(),
        range.place(),
        range.optional("min", Entry::expression),
        range.optional("max", Entry::expression),
        range.or("points", entry -> entry.integer(2, 10_000_000), 0));
  }

  /** The same with about half the points on every grid, or twice as many where there are few. */
  ExactSpec regridded() {
    List<Range> other = grids.stream().map(Range::regridded).toList();
    return new ExactSpec(
        place, other, limits.stream().map(Range::regridded).toList(), policyIteration);
  }
}
