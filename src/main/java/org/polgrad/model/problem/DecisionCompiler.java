package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.ProblemSpec.DecisionSpec;
import org.polgrad.model.problem.ProblemSpec.Definition;

/** Compiles the bounds, or the choices and their conditions, of one decision. */
record DecisionCompiler(
    DecisionSpec spec,
    Names names,
    BiConsumer<Node, Source> requireVisible,
    Function<Expression, Node> feature,
    Node alwaysSeen) {
  private static final int MOST_CHOICES = 10_000;

  Decision compile() {
    ProblemSpec.Domain domain = spec.domain();
    Node min = bound(domain.min(), -1);
    Node max = bound(domain.max(), 1);
    Choices choices = spec.choices() == null ? null : choices(spec.choices());
    List<Expression> sees = spec.sees();
    Decision decision =
        new Decision(
            spec.name(),
            spec.place(),
            names.get(spec.name()),
            min,
            max,
            domain.integer(),
            choices,
            sees == null ? null : concat(concat(sees, feature), alwaysSeen));

    double[] low = decision.fixedMin();
    double[] high = decision.fixedMax();
    for (int i = 0; i < low.length; i++) {
      if (low[i] <= high[i] && (!domain.integer() || Math.ceil(low[i]) <= high[i])) {
        continue;
      }
      String relation = low[i] > high[i] ? " is above max " : " and max ";
      String element = low.length > 1 ? " at element " + decision.value().label(i) : "";
      String ends = "min " + Text.number(low[i]) + relation + Text.number(high[i]) + element;
      throw low[i] > high[i]
          ? spec.error(ends, "Maybe swap them.")
          : spec.error(
              "no whole number lies between " + ends, "Maybe widen them, or drop 'integer'.");
    }
    return decision;
  }

  private @Nullable Node bound(@Nullable Expression expression, int side) {
    Node bound = expression == null ? null : visible(expression, names.get(spec.name()));
    return bound == null || bound.isAll(side * Double.POSITIVE_INFINITY) ? null : bound;
  }

  private Choices choices(ProblemSpec.ChoiceSpec choices) {
    List<String> labels = choices.names();
    Expression count = choices.count();
    if (count != null) {
      int stated = Compiler.compile(count, names).count(count.source(), "the number of choices");
      labels = IntStream.range(0, stated).mapToObj(Integer::toString).toList();
    }
    int heads = names.get(spec.name()).size();
    if (labels.isEmpty() || heads == 0 || (long) labels.size() * heads > MOST_CHOICES) {
      throw spec.error(
          "there are " + labels.size() + " choices for each of " + heads + " head(s)",
          "There must be from 1 to " + MOST_CHOICES + " in all.");
    }
    Node allowed = perChoice(labels, choices.allowed(), Nodes.ONE);
    Node budget =
        choices.budget() == null ? null : visible(choices.budget(), Value.scalar(Nodes.ZERO));
    return new Choices(
        labels, not(not(allowed)), perChoice(labels, choices.prices(), Nodes.ZERO), budget);
  }

  /** One block for each choice. A definition with no name gives all the choices at once. */
  private Node perChoice(List<String> labels, List<Definition> definitions, Node otherwise) {
    Value heads = names.get(spec.name());
    Node[] blocks = new Node[labels.size()];
    Arrays.fill(blocks, fill(otherwise, heads.size()));
    for (Definition definition : definitions) {
      if (definition.name().isEmpty()) {
        Node all = visible(definition.expression(), Value.vector(zeros(labels.size())));
        return pick(all, labels.size() * heads.size(), i -> i / heads.size());
      }
      int index = labels.indexOf(definition.name());
      if (index < 0) {
        throw definition.error(
            "'" + definition.name() + "' is not a choice of '" + spec.name() + "'",
            Text.suggest(definition.name(), labels));
      }
      blocks[index] = visible(definition.expression(), heads);
    }
    return concat(blocks);
  }

  private Node visible(Expression expression, Value shape) {
    Value value = Compiler.compile(expression, names);
    if (value.node().isConstant()) {
      value.constants(expression.source(), "the value");
    }
    requireVisible.accept(value.node(), expression.source());
    return Variables.fit(value, expression.source(), spec.name(), shape);
  }
}
