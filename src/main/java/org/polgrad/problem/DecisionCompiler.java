package org.polgrad.problem;

import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.fill;
import static org.polgrad.expr.Nodes.not;
import static org.polgrad.expr.Nodes.pick;
import static org.polgrad.expr.Nodes.zeros;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Compiler;
import org.polgrad.expr.Expression;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Source;
import org.polgrad.expr.Value;
import org.polgrad.problem.ProblemSpec.DecisionSpec;
import org.polgrad.problem.ProblemSpec.Definition;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Text;

/** Compiles the bounds, or the choices and their conditions, of one decision. */
final class DecisionCompiler {
  private static final int MOST_CHOICES = 10_000;

  private final DecisionSpec spec;
  private final Names names;
  private final BiConsumer<Node, Source> requireVisible;

  DecisionCompiler(DecisionSpec spec, Names names, BiConsumer<Node, Source> requireVisible) {
    this.spec = spec;
    this.names = names;
    this.requireVisible = requireVisible;
  }

  Decision compile() {
    ProblemSpec.Domain domain = spec.domain();
    Decision decision =
        new Decision(
            spec.name(),
            spec.place(),
            names.get(spec.name()),
            bound(domain.min(), -1),
            bound(domain.max(), 1),
            domain.integer(),
            spec.choices() == null ? null : choices(spec.choices()));
    double[] low = decision.fixedMin();
    double[] high = decision.fixedMax();
    for (int i = 0; i < low.length; i++) {
      if (low[i] <= high[i] && (!domain.integer() || Math.ceil(low[i]) <= high[i])) {
        continue;
      }
      String ends =
          "min "
              + Text.number(low[i])
              + (low[i] > high[i] ? " is above" : " and")
              + " max "
              + Text.number(high[i])
              + (low.length > 1 ? " at element " + i : "");
      throw low[i] > high[i]
          ? new BadInputException(spec.place(), ends, "Maybe swap them.")
          : new BadInputException(
              spec.place(),
              "no whole number lies between " + ends,
              "Maybe widen them, or drop 'integer'.");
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
      labels =
          IntStream.range(
                  0, Compiler.compile(count, names).count(count.source(), "the number of choices"))
              .mapToObj(Integer::toString)
              .toList();
    }
    int heads = names.get(spec.name()).size();
    if (labels.isEmpty() || heads == 0 || (long) labels.size() * heads > MOST_CHOICES) {
      throw new BadInputException(
          spec.place(),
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
        throw new BadInputException(
            definition.place(),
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
    return ProblemCompiler.fit(value, expression.source(), spec.name(), shape);
  }
}
