package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sqrt;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Compiler;
import org.polgrad.core.lang.Expression;
import org.polgrad.core.lang.Scope;
import org.polgrad.core.lang.Syntax;
import org.polgrad.core.support.Text;
import org.polgrad.model.constraint.Ball;
import org.polgrad.model.constraint.Group;
import org.polgrad.model.constraint.Linearity;
import org.polgrad.model.constraint.Rounding;
import org.polgrad.model.constraint.Row;
import org.polgrad.model.data.Dataset;

/** Compiles {@code constraints}. A row on one variable becomes a bound; the others form groups. */
final class ConstraintCompiler {
  private static final String USE_REQUIRE =
      "define it under 'metrics' and limit it under 'require'.";

  private final List<String> metrics;
  private final List<Decision> decisions;
  private final Scope scope;
  private final Dataset data;

  /** The proposal vector: a categorical decision has a placeholder that no constraint reads. */
  private final List<Node> variables;

  private final List<Node> lows = new ArrayList<>();
  private final List<Node> highs = new ArrayList<>();
  private final Set<Integer> tightened = new HashSet<>();
  private final List<Row> rows = new ArrayList<>();
  private final List<Ball> balls = new ArrayList<>();
  private final List<Requirement> requirements = new ArrayList<>();
  private final List<Limit> limits = new ArrayList<>();

  ConstraintCompiler(List<Decision> decisions, Scope scope, Dataset data, List<String> metrics) {
    this.metrics = metrics;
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
    decisions.stream().filter(each -> each.size() > 0).map(Limit::of).forEach(limits::addAll);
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
            List.copyOf(bounded),
            Group.of(rows, lows, highs),
            List.copyOf(balls),
            List.copyOf(requirements),
            List.copyOf(limits));
    balls.forEach(ball -> requireAlone(ball, set));
    set.groups()
        .forEach(
            group -> Rounding.requirePossible(group, pick(set.integerMask(), group.variables())));
    return set;
  }

  private static void requireAlone(Ball ball, FeasibleSet set) {
    Set<Integer> own = Arrays.stream(ball.variables()).boxed().collect(Collectors.toSet());
    if (!pick(set.integerMask(), ball.variables()).isAll(0)
        || set.tiedVariables().filter(own::contains).count() > own.size()) {
      throw ball.source()
          .error(
              "a decision in a ball is an integer, or stands in another constraint with other"
                  + " decisions",
              "Maybe keep only 'min' and 'max' beside the ball, and charge for the rest in the"
                  + " cost.");
    }
  }

  /** Takes the two sides of norm(x) ≤ radius. */
  private void addBall(Syntax.Call norm, Syntax limit, Source source) {
    Node inside = compile(norm.args().get(0), source).node();
    Value radius = compile(limit, source);
    if (radius.size() != 1) {
      throw source.error("the radius is " + radius.describe(), "It must be one number.");
    }
    Visibility.require(
        radius.node(), source, decisions.stream().map(Decision::input).toList(), data);
    balls.add(Ball.of(Linearity.rows(inside, false, variables, source), radius.node(), source));
    Node length = sqrt(sum(square(inside)));
    limits.add(Limit.ofRows(source, Value.scalar(sub(length, radius.node())), length, Nodes.ZERO));
    requirements.add(
        new Requirement(
            source.place(),
            cause(source),
            sub(length, radius.node()),
            Nodes.add(length, abs(radius.node()))));
  }

  private Value compile(Syntax syntax, Source source) {
    Value value = Compiler.compile(new Expression(syntax, source), scope);
    if (!Graphs.find(Op.NOISE, List.of(value.node())).isEmpty()) {
      throw source.error(
          "there is a look-ahead: the constraint reads a draw, which comes only after the decision",
          "If it should hold on average, "
              + USE_REQUIRE
              + " If the draw is seen first, state it under 'observed'.");
    }
    Visibility.require(value.node(), source, List.of(), data);
    return value;
  }

  private static String cause(Source source) {
    return "no decision meets "
        + Text.quote(source.text())
        + " with the other constraints and bounds";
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
    List<Syntax> sides = ((Syntax.Call) syntax).args();
    for (Syntax side : sides) {
      if (side instanceof Syntax.Name name
          && metrics.contains(name.name())
          && !scope.names().contains(name.name())) {
        throw source.error(
            "'" + name.name() + "' is a metric, which holds on average and not in each period",
            "Maybe move this to 'require'.");
      }
    }
    int smaller = relation.equals("<=") ? 0 : 1;
    if (!relation.equals("==")
        && sides.get(smaller) instanceof Syntax.Call norm
        && norm.function().equals("norm")
        && norm.args().size() == 1) {
      addBall(norm, sides.get(1 - smaller), source);
      return;
    }
    Value difference = compile(new Syntax.Call("-", sides), source);
    Node excess = relation.equals(">=") ? neg(difference.node()) : difference.node();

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
          "A constraint limits each period's decisions; maybe a name is wrong. For a limit on"
              + " average, "
              + USE_REQUIRE);
    }
    found.forEach(this::add);
    Map<Node, Node> placeholders = new HashMap<>();
    variables.forEach(variable -> placeholders.put(variable, zeros(variable.size())));
    decisions.forEach(decision -> placeholders.remove(decision.input()));
    Node withoutPlaceholders =
        Rewriter.replacing(placeholders).apply(concat(found, this::magnitude));
    if (!found.isEmpty()) {
      Node miss = equality ? abs(excess) : excess;
      requirements.add(new Requirement(source.place(), cause(source), miss, withoutPlaceholders));
      Node whole = FeasibleSet.integerMask(decisions);
      Node steps = concat(found, row -> leastStep(row, whole));
      limits.add(Limit.ofRows(source, difference.with(miss), withoutPlaceholders, steps));
    }
  }

  /** Zero unless all of the row's variables are whole. */
  private static Node leastStep(Row row, Node whole) {
    return row.variables().length > 0
            && row.coefficients().isConstant()
            && pick(whole, row.variables()).isAll(1)
        ? extreme(Op.MIN, abs(row.coefficients()))
        : Nodes.ZERO;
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
