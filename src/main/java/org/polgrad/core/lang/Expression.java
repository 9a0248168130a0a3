package org.polgrad.core.lang;

import java.util.List;
import java.util.stream.Collectors;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;

/** A parsed config expression and its source. */
public record Expression(Syntax syntax, Source source) {
  public static Expression parse(String text, Place place) {
    Source source = new Source(place, text);
    return new Expression(new Parser(source).parse(), source);
  }

  /** A vector of expressions, as a YAML list gives it. */
  public static Expression vector(List<Expression> elements, Place place) {
    String text =
        elements.stream().map(e -> e.source().text()).collect(Collectors.joining(", ", "[", "]"));
    return new Expression(
        new Syntax.Vector(elements.stream().map(Expression::syntax).toList()),
        new Source(place, text));
  }

  public BadInputException error(String cause, String fix) {
    return source.error(cause, fix);
  }
}
