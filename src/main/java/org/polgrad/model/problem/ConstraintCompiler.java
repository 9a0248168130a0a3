package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Source;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.support.Text;
import org.polgrad.model.constraint.Group;
import org.polgrad.model.constraint.Linearity;
import org.polgrad.model.constraint.Rounding;
import org.polgrad.model.constraint.Row;
import org.polgrad.model.data.Dataset;

/** Compiles {@code constraints}. A row on one variable becomes a bound; the others form groups. */
final class ConstraintCompiler {
  private final List<Decision> decisions;
  private final Scope scope;
  private final @Nullable Dataset data;

  /** The proposal vector: a categorical decision has a placeholder that no constraint reads. */
  private final List<Node> variables;

  private final List<Node> lows = new ArrayList<>();
  private final List<Node> highs = new ArrayList<>();
  private final Set<Integer> tightened = new HashSet<>();
  private final List<Row> rows = new ArrayList<>();
  private final List<Requirement> requirements = new ArrayList<>();

  ConstraintCompiler(List<Decision> decisions, Scope scope, @Nullable Dataset data) {
    this.decisions = decisions;
    this.scope = scope;
    this.data = data;
    this.variables =
        decisions.stream()
            .filter(each -> each.size() > 0)
            .map(each -> each.isCategorical() ? input(each.name(), each.width()) : each.input())
            .toList();

    for (Decision decision : decisions) {
      for (int i = 0; i < decision.width(); i++) {
        Node infinity = constant(Double.POSITIVE_INFINITY);
        lows.add(decision.min() == null ? neg(infinity) : slice(decision.min(), i, 1));
        highs.add(decision.max() == null ? infinity : slice(decision.max(), i, 1));
      }
    }
  }

  FeasibleSet compile(List<Expression> constraints) {
    constraints.forEach(constraint -> add(constraint.syntax(), constraint.source()));
    List<Decision> bounded = new ArrayList<>();
    int at = 0;
    for (Decision decision : decisions) {
      int end = at + decision.width();
      boolean changed = IntStream.range(at, end).anyMatch(tightened::contains);
      bounded.add(
          changed
              ? decision.within(joined(lows.subList(at, end)), joined(highs.subList(at, end)))
              : decision);

      at = end;
    }
    FeasibleSet set =
        new FeasibleSet(
            List.copyOf(bounded), Group.of(rows, lows, highs), List.copyOf(requirements));
    set.groups()
        .forEach(
            group -> Rounding.requirePossible(group, pick(set.integerMask(), group.variables())));
    return set;
  }

  private static @Nullable Node joined(List<Node> bounds) {
    Node all = concat(bounds);
    return all.isConstant() && Arrays.stream(all.values()).allMatch(Double::isInfinite)
        ? null
        : all;
  }

  private void add(Syntax syntax, Source source) {
    String relation = syntax instanceof Syntax.Call call ? call.function() : "";
    if (relation.equals("and")) {
      ((Syntax.Call) syntax).args().forEach(part -> add(part, source));
      return;
    }
    if (!List.of("<=", ">=", "==").contains(relation)) {
      throw source.error(
          "a constraint must compare two sides by <=, >= or ==",
          "Maybe write it like sum(ship) <= depot.");
    }
    Node difference =
        Compiler.compile(
                new Expression(new Syntax.Call("-", ((Syntax.Call) syntax).args()), source), scope)
            .node();
    Node excess = relation.equals(">=") ? neg(difference) : difference;
    Visibility.require(excess, source, List.of(), data);
    for (Decision decision : decisions) {
      if (decision.isCategorical() && Graphs.reads(excess, decision.input())) {
        throw source.error(
            "the constraint is not linear in the decisions: '"
                + decision.name()
                + "' is categorical",
            "Maybe limit it with 'allowed' or 'budget', or use it in an if under 'let'.");
      }
    }
    boolean equality = relation.equals("==");
    List<Row> found = Linearity.rows(excess, equality, variables, source);
    if (!found.isEmpty() && found.stream().allMatch(row -> row.variables().length == 0)) {
      throw source.error(
          "the constraint holds no decision",
          "A constraint limits decisions; maybe a name is wrong.");
    }
    found.forEach(this::add);
    Map<Node, Node> placeholders = new HashMap<>();
    variables.forEach(variable -> placeholders.put(variable, zeros(variable.size())));
    decisions.forEach(decision -> placeholders.remove(decision.input()));
    Node withoutPlaceholders =
        Rewriter.replacing(placeholders)
            .apply(concat(found.stream().map(this::magnitude).toList()));
    if (!found.isEmpty()) {
      String cause =
          "no decision meets "
              + Text.quote(source.text())
              + " with the other constraints and bounds";
      Node miss = equality ? abs(excess) : excess;
      requirements.add(new Requirement(source.place(), cause, miss, withoutPlaceholders));
    }
  }

  private Node magnitude(Row row) {
    Node terms = mul(row.coefficients(), pick(concat(variables), row.variables()));
    return Nodes.add(abs(row.limit()), sum(abs(terms)));
  }

  private void add(Row row) {
    if (row.variables().length == 0) {
      return;
    }
    if (row.variables().length > 1 || !row.coefficients().isConstant()) {
      rows.add(row);
      return;
    }
    int variable = row.variables()[0];
    Node bound = div(row.limit(), row.coefficients());
    boolean upper = row.coefficients().values()[0] > 0;
    Node high = highs.get(variable);
    Node low = lows.get(variable);
    if (upper || row.equality()) {
      highs.set(variable, high.isAll(Double.POSITIVE_INFINITY) ? bound : min(high, bound));
    }
    if (!upper || row.equality()) {
      lows.set(variable, low.isAll(Double.NEGATIVE_INFINITY) ? bound : max(low, bound));
    }
    tightened.add(variable);
  }
}
