package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.param;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.polgrad.core.graph.Node;

/** A named block of trainable numbers, and the box that they stay in. */
public record Parameter(Node node, List<Integer> shape, double[] min, double[] max) {
  public static Parameter free(String name, Integer... shape) {
    int size = Arrays.stream(shape).reduce(1, Math::multiplyExact);
    return new Parameter(
        param(name, size),
        List.of(shape),
        fill(constant(Double.NEGATIVE_INFINITY), size).values(),
        fill(constant(Double.POSITIVE_INFINITY), size).values());
  }

  /** The nearest values in its box. */
  public double[] inside(double[] values) {
    return clip(constant(values), constant(min), constant(max)).values();
  }

  /** Cuts one vector of weights into each parameter's values. */
  public static Map<Node, double[]> split(List<Parameter> parameters, double[] weights) {
    Map<Node, double[]> values = new LinkedHashMap<>();
    int at = 0;
    for (Parameter parameter : parameters) {
      values.put(parameter.node, Arrays.copyOfRange(weights, at, at + parameter.node.size()));
      at += parameter.node.size();
    }
    return values;
  }

  /** Joins one array of each parameter into one vector. */
  public static double[] join(List<Parameter> parameters, Function<Parameter, double[]> part) {
    return concat(parameters, parameter -> constant(part.apply(parameter))).values();
  }
}
