package org.polgrad.problem;

import static org.polgrad.expr.Nodes.abs;
import static org.polgrad.expr.Nodes.ceil;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.fill;
import static org.polgrad.expr.Nodes.floor;
import static org.polgrad.expr.Nodes.round;
import static org.polgrad.expr.Nodes.sub;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.expr.Value;
import org.polgrad.support.Place;

/**
 * One decision. Its bounds have its size and may depend on the state.
 *
 * @param value the input that stands for it
 */
public record Decision(
    String name,
    Place place,
    Value value,
    @Nullable Node min,
    @Nullable Node max,
    boolean integer) {
  public Node input() {
    return value.node();
  }

  public int size() {
    return value.size();
  }

  /** The nearest point of the box. */
  public Node clip(Node proposal) {
    Node raised = min == null ? proposal : Nodes.max(proposal, min);
    return max == null ? raised : Nodes.min(raised, max);
  }

  /** The nearest whole point of the box, or the nearest point if the decision is not integer. */
  public Node settle(Node value) {
    if (!integer) {
      return value;
    }
    Node raised = min == null ? round(value) : Nodes.max(round(value), ceil(min));
    return max == null ? raised : Nodes.min(raised, floor(max));
  }

  List<Requirement> requirements() {
    List<Node> misses = new ArrayList<>();
    if (min != null) {
      misses.add(sub(min, input()));
    }
    if (max != null) {
      misses.add(sub(input(), max));
    }
    if (misses.isEmpty()) {
      return List.of();
    }
    String cause =
        integer
            ? "no whole number lies between the min and max of '" + name + "'"
            : "the min of '" + name + "' is above its max";
    return List.of(
        new Requirement(
            place, cause, misses.stream().reduce(Nodes::max).orElseThrow(), abs(input())));
  }

  /** The lower bounds where they are constant; minus infinity otherwise. */
  public double[] fixedMin() {
    return fixed(min, Double.NEGATIVE_INFINITY);
  }

  /** The upper bounds where they are constant; infinity otherwise. */
  public double[] fixedMax() {
    return fixed(max, Double.POSITIVE_INFINITY);
  }

  private double[] fixed(@Nullable Node bound, double otherwise) {
    return (bound != null && bound.isConstant() ? bound : fill(constant(otherwise), size()))
        .values();
  }
}
