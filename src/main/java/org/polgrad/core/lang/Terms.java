package org.polgrad.core.lang;

import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.polgrad.core.graph.Shapes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;

/** Splits an expression into the terms that the user added up, also inside sum( ). */
public final class Terms {
  /** A term's text, and its value with the sign that it is added with. */
  public record Term(String text, Value value) {}

  private final Parser parser;
  private final Source source;
  private final Scope scope;

  private Terms(Source source, Scope scope) {
    this.parser = new Parser(source);
    this.source = source;
    this.scope = scope;
  }

  /**
   * An expression that is only the name of a {@code let} has that one's terms, if it has several.
   */
  public static List<Term> of(Expression expression, Map<String, Expression> lets, Scope scope) {
    Expression let = expression.syntax() instanceof Syntax.Name name ? lets.get(name.name()) : null;
    List<Term> inner = let == null ? List.of() : of(let, lets, scope);
    Terms terms = new Terms(expression.source(), scope);
    return inner.size() > 1 ? inner : terms.split(terms.parser.parse());
  }

  private List<Term> split(Syntax syntax) {
    List<Term> terms = syntax instanceof Syntax.Call call ? split(call) : List.of();
    return terms.size() > 1 ? terms : List.of(new Term(parser.text(syntax), value(syntax)));
  }

  private List<Term> split(Syntax.Call call) {
    List<Syntax> args = call.args();
    return switch (call.function()) {
      case "+" -> Stream.concat(split(args.get(0)).stream(), split(args.get(1)).stream()).toList();
      case "-" ->
          Stream.concat(split(args.get(0)).stream(), negated(args.get(1)).stream()).toList();
      case "negate" -> negated(args.get(0));
      case "sum" -> args.size() == 1 ? summed(args.get(0)) : List.of();
      default -> List.of();
    };
  }

  private List<Term> negated(Syntax syntax) {
    return split(syntax).stream()
        .map(term -> new Term(term.text(), term.value().with(neg(term.value().node()))))
        .toList();
  }

  /** A term that was broadcast counts once for each element of the whole. */
  private List<Term> summed(Syntax syntax) {
    Value whole = value(syntax);
    UnaryOperator<Value> total =
        part -> {
          Value filled =
              new Shapes(source).broadcast("+", List.of(whole, part), both -> both.get(1));
          return Value.scalar(sum(filled.node()));
        };
    return split(syntax).stream()
        .map(term -> new Term(term.text(), total.apply(term.value())))
        .toList();
  }

  private Value value(Syntax syntax) {
    return Compiler.compile(new Expression(syntax, source), scope);
  }
}
