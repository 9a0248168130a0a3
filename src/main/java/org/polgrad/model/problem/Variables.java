package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Shapes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Syntax;

/**
 * Gives the states and the decisions their inputs, with the shapes and the names that they state.
 */
public record Variables(Names names) {
  /** With no size given, the variable's other values show the shape. */
  Value of(String name, ProblemSpec.Domain domain, Supplier<Stream<Value>> examples) {
    Expression stated = domain.size();
    Value like =
        stated != null
            ? shaped(stated)
            : examples
                .get()
                .max(
                    Comparator.comparingInt(Value::rank)
                        .thenComparingInt(each -> each.axes().size()))
                .orElse(Value.scalar(Nodes.ZERO));
    int size = like.shape().stream().reduce(1, Math::multiplyExact);
    return like.with(size == 0 ? zeros(0) : input(name, size));
  }

  /** A length, or rows and columns. Either may be a table, or one of its columns. */
  private Value shaped(Expression stated) {
    Source source = stated.source();
    List<Syntax> parts =
        stated.syntax() instanceof Syntax.Vector both && both.elements().size() == 2
            ? both.elements()
            : List.of(stated.syntax());
    List<Items> axes = parts.stream().map(part -> names.items(part, source)).toList();
    List<Value> lengths = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      lengths.add(
          axes.get(i).isNamed()
              ? Value.scalar(constant(axes.get(i).size()))
              : Compiler.compile(new Expression(parts.get(i), source), names));
    }
    Value size = lengths.size() == 1 ? lengths.get(0) : new Shapes(source).stack(lengths);
    if (size.size() != 2) {
      return new Value(Nodes.ZERO, List.of(size.count(source, "the size")), axes);
    }
    List<Integer> shape =
        IntStream.range(0, 2)
            .mapToObj(i -> Value.scalar(slice(size.node(), i, 1)).count(source, "the size"))
            .toList();
    new Shapes(source).limit((long) shape.get(0) * shape.get(1));
    return new Value(Nodes.ZERO, shape, axes);
  }

  /**
   * Brings a value to the shape of a state or a decision: a scalar fills it, a row fills a matrix,
   * and items go by their names.
   */
  public static Node fit(Value given, Source source, String name, Value target) {
    Value value = new Shapes(source).aligned(given, target);
    boolean alike =
        Math.max(value.rank(), target.rank()) == 2
            ? value.shape().equals(target.shape())
            : value.size() == target.size();
    if (!alike && (value.size() != 1 || value.rank() == 2)) {
      throw source.error(
          "the result is " + value.describe() + ", but '" + name + "' is " + target.describe(),
          "Maybe correct its 'size', or a slice.");
    }
    return fill(value.node(), target.size());
  }
}
