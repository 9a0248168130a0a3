package org.polgrad.problem;

import static org.polgrad.expr.Nodes.abs;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.div;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.max;
import static org.polgrad.expr.Nodes.min;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.neg;
import static org.polgrad.expr.Nodes.pick;
import static org.polgrad.expr.Nodes.slice;
import static org.polgrad.expr.Nodes.sum;
import static org.polgrad.expr.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.constraint.Group;
import org.polgrad.constraint.Linearity;
import org.polgrad.constraint.Rounding;
import org.polgrad.constraint.Row;
import org.polgrad.data.Dataset;
import org.polgrad.expr.Compiler;
import org.polgrad.expr.Expression;
import org.polgrad.expr.Graphs;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Rewriter;
import org.polgrad.expr.Scope;
import org.polgrad.expr.Source;
import org.polgrad.expr.Syntax;
import org.polgrad.support.Text;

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
            .filter(decision -> decision.size() > 0)
            .map(
                decision ->
                    decision.isCategorical()
                        ? input(decision.name(), decision.width())
                        : decision.input())
            .toList();
    for (Decision decision : decisions) {
      for (int i = 0; i < decision.width(); i++) {
        lows.add(
            decision.min() == null
                ? constant(Double.NEGATIVE_INFINITY)
                : slice(decision.min(), i, 1));
        highs.add(
            decision.max() == null
                ? constant(Double.POSITIVE_INFINITY)
                : slice(decision.max(), i, 1));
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
              ? new Decision(
                  decision.name(),
                  decision.place(),
                  decision.value(),
                  joined(lows.subList(at, end)),
                  joined(highs.subList(at, end)),
                  decision.integer(),
                  null)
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
    Node magnitudes =
        concat(
            found.stream()
                .map(
                    row ->
                        Nodes.add(
                            abs(row.limit()),
                            sum(
                                abs(
                                    mul(
                                        row.coefficients(),
                                        pick(concat(variables), row.variables()))))))
                .toList());
    Node withoutPlaceholders =
        new Rewriter(
                (original, copy) ->
                    variables.contains(original)
                            && decisions.stream()
                                .noneMatch(decision -> decision.input() == original)
                        ? zeros(original.size())
                        : copy)
            .apply(magnitudes);
    if (!found.isEmpty()) {
      requirements.add(
          new Requirement(
              source.place(),
              "no decision meets "
                  + Text.quote(source.text())
                  + " with the other constraints and bounds",
              equality ? abs(excess) : excess,
              withoutPlaceholders));
    }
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
    if (upper || row.equality()) {
      highs.set(
          variable,
          highs.get(variable).isAll(Double.POSITIVE_INFINITY)
              ? bound
              : min(highs.get(variable), bound));
    }
    if (!upper || row.equality()) {
      lows.set(
          variable,
          lows.get(variable).isAll(Double.NEGATIVE_INFINITY)
              ? bound
              : max(lows.get(variable), bound));
    }
    tightened.add(variable);
  }
}
