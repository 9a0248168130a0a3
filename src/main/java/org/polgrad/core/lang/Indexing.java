package org.polgrad.core.lang;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Shapes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;

/** Subscripts and slices. A computed index that is out of range gives NaN. */
record Indexing(
    Source source,
    Function<Syntax, Value> compiler,
    Function<Syntax, Optional<Grouping>> grouping) {

  Value apply(Value target, List<Syntax> subscripts) {
    if (subscripts.isEmpty() || subscripts.size() > target.rank()) {
      throw source.error(
          target.describe() + " cannot take " + subscripts.size() + " subscript(s)",
          target.rank() == 0
              ? "Maybe give it a 'size'."
              : "Maybe index it like v[0], v[1:3] or M[0, 1].");
    }
    Value first = rows(target, subscripts.get(0));
    if (subscripts.size() == 1) {
      return first;
    }
    Shapes shapes = new Shapes(source);
    return shapes.transpose(rows(shapes.transpose(first), subscripts.get(1)));
  }

  /** Selects along the first axis. */
  private Value rows(Value target, Syntax subscript) {
    int length = target.rows();
    int width = target.rank() == 2 ? target.columns() : 1;
    Value index = index(target, subscript);
    if (index.rank() == 2 || (length == 0 && index.size() > 0)) {
      throw source.error(
          "cannot index " + target.describe() + " with " + index.describe(),
          "Maybe a size is wrong.");
    }
    new Shapes(source).limit((long) index.size() * width);
    Node selected =
        index.node().isConstant()
            ? fixed(target, index.node().values(), width)
            : computed(target, index.node(), width);
    List<Integer> shape = new ArrayList<>(index.shape());
    shape.addAll(target.shape().subList(1, target.rank()));
    List<Items> axes = new ArrayList<>(index.rank() == 0 ? List.of() : List.of(index.items(0)));
    axes.addAll(target.rank() == 2 ? List.of(target.items(1)) : List.of());
    return new Value(selected, List.copyOf(shape), axes);
  }

  /** A table's column looks up by name in a value that has names. */
  private Value index(Value target, Syntax subscript) {
    if (subscript instanceof Syntax.Slice slice) {
      Value kept = positions(slice, target.rows());
      return kept.size() == target.rows() ? kept.named(List.of(target.items(0))) : kept;
    }
    return Optional.of(subscript)
        .filter(each -> target.items(0).isNamed())
        .flatMap(grouping)
        .map(column -> column.positionsIn(target.items(0), source))
        .orElseGet(() -> compiler.apply(subscript));
  }

  private Value positions(Syntax.Slice slice, int length) {
    int from = end(slice.from(), 0, length);
    return Value.vector(range(from, Math.max(0, end(slice.to(), length, length) - from)));
  }

  private int end(@Nullable Syntax syntax, int absent, int length) {
    int end =
        syntax == null ? absent : compiler.apply(syntax).wholeNumber(source, "an end of the slice");
    return Math.max(0, Math.min(length, end < 0 ? end + length : end));
  }

  private Node fixed(Value target, double[] indices, int width) {
    int length = target.rows();
    for (double index : indices) {
      if (index != Math.rint(index) || index < -length || index >= length) {
        throw source.error(
            "the index " + Text.number(index) + " does not fit " + target.describe(),
            "Indices are whole numbers from 0 to " + (length - 1) + ".");
      }
    }
    return pick(
        target.node(),
        indices.length * width,
        i -> Math.floorMod((int) indices[i / width], length) * width + i % width);
  }

  private static Node computed(Value target, Node index, int width) {
    Node length = constant(target.rows());
    Node whole = round(index);
    Node wrapped = where(less(whole, Nodes.ZERO), add(whole, length), whole);
    int size = index.size() * width;
    Node row = index.size() == 1 ? wrapped : pick(wrapped, size, i -> i / width);
    Node selected =
        gather(target.node(), add(mul(row, width), pick(range(0, width), size, i -> i % width)));
    return where(mul(atMost(Nodes.ZERO, row), less(row, length)), selected, constant(Double.NaN));
  }
}
