package org.polgrad.problem;

import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Node;
import org.polgrad.expr.Value;
import org.polgrad.support.Place;

/**
 * One state variable. Its range is for exact solvers; simulation ignores it.
 *
 * @param value the input that stands for it
 */
public record State(
    String name,
    Place place,
    Value value,
    Node initial,
    Node next,
    boolean integer,
    @Nullable Node min,
    @Nullable Node max) {
  public Node input() {
    return value.node();
  }

  public int size() {
    return value.size();
  }
}
