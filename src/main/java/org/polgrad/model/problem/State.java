package org.polgrad.model.problem;

import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;

/**
 * One state variable. Its range is for exact solvers; simulation does not enforce it.
 *
 * @param value the input that stands for it
 * @param draw for a value that is observed, its draw in terms of the same period
 * @param hidden whether no decision may read it
 * @param range for a constant that varies between training paths, its values
 */
public record State(
    String name,
    Place place,
    Value value,
    Node initial,
    Node next,
    boolean integer,
    @Nullable Node min,
    @Nullable Node max,
    @Nullable Node draw,
    boolean hidden,
    @Nullable ConstantRange range)
    implements Placed {
  /** One that has no range. */
  public static State of(
      String name, Place place, Value value, Node initial, Node next, @Nullable Node draw) {
    return new State(name, place, value, initial, next, false, null, null, draw, false, null);
  }

  public Node input() {
    return value.node();
  }

  public int size() {
    return value.size();
  }

  public State moving(Node from, Node to) {
    return new State(name, place, value, from, to, integer, min, max, draw, hidden, range);
  }

  /** The same as whole numbers in a range. */
  public State counting(Node least, Node most) {
    return new State(name, place, value, initial, next, true, least, most, null, hidden, range);
  }
}
