package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.Collection;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;
import org.polgrad.table.assemble.FileSpec;

/**
 * A {@code known} that changes with the time, as in a market that publishes tomorrow's prices at
 * noon.
 */
public final class KnownRows {
  private static final int FURTHEST = 100_000;

  private KnownRows() {}

  /** Compiles each such expression, and finds its range over the rows. */
  static Dataset resolved(Dataset data, Scope names, Node time) {
    Map<String, Dataset.Varying> varying = new LinkedHashMap<>();
    for (FileSpec.Column column : data.spec().columns()) {
      Expression stated = column.knownWhen();
      if (stated != null) {
        Node last = compile(stated, names, time, data.calendar().keySet());
        ToIntFunction<ToDoubleFunction<Node>> at = evaluator(last, stated);
        IntUnaryOperator atRow =
            row ->
                at.applyAsInt(
                    leaf -> leaf == time ? row : data.column(leaf.window().column())[row]);
        IntSummaryStatistics range = IntStream.range(0, data.rows()).map(atRow).summaryStatistics();
        varying.put(
            column.name(), new Dataset.Varying(floor(last), range.getMin(), range.getMax()));
      }
    }
    return data.with(varying);
  }

  static Node compile(Expression stated, Scope names, Node time, Collection<String> calendar) {
    Value value = Compiler.compile(stated, names);
    Predicate<Node> isPresent =
        leaf -> leaf.op() == Op.DATA && leaf.size() == 1 && leaf.window().from() == 0;
    Predicate<Node> isCalendar = isPresent.and(leaf -> calendar.contains(leaf.window().column()));
    boolean timed = variables(value.node()).stream().allMatch(isCalendar.or(time::equals));
    if (value.size() != 1 || !timed) {
      throw stated.error(
          "'known' must be one number that follows from the time",
          "It may read constants, t, hour, weekday and dayofyear.");
    }
    return value.node();
  }

  private static List<Node> variables(Node value) {
    return Graphs.order(List.of(value)).stream()
        .filter(node -> node.op().isLeaf() && !node.isConstant())
        .toList();
  }

  /** The last known row, from the values of t and the calendar. */
  static ToIntFunction<ToDoubleFunction<Node>> evaluator(Node last, Expression stated) {
    Interpreter interpreter = new Interpreter(List.of(last));
    List<Node> leaves = variables(last);
    return values -> {
      leaves.forEach(leaf -> interpreter.set(leaf, values.applyAsDouble(leaf)));
      interpreter.run();
      double row = interpreter.get(last)[0];
      if (!(Math.abs(row) <= FURTHEST)) {
        throw stated.error(
            "the last known row comes to " + Text.number(row),
            "It must be within " + FURTHEST + " rows of t.");
      }
      return (int) Math.floor(row);
    };
  }

  /** The value with each row that is not yet known read as the last known one. */
  public static Node hidden(Node value, Dataset data) {
    if (data.varying().isEmpty()) {
      return value;
    }
    return new Rewriter(
            (original, copy) -> {
              Dataset.Varying known =
                  copy.op() == Op.DATA ? data.varying().get(copy.window().column()) : null;
              if (known == null || copy.window().from() + copy.size() - 1 <= known.least()) {
                return copy;
              }
              int from = copy.window().from();
              int first = Math.min(from, known.least());
              Node rows = recorded(copy.window().column(), first, from + copy.size() - first);
              return gather(
                  rows, sub(min(range(from, copy.size()), known.last()), constant(first)));
            })
        .apply(value);
  }
}
