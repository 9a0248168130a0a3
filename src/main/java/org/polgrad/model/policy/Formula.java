package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.zeros;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.model.problem.Variables;

/** A rule that the user wrote, with parameters in the user's own units. */
public final class Formula implements Body {

  public static final Registry.Type<Form> TYPE =
      new Registry.Type<>(
          "formula",
          Formula::read,
          keys(
              key("parameters", StatedParameters.SHAPE, "The numbers of a formula that are tuned."),
              key("decisions", new Shape.Named(EXPRESSION), "A formula for each decision.")));

  private static final double DECISIVE = 1000;

  private final StatedParameters parameters;
  private final Node proposal;

  private static Form read(Entry policy) {
    List<ProblemSpec.Definition> stated =
        ProblemSpec.Definition.in(policy.require("decisions", "{order: max(level - stock, 0)}"));
    Function<Problem, StatedParameters> tuned = StatedParameters.read(policy.get("parameters"));
    return (problem, spec) -> new Formula(problem, spec, tuned.apply(problem), stated);
  }

  private Formula(
      Problem problem,
      PolicySpec spec,
      StatedParameters parameters,
      List<ProblemSpec.Definition> stated) {
    this.parameters = parameters;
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
      Value value = problem.observable(formula, parameters.names());
      parts.add(
          decision.isCategorical()
              ? scores(decision, value, formula.source())
              : Variables.fit(value, formula.source(), decision.name(), decision.value()));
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

  @Override
  public List<Parameter> parameters() {
    return parameters.all();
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
    return parameters.initial();
  }

  @Override
  public boolean canRescale() {
    return true;
  }
}
