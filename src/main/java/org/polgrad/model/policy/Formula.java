package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.zeros;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.model.problem.ProblemSpec;

/** A rule that the user wrote, with parameters in the user's own units. */
public final class Formula implements Body {
  private static final Shape.Keys PARAMETER =
      keys(
          key("initial", EXPRESSION, "Where tuning starts."),
          key("min", EXPRESSION, "Its least value."),
          key("max", EXPRESSION, "Its largest value."));

  public static final Registry.Type<Form> TYPE =
      new Registry.Type<>(
          "formula",
          Formula::read,
          keys(
              key(
                  "parameters",
                  new Shape.Named(new Shape.Either(EXPRESSION, PARAMETER)),
                  "The numbers of a formula that are tuned."),
              key("decisions", new Shape.Named(EXPRESSION), "A formula for each decision.")));

  private static final double DECISIVE = 1000;

  private record ParameterSpec(
      String name,
      Place place,
      Expression initial,
      @Nullable Expression min,
      @Nullable Expression max)
      implements Placed {}

  private final List<Parameter> parameters = new ArrayList<>();
  private final Map<Node, double[]> initial = new HashMap<>();
  private final Node proposal;

  private static Form read(Entry policy) {
    List<ProblemSpec.Definition> stated =
        ProblemSpec.Definition.in(policy.require("decisions", "{order: max(level - stock, 0)}"));
    List<ParameterSpec> tuned =
        policy.get("parameters").children().stream().map(Formula::parameter).toList();
    return (problem, spec) -> new Formula(problem, spec, tuned, stated);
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

  private Formula(
      Problem problem,
      PolicySpec spec,
      List<ParameterSpec> tuned,
      List<ProblemSpec.Definition> stated) {
    Map<String, Value> names = new LinkedHashMap<>();
    for (ParameterSpec parameter : tuned) {
      if (Compiler.isReserved(parameter.name())
          || problem.scope().names().contains(parameter.name())) {
        throw parameter.error(
            "the problem already uses the name '" + parameter.name() + "'",
            "Maybe rename the parameter.");
      }
      names.put(parameter.name(), declare(problem, parameter));
    }
    List<String> decisions = problem.decisions().stream().map(Decision::name).toList();
    Map<String, Expression> formulas = new HashMap<>();
    for (ProblemSpec.Definition formula : stated) {
      if (!decisions.contains(formula.name())) {
        throw formula.error(
            "'" + formula.name() + "' is not a decision", Text.suggest(formula.name(), decisions));
      }
      formulas.put(formula.name(), formula.expression());
    }
    List<Node> parts = new ArrayList<>();
    for (Decision decision : problem.decisions()) {
      Expression formula = formulas.get(decision.name());
      if (formula == null) {
        throw spec.error(
            "there is no formula for '" + decision.name() + "'", "Maybe add it under 'decisions'.");
      }
      Value value = problem.observable(formula, names);
      parts.add(
          decision.isCategorical()
              ? scores(decision, value, formula.source())
              : ProblemCompiler.fit(value, formula.source(), decision.name(), decision.value()));
    }
    proposal = concat(parts);
  }

  /**
   * A formula gives a score for each choice, or names the choice, which then gets a decisive one.
   */
  private static Node scores(Decision decision, Value value, Source source) {
    Choices choices = requireNonNull(decision.choices());
    int heads = decision.size();
    if (value.shape().equals(List.of(heads, choices.count()))) {
      return pick(value.node(), decision.width(), i -> i % heads * choices.count() + i / heads);
    }
    if (value.rank() < 2 && (value.size() == 1 || value.size() == heads)) {
      return mul(choices.indicate(fill(round(value.node()), heads)), DECISIVE);
    }
    if (value.rank() == 1 && value.size() == choices.count()) {
      return pick(value.node(), decision.width(), i -> i / heads);
    }
    throw source.error(
        "the result is " + value.describe(),
        Text.format(
            "It must be the choice of '%s', or a score for each of its %s choices.",
            decision.name(), choices.count()));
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

  @Override
  public List<Parameter> parameters() {
    return List.copyOf(parameters);
  }

  @Override
  public Node features() {
    return zeros(0);
  }

  @Override
  public Node proposal(Scaling scaling) {
    return proposal;
  }

  @Override
  public double rateShare(boolean pathwise) {
    return FEW_WEIGHTS_RATE;
  }

  @Override
  public double[] initialWeights(long key) {
    return Parameter.join(parameters, parameter -> requireNonNull(initial.get(parameter.node())));
  }

  @Override
  public boolean canRescale() {
    return true;
  }
}
