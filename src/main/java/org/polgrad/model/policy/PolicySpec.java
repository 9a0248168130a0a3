package org.polgrad.model.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.model.problem.ProblemSpec;

/** A config's {@code policy} section, or the policy of a {@code formula} baseline. */
public record PolicySpec(
    Place place,
    Type type,
    List<Integer> hidden,
    Activation activation,
    @Nullable List<Expression> features,
    List<Expression> increasing,
    List<Expression> decreasing,
    Feasibility feasibility,
    double temperature,
    @Nullable Expression items,
    String block,
    List<ParameterSpec> parameters,
    List<ProblemSpec.Definition> decisions) {
  public enum Type {
    MLP,
    LINEAR,
    FORMULA,
    TABLE,
    SHARED,
    BLOCK
  }

  public enum Feasibility {
    AUTO,
    PROJECT,
    SQUASH
  }

  public record ParameterSpec(
      String name,
      Place place,
      Expression initial,
      @Nullable Expression min,
      @Nullable Expression max) {}
}
