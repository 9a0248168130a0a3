package org.polgrad.core.lang;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.label;
import static org.polgrad.core.graph.Nodes.recorded;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.polgrad.core.distribution.DrawFunction;
import org.polgrad.core.distribution.Draws;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Shapes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;

/** Turns a parsed expression into a shaped value of the graph. */
public final class Compiler {
  private static final Map<String, Double> BUILT_IN =
      Map.of("pi", Math.PI, "true", 1.0, "false", 0.0, "inf", Double.POSITIVE_INFINITY);

  private final Scope scope;
  private final Source source;
  private final boolean mayDraw;
  private final Draws draws;

  private Compiler(Scope scope, Source source, boolean mayDraw) {
    this.scope = scope;
    this.source = source;
    this.mayDraw = mayDraw;
    this.draws = new Draws(source, null);
  }

  /** Compiles an expression that makes no random draw of its own. */
  public static Value compile(Expression expression, Scope scope) {
    return new Compiler(scope, expression.source(), false).labelled(expression.syntax());
  }

  /** Compiles an expression that may draw at random. */
  public static Value compileRandom(Expression expression, Scope scope) {
    return new Compiler(scope, expression.source(), true).labelled(expression.syntax());
  }

  /** Whether the language keeps this name for itself. */
  public static boolean isReserved(String name) {
    return BUILT_IN.containsKey(name) || Set.of("t", "and", "or", "not").contains(name);
  }

  private Value labelled(Syntax syntax) {
    Value value = value(syntax);
    return value.with(label(value.node(), source));
  }

  private Value value(Syntax syntax) {
    Value value = build(syntax);
    scope.budget().charge(value.node(), source);
    return value;
  }

  private Value build(Syntax syntax) {
    if (syntax instanceof Syntax.Literal literal) {
      return Value.scalar(constant(literal.value()));
    }
    if (syntax instanceof Syntax.Name name) {
      return named(name.name());
    }
    if (syntax instanceof Syntax.Vector vector) {
      return new Shapes(source).stack(values(vector.elements()));
    }
    if (syntax instanceof Syntax.Index index) {
      return new Indexing(source, this::value, this::grouping)
          .apply(value(index.target()), index.subscripts());
    }
    return call((Syntax.Call) syntax);
  }

  private List<Value> values(List<Syntax> all) {
    List<Value> values = new ArrayList<>();
    for (Syntax each : all) {
      values.add(value(each));
    }
    return values;
  }

  private Value named(String name) {
    Double builtIn = BUILT_IN.get(name);
    Value value = builtIn != null ? Value.scalar(constant(builtIn)) : scope.lookup(name, source);
    if (value == null) {
      throw source.error("the name '" + name + "' is unknown", Text.suggest(name, scope.names()));
    }
    return value;
  }

  private Value call(Syntax.Call call) {
    String name = call.function();
    if (name.equals("window")) {
      return window(call.args());
    }
    if (name.equals("quantile")) {
      return quantile(call.args());
    }
    if (call.args().stream().anyMatch(Compiler::isBy)) {
      return grouped(call);
    }
    DrawFunction draw = DrawFunction.named(name).orElse(null);
    if (draw != null && !mayDraw) {
      throw source.error(
          name + " draws at random, which only 'exogenous' and a state's 'initial' may do",
          "Maybe give the draw a name under 'exogenous'.");
    }
    if (draw == null) {
      return new Functions(source).apply(name, values(call.args()));
    }
    List<Value> parameters = Functions.expect(source, name, values(call.args()), draw.arity());
    Value drawn = draw.draw(parameters, draws);
    if (!drawn.node().isConstant()) {
      scope.means().put(drawn.node(), draw.mean(parameters, source));
      scope.parameterRules().put(drawn.node(), draws.takeRules());
    }
    return drawn;
  }

  private static boolean isBy(Syntax syntax) {
    return syntax instanceof Syntax.Call call && call.function().equals(Parser.BY);
  }

  private Optional<Grouping> grouping(Syntax syntax) {
    return syntax instanceof Syntax.Name name
        ? scope.grouping(name.name(), source)
        : Optional.empty();
  }

  private Value grouped(Syntax.Call call) {
    List<Syntax> args = call.args();
    boolean fits =
        Set.of("sum", "mean").contains(call.function()) && args.size() == 2 && isBy(args.get(1));
    Grouping by = !fits ? null : grouping(((Syntax.Call) args.get(1)).args().get(0)).orElse(null);
    if (by == null) {
      throw source.error(
          "'by' takes a column of a table, as the second argument of sum or mean",
          "Maybe write it like sum(ship, by=items.site).");
    }
    Value total = by.total(value(args.get(0)), source);
    return call.function().equals("sum")
        ? total
        : new Functions(source)
            .apply("/", List.of(total, by.total(Value.scalar(Nodes.ONE), source)));
  }

  private Value window(List<Syntax> args) {
    Node column = args.size() == 3 ? value(args.get(0)).node() : Nodes.ZERO;
    if (column.op() != Op.DATA || column.size() != 1) {
      throw source.error(
          "window takes a data column, a first row and an end row",
          "Maybe write it like window(price, -24, 0).");
    }
    int from = value(args.get(1)).wholeNumber(source, "the window's first row");
    int to = value(args.get(2)).wholeNumber(source, "the window's end row");
    if (to < from || to - from > Value.MAX_SIZE) {
      throw source.error(
          "the window from " + from + " to " + to + " has " + (to - from) + " rows",
          "Maybe swap or shrink its ends.");
    }
    return Value.vector(
        recorded(column.window().column(), column.window().from() + from, to - from));
  }

  private Value quantile(List<Syntax> args) {
    if (args.size() != 2
        || !(args.get(0) instanceof Syntax.Call draw)
        || DrawFunction.named(draw.function()).isEmpty()) {
      throw source.error(
          "quantile takes a distribution and a level",
          "Maybe write it like quantile(poisson(5), 0.9).");
    }
    DrawFunction function = DrawFunction.named(draw.function()).orElseThrow();
    List<Value> parameters =
        Functions.expect(source, function.name(), values(draw.args()), function.arity());
    parameters.forEach(
        each -> each.constants(source, "a parameter of the quantile's distribution"));
    Value level = value(args.get(1));
    for (double p : level.constants(source, "the quantile's level")) {
      if (p <= 0 || p >= 1) {
        throw source.error(
            "the quantile's level is " + Text.number(p), "It must lie between 0 and 1.");
      }
    }
    return function.quantile(parameters, level, source);
  }
}
