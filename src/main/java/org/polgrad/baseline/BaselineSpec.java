package org.polgrad.baseline;

import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Expression;
import org.polgrad.finite.ExactSpec;
import org.polgrad.finite.PacPlanner;
import org.polgrad.finite.Tabular;
import org.polgrad.policy.PolicySpec;
import org.polgrad.support.Place;

/** One entry of a config's {@code baselines} section. */
public record BaselineSpec(String name, Place place, boolean optional, Kind kind) {
  /** The keys of its type. */
  public sealed interface Kind {}

  /** A number from elsewhere. */
  public record Known(Expression value, String source) implements Kind {}

  public record Rule(PolicySpec policy, boolean tune) implements Kind {}

  public record LinearQuadratic() implements Kind {}

  public record Exact(ExactSpec model) implements Kind {}

  public record PerfectInformation() implements Kind {}

  public record Learned(ExactSpec model, Tabular.Algorithm algorithm, double epsilon, int calls)
      implements Kind {}

  /** Takes the width to stop at, as a share of the range of one period. */
  public record Planned(
      ExactSpec model, PacPlanner.Mode mode, @Nullable Expression range, double width, int calls)
      implements Kind {}
}
