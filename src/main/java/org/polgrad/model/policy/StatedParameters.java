package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.problem.Problem;

/** The numbers that a config leaves to be tuned, in the user's own names and units. */
public final class StatedParameters {
  private static final Shape.Keys PARAMETER =
      keys(
          key("initial", EXPRESSION, "Where tuning starts."),
          key("min", EXPRESSION, "Its least value."),
          key("max", EXPRESSION, "Its largest value."));

  public static final Shape SHAPE = new Shape.Named(new Shape.Either(EXPRESSION, PARAMETER));

  private record ParameterSpec(
      String name,
      Place place,
      Expression initial,
      @Nullable Expression min,
      @Nullable Expression max)
      implements Placed {}

  private final List<Parameter> parameters = new ArrayList<>();
  private final Map<Node, double[]> initial = new HashMap<>();
  private final Map<String, Value> names = new LinkedHashMap<>();

  private StatedParameters(Problem problem, List<ParameterSpec> stated) {
    for (ParameterSpec parameter : stated) {
      if (Compiler.isReserved(parameter.name())
          || problem.scope().names().contains(parameter.name())) {
        throw parameter.error(
            "the problem already uses the name '" + parameter.name() + "'",
            "Maybe rename the parameter.");
      }
      names.put(parameter.name(), declare(problem, parameter));
    }
  }

  /** Refuses a section of the wrong shape at once. Its expressions wait for the problem. */
  public static Function<Problem, StatedParameters> read(Entry section) {
    List<ParameterSpec> stated =
        section.children().stream().map(StatedParameters::parameter).toList();
    return problem -> new StatedParameters(problem, stated);
  }

  public List<Parameter> all() {
    return List.copyOf(parameters);
  }

  /** What each stands for in an expression. */
  public Map<String, Value> names() {
    return names;
  }

  public double[] initial() {
    return Parameter.join(parameters, parameter -> requireNonNull(initial.get(parameter.node())));
  }

  private static ParameterSpec parameter(Entry parameter) {
    if (!parameter.isMapping()) {
      return new ParameterSpec(
          parameter.name(), parameter.place(), parameter.expression(), null, null);
    }
    parameter.only(PARAMETER);
    return new ParameterSpec(
        parameter.name(),
        parameter.place(),
        parameter.require("initial", "0").expression(),
        parameter.optional("min", Entry::expression),
        parameter.optional("max", Entry::expression));
  }

  private Value declare(Problem problem, ParameterSpec spec) {
    Value start = Compiler.compile(spec.initial(), problem.scope());
    double[] values = start.constants(spec.initial().source(), "the start value");
    if (values.length == 0) {
      return start;
    }
    double[] min = end(problem, spec.min(), start, Double.NEGATIVE_INFINITY);
    double[] max = end(problem, spec.max(), start, Double.POSITIVE_INFINITY);
    for (int i = 0; i < values.length; i++) {
      if (min[i] > max[i]) {
        throw spec.error(
            "min " + Text.number(min[i]) + " is above max " + Text.number(max[i]),
            "Maybe swap them.");
      }
      if (values[i] < min[i] || values[i] > max[i]) {
        throw spec.error(
            "the start value " + Text.number(values[i]) + " lies outside its min and max",
            "Maybe start between them.");
      }
    }
    Parameter parameter = new Parameter(param(spec.name(), values.length), start.shape(), min, max);
    parameters.add(parameter);
    initial.put(parameter.node(), values);
    return start.with(parameter.node());
  }

  private static double[] end(
      Problem problem, @Nullable Expression end, Value start, double absent) {
    if (end == null) {
      return fill(constant(absent), start.size()).values();
    }
    Value value = Compiler.compile(end, problem.scope());
    value.constants(end.source(), "the bound");
    if (value.size() != 1 && value.size() != start.size()) {
      throw end.error(
          "the bound is " + value.describe() + ", but the parameter is " + start.describe(),
          "Maybe give one number.");
    }
    return fill(value.node(), start.size()).values();
  }
}
