package org.polgrad.model.policy;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The units in which a policy sees its features and makes its decisions. */
public record Scaling(Scale features, Scale decisions) {
  /** Its four arrays, as files name them after a prefix. */
  public Map<String, double[]> arrays(String prefix) {
    Map<String, double[]> arrays = new TreeMap<>();
    arrays.put(prefix + ".features.centre", features.centre());
    arrays.put(prefix + ".features.spread", features.spread());
    arrays.put(prefix + ".decisions.centre", decisions.centre());
    arrays.put(prefix + ".decisions.spread", decisions.spread());
    return arrays;
  }

  public static Scaling from(String prefix, Function<String, double[]> arrays) {
    Function<String, Scale> scale =
        name -> new Scale(arrays.apply(name + ".centre"), arrays.apply(name + ".spread"));
    return new Scaling(scale.apply(prefix + ".features"), scale.apply(prefix + ".decisions"));
  }
}
