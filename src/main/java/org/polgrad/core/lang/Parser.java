package org.polgrad.core.lang;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.BadInputException;

/** Parses one expression by precedence climbing. Precedence is Python's, with ^ for powers. */
final class Parser {
  /** The call that wraps what follows by=. */
  static final String BY = "by=";

  private static final int MAX_NESTING = 100;
  private static final int MAX_OPERATORS = 1000;
  private static final int NOT = 3;
  private static final int COMPARISON = 4;
  private static final int SIGN = 7;
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?|[\\p{L}_][\\p{L}\\p{N}_]*(?:\\.[\\p{L}_][\\p{L}\\p{N}_]*)?"
              + "|[<>=!]=|\\*\\*|\\S");

  private final Source source;
  private final Matcher matcher;
  private String token = "";
  private final Map<Syntax, int[]> spans = new IdentityHashMap<>();
  private int position;
  private int passedEnd;
  private int tokenEnd;
  private int nesting;
  private int operators;

  Parser(Source source) {
    this.source = source;
    // Word processors turn a minus into U+2212 or a dash, and a space into U+00A0.
    this.matcher =
        TOKEN.matcher(
            source.text().replace('\u2212', '-').replace('\u2013', '-').replace('\u00A0', ' '));
    advance();
  }

  Syntax parse() {
    Syntax whole = expression(0);
    if (!token.isEmpty()) {
      throw unexpected("an operator");
    }
    return whole;
  }

  /** The text of a part of what it has parsed. */
  String text(Syntax part) {
    int[] span = spans.getOrDefault(part, new int[] {0, source.text().length()});
    return source.text().substring(span[0], span[1]).strip().replaceAll("\\s+", " ");
  }

  private static int precedence(String operator) {
    return switch (operator) {
      case "or" -> 1;
      case "and" -> 2;
      case "<", "<=", ">", ">=", "==", "!=" -> COMPARISON;
      case "+", "-" -> 5;
      case "*", "/", "@" -> 6;
      case "^" -> 8;
      default -> -1;
    };
  }

  private Syntax expression(int least) {
    if (++nesting > MAX_NESTING) {
      throw source.error(
          "the nesting is deeper than " + MAX_NESTING, "Maybe name its parts under 'let'.");
    }
    int outerOperators = operators;
    int from = position - 1;
    Syntax left = operand();
    spans.put(left, new int[] {from, passedEnd});
    Syntax compared = null;
    while (precedence(token) >= least) {
      countOperator();
      String operator = advance();
      int level = precedence(operator);
      Syntax right = expression(operator.equals("^") ? SIGN : level + 1);
      if (level == COMPARISON && compared != null) {
        left = call("and", left, call(operator, compared, right));
      } else {
        left = call(operator, left, right);
      }
      compared = level == COMPARISON ? right : null;
      spans.put(left, new int[] {from, passedEnd});
    }
    // Only operators that lie on one way down the tree count against the limit.
    operators = token.equals(",") ? outerOperators : operators;
    nesting--;
    return left;
  }

  private void countOperator() {
    if (++operators > MAX_OPERATORS) {
      throw source.error(
          "there are more than " + MAX_OPERATORS + " operators",
          "Maybe use vectors, or name its parts under 'let'.");
    }
  }

  private Syntax operand() {
    if (take("-")) {
      return call("negate", expression(SIGN));
    }
    if (take("+")) {
      return expression(SIGN);
    }
    if (take("not")) {
      return call("not", expression(NOT));
    }
    Syntax value = atom();
    while (take("[")) {
      countOperator();
      value = new Syntax.Index(value, list("]", this::subscript));
    }
    return value;
  }

  private Syntax atom() {
    if (take("(")) {
      Syntax inner = expression(0);
      expect(")");
      return inner;
    }
    if (take("[")) {
      return new Syntax.Vector(list("]", () -> expression(0)));
    }
    char first = token.isEmpty() ? ' ' : token.charAt(0);
    if ((first >= '0' && first <= '9') || (first == '.' && token.length() > 1)) {
      return new Syntax.Literal(Double.parseDouble(advance()));
    }
    if ((!Character.isLetter(first) && first != '_') || precedence(token) > 0) {
      throw unexpected("a number, a name or '('");
    }
    String name = advance();
    return take("(") ? new Syntax.Call(name, list(")", this::argument)) : new Syntax.Name(name);
  }

  /** An axis may be named, as in sum(M, axis=0), and so may groups, as in sum(x, by=items.site). */
  private Syntax argument() {
    Syntax argument = expression(0);
    if (argument.equals(new Syntax.Name("by")) && take("=")) {
      return call(BY, expression(0));
    }
    return argument.equals(new Syntax.Name("axis")) && take("=") ? expression(0) : argument;
  }

  private Syntax subscript() {
    Syntax from = token.equals(":") ? null : expression(0);
    if (from != null && !token.equals(":")) {
      return from;
    }
    advance();
    return new Syntax.Slice(from, token.equals("]") || token.equals(",") ? null : expression(0));
  }

  private List<Syntax> list(String closing, Supplier<Syntax> element) {
    List<Syntax> elements = new ArrayList<>();
    while (!token.equals(closing)) {
      elements.add(element.get());
      if (!take(",")) {
        break;
      }
    }
    expect(closing);
    return elements;
  }

  private static Syntax call(String function, Syntax... args) {
    return new Syntax.Call(function, List.of(args));
  }

  private boolean take(String wanted) {
    boolean found = token.equals(wanted);
    if (found) {
      advance();
    }
    return found;
  }

  private void expect(String wanted) {
    if (!take(wanted)) {
      throw unexpected("'" + wanted + "'");
    }
  }

  private String advance() {
    String passed = token;
    boolean found = matcher.find();
    token = !found ? "" : matcher.group().equals("**") ? "^" : matcher.group();
    position = found ? matcher.start() + 1 : 0;
    passedEnd = tokenEnd;
    tokenEnd = found ? matcher.end() : tokenEnd;
    return passed;
  }

  private BadInputException unexpected(String wanted) {
    String fix =
        switch (token) {
          case "" -> "Maybe a bracket or an operand is missing.";
          case "=" -> "Maybe you meant '=='.";
          case "%" -> "Maybe you meant mod(a, b).";
          case "&", "|", "!" -> "Maybe you meant 'and', 'or' or 'not'.";
          case "," -> "Maybe write decimals with a point, or put a vector in [ ].";
          case "if", "?" -> "Maybe you meant if(condition, a, b).";
          default ->
              wanted.equals("an operator")
                  ? "Maybe a '*' is missing or a bracket is extra."
                  : "Maybe a comma, a bracket or an operand is missing.";
        };
    String found =
        token.isEmpty() ? "the expression ends" : "found '" + token + "' at character " + position;
    return source.error("expected " + wanted + " but " + found, fix);
  }
}
