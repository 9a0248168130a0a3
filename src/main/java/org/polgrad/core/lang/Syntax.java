package org.polgrad.core.lang;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed expression, before names and shapes are known. */
public sealed interface Syntax {
  record Literal(double value) implements Syntax {}

  record Name(String name) implements Syntax {}

  /** A function or an operator, with its arguments. */
  record Call(String function, List<Syntax> args) implements Syntax {}

  record Vector(List<Syntax> elements) implements Syntax {}

  record Index(Syntax target, List<Syntax> subscripts) implements Syntax {}

  /** Stands only among an index's subscripts. */
  record Slice(@Nullable Syntax from, @Nullable Syntax to) implements Syntax {}
}
