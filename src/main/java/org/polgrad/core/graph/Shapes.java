package org.polgrad.core.graph;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;

/** Broadcasting, stacking and matrix products, with NumPy's meaning. */
public record Shapes(Source source) {

  /** Applies an elementwise function to arguments brought to one shape. */
  public Value broadcast(String name, List<Value> args, Function<List<Node>, Node> function) {
    Value widest = args.get(0);
    for (Value arg : args) {
      if (widest.size() == 1
          ? arg.size() != 1 || arg.rank() > widest.rank()
          : arg.size() != 1 && arg.rank() > widest.rank()) {
        widest = arg;
      }
    }
    for (Value arg : args) {
      widest = withNamesOf(widest, arg);
    }
    List<Node> nodes = new ArrayList<>();
    for (Value given : args) {
      Value arg = given.size() == 1 ? given : aligned(given, widest);
      if (arg.size() == 1 || arg.shape().equals(widest.shape())) {
        nodes.add(arg.node());
      } else {
        throw source.error(
            "'" + name + "' cannot combine " + widest.describe() + " with " + arg.describe(),
            "Maybe a size or a slice is wrong.");
      }
    }
    return widest.with(fill(function.apply(nodes), widest.size()));
  }

  /** The axis of a larger value along which a vector runs: the last, unless its names say not. */
  private static int axisOf(Value vector, Value whole) {
    Items own = vector.items(0);
    return whole.rank() == 2 && own.likeness(whole.items(0)) > own.likeness(whole.items(1))
        ? 0
        : whole.rank() - 1;
  }

  private static Value withNamesOf(Value whole, Value part) {
    if (part.axes().isEmpty() || part.rank() > whole.rank()) {
      return whole;
    }
    List<Items> axes =
        new ArrayList<>(IntStream.range(0, whole.rank()).mapToObj(whole::items).toList());
    for (int own = 0; own < part.rank(); own++) {
      int axis = part.rank() == 1 ? axisOf(part, whole) : own;
      if (!axes.get(axis).isNamed() && part.shape().get(own).equals(whole.shape().get(axis))) {
        axes.set(axis, part.items(own));
      }
    }
    return whole.named(axes);
  }

  /**
   * A value with its items in another's order. A vector that fits a matrix is repeated to fill it.
   */
  public Value aligned(Value value, Value target) {
    if (value.rank() != 1 || target.rank() != 2) {
      return value.inOrderOf(target, this::unmatched);
    }
    int axis = axisOf(value, target);
    Node ordered = value.inOrderOf(target.items(axis), 0, this::unmatched).node();
    int width = target.columns();
    return value.size() != target.shape().get(axis)
        ? value
        : target.with(pick(ordered, target.size(), i -> axis == 0 ? i / width : i % width));
  }

  public BadInputException unmatched(String item) {
    return source.error(
        "values of different items meet, and only one of them has " + Text.quote(item),
        "Maybe add it to its table, or look one up by a column of the other, as in"
            + " sites.room[items.site]. To pair them by position, wrap one in concat( ).");
  }

  /** Scalars make a vector, and vectors of one size make a matrix. */
  public Value stack(List<Value> elements) {
    Node joined = join(elements);
    if (elements.stream().allMatch(element -> element.rank() == 0)) {
      return Value.vector(joined);
    }
    Value first = elements.get(0);
    for (Value element : elements) {
      if (element.rank() == 2 || element.size() != first.size()) {
        throw source.error(
            "a list holds " + first.describe() + " and " + element.describe(),
            "Maybe make a matrix's rows equally long, or join vectors with concat(a, b).");
      }
    }
    boolean rows = elements.stream().allMatch(element -> element.rank() == 1);
    if (!rows) {
      return Value.vector(joined);
    }
    Value named = elements.stream().reduce(first, Shapes::withNamesOf);
    return Value.matrix(
            concat(elements, row -> aligned(row, named).node()), elements.size(), first.size())
        .named(List.of(Items.NONE, named.items(0)));
  }

  public Node join(List<Value> parts) {
    limit(parts.stream().mapToLong(Value::size).sum());
    return concat(parts, Value::node);
  }

  public Value transpose(Value matrix) {
    if (matrix.rank() < 2) {
      return matrix;
    }
    int rows = matrix.rows();
    int columns = matrix.columns();
    return Value.matrix(
            pick(matrix.node(), matrix.size(), i -> i % rows * columns + i / rows), columns, rows)
        .named(List.of(matrix.items(1), matrix.items(0)));
  }

  public Value multiply(Value a, Value b) {
    if (a.rank() == 0 || b.rank() == 0) {
      return unnamedProduct(a, b);
    }
    List<Items> outer = new ArrayList<>(a.rank() == 2 ? List.of(a.items(0)) : List.of());
    outer.addAll(b.rank() == 2 ? List.of(b.items(1)) : List.of());
    return unnamedProduct(a, b.inOrderOf(a.items(a.rank() - 1), 0, this::unmatched)).named(outer);
  }

  private Value unnamedProduct(Value a, Value b) {
    if (a.rank() == 0 || b.rank() == 0 || a.columns() != b.rows()) {
      throw source.error(
          "cannot take the product of " + a.describe() + " and " + b.describe(),
          a.rank() == 0 || b.rank() == 0
              ? "Maybe use '*' for a scalar."
              : "The inner sizes must match; maybe transpose one.");
    }
    if (b.rank() == 1) {
      return a.rank() == 1
          ? Value.scalar(sum(mul(a.node(), b.node())))
          : Value.vector(product(a.node(), a.rows(), b.node()));
    }
    Node transposed = transpose(b).node();
    if (a.rank() == 1) {
      return Value.vector(product(transposed, b.columns(), a.node()));
    }
    limit((long) a.rows() * b.columns());
    List<Node> rows = new ArrayList<>();
    for (int row = 0; row < a.rows(); row++) {
      rows.add(product(transposed, b.columns(), slice(a.node(), row * a.columns(), a.columns())));
    }
    return Value.matrix(concat(rows), a.rows(), b.columns());
  }

  /** A square matrix with the vector on its diagonal. */
  public Value diagonal(Node vector) {
    int n = vector.size();
    limit((long) n * n);
    return Value.matrix(
        pick(concat(vector, Nodes.ZERO), n * n, i -> i / n == i % n ? i / n : n), n, n);
  }

  public void limit(long size) {
    if (size > Value.MAX_SIZE) {
      throw source.error(
          "a value has " + size + " elements", "The limit is " + Value.MAX_SIZE + ".");
    }
  }
}
