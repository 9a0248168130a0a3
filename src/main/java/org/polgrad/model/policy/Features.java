package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Syntax;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.problem.KnownRows;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.table.assemble.FileSpec;

/** What a network reads. */
public final class Features {
  /** Two weeks of days or a quarter of weeks show a level, and leave most rows to run on. */
  private static final int RECENT_ROWS = 14;

  private Features() {}

  /** Some expressions as one vector. */
  static Node of(Problem problem, List<Expression> listed) {
    return concat(parts(problem, listed));
  }

  /** What a policy reads, in parts: the listed expressions, or else the default. */
  public static List<Node> parts(Problem problem, PolicySpec spec) {
    List<Expression> listed = spec.features();
    return listed == null
        ? standard(problem, spec)
        : Stream.concat(parts(problem, listed).stream(), unlisted(problem, spec).stream()).toList();
  }

  /** What a policy reads beside any listed features: its memory, and the constants that vary. */
  private static List<Node> unlisted(Problem problem, PolicySpec spec) {
    return Stream.concat(Stream.of(spec.memory().held()), problem.varyingConstants().stream())
        .filter(part -> part.size() > 0)
        .toList();
  }

  /**
   * The features less the monotone ones. A default feature that one of those reads is left out too,
   * since it could undo the order.
   */
  static Node apartFrom(Problem problem, PolicySpec spec, List<Expression> monotone) {
    List<Expression> listed = spec.features();
    if (listed != null) {
      List<Syntax> ordered = monotone.stream().map(Expression::syntax).toList();
      return concat(
          of(problem, listed.stream().filter(each -> !ordered.contains(each.syntax())).toList()),
          concat(unlisted(problem, spec)));
    }
    Set<Object> taken = sources(of(problem, monotone));
    return concat(
        standard(problem, spec).stream()
            .filter(part -> Collections.disjoint(sources(part), taken))
            .toList());
  }

  /** The inputs and the data columns that a value reads. */
  private static Set<Object> sources(Node value) {
    return Graphs.order(List.of(value)).stream()
        .filter(node -> node.op() == Op.INPUT || node.op() == Op.DATA)
        .map(node -> node.op() == Op.DATA ? node.window().column() : node)
        .collect(Collectors.toSet());
  }

  private static List<Node> parts(Problem problem, List<Expression> listed) {
    return listed.stream().map(feature -> problem.observable(feature, Map.of()).node()).toList();
  }

  /**
   * The state that is not hidden, the visible data from now on (or its latest row), the time to the
   * end, and the seasons.
   */
  public static List<Node> standard(Problem problem, PolicySpec spec) {
    List<Node> parts =
        problem.visibleStates().stream().map(State::input).collect(Collectors.toList());
    Dataset data = problem.data();
    data.spec()
        .columns()
        .forEach(column -> parts.add(KnownRows.hidden(window(data, column), data)));
    data.varying().values().stream()
        .map(Dataset.Varying::last)
        .filter(last -> !last.isConstant())
        .forEach(parts::add);
    int periods = problem.horizon().periods();
    if (periods > 1) {
      parts.add(problem.elapsed());
    }
    // Policies change fastest just before the end, where t alone barely changes.
    if (periods > 2) {
      parts.add(div(Nodes.ONE, max(sub(constant(periods), problem.elapsed()), Nodes.ONE)));
    }
    if (spec.isFitted()) {
      parts.addAll(TimeFeatures.of(problem));
    }
    return parts;
  }

  /**
   * The known rows from now on. Only their recent past tells the series of a panel apart, so there
   * it counts too.
   */
  private static Node window(Dataset data, FileSpec.Column column) {
    Panel panel = data.panel();
    boolean recent =
        panel != null
            && !panel.isFixed(data.column(column.name()))
            && (column.known() < 0
                || (data.sizes() != null && data.sizes().column().equals(column.name())));
    int past =
        recent ? Math.max(1, Math.min(RECENT_ROWS, requireNonNull(panel).medianLength() / 4)) : 1;
    int from = Math.min(0, column.known()) - past + 1;
    return recorded(column.name(), from, data.everKnown(column.name()) - from + 1);
  }

  /** The problem's constant vectors of a size, which tell its items apart. */
  static List<Node> constantsOfSize(Problem problem, int size) {
    Source user = new Source(problem.place(), "the default features");
    return problem.scope().names().stream()
        .map(name -> requireNonNull(problem.scope().lookup(name, user)))
        .filter(value -> value.shape().equals(List.of(size)) && value.node().isConstant())
        .map(Value::node)
        .toList();
  }
}
