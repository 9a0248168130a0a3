package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;

/**
 * A named measure of paths: a sum over periods, or the ratio of two.
 *
 * @param shape that of the vector which it is the total or an element of
 * @param per the denominator's term, for a ratio
 * @param element whether it is one element of a vector, which follows the metric of its total
 */
public record Metric(
    String name, Place place, Value shape, Node sum, @Nullable Node per, boolean element) {
  /** What one period adds to the numerator and the denominator. */
  public Node terms() {
    return concat(sum, per == null ? Nodes.ZERO : per);
  }

  Metric map(UnaryOperator<Node> rewrite) {
    return new Metric(
        name, place, shape, rewrite.apply(sum), per == null ? null : rewrite.apply(per), element);
  }
}
