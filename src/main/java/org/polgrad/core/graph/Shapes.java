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
    List<Node> nodes = new ArrayList<>();
    for (Value arg : args) {
      if (arg.size() == 1 || arg.shape().equals(widest.shape())) {
        nodes.add(arg.node());
      } else if (arg.rank() == 1 && widest.rank() == 2 && arg.size() == widest.columns()) {
        nodes.add(pick(arg.node(), widest.size(), i -> i % arg.size()));
      } else {
        throw source.error(
            "'" + name + "' cannot combine " + widest.describe() + " with " + arg.describe(),
            "Maybe a size or a slice is wrong.");
      }
    }
    return widest.with(fill(function.apply(nodes), widest.size()));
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
    return rows ? Value.matrix(joined, elements.size(), first.size()) : Value.vector(joined);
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
        pick(matrix.node(), matrix.size(), i -> i % rows * columns + i / rows), columns, rows);
  }

  public Value multiply(Value a, Value b) {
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
