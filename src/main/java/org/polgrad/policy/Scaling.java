package org.polgrad.policy;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The units in which a policy sees its features and makes its decisions. */
public record Scaling(Scale features, Scale decisions) {
  /** Its four arrays, as files name them after a prefix. */
  public Map<String, double[]> arrays(String prefix) {
    return new TreeMap<>(
        Map.of(
            prefix + ".features.centre",
            features.centre(),
            prefix + ".features.spread",
            features.spread(),
            prefix + ".decisions.centre",
            decisions.centre(),
            prefix + ".decisions.spread",
            decisions.spread()));
  }

  public static Scaling from(String prefix, Function<String, double[]> arrays) {
    return new Scaling(
        new Scale(
            arrays.apply(prefix + ".features.centre"), arrays.apply(prefix + ".features.spread")),
        new Scale(
            arrays.apply(prefix + ".decisions.centre"),
            arrays.apply(prefix + ".decisions.spread")));
  }

  /** The scaling that changes nothing. */
  public static Scaling none(PolicyModel model) {
    return new Scaling(
        Scale.unit(model.body().features().size()), Scale.unit(model.problem().width()));
  }
}
