package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.sqrt;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Arrays;
import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Source;

/**
 * The constraint ‖w ∘ (x − centre)‖ ≤ radius. A point outside moves straight towards the centre.
 * With equal weights that is the projection, and it keeps any bounds that hold the centre.
 *
 * @param variables their positions in the decision vector
 */
public record Ball(int[] variables, Node weights, Node centre, Node radius, Source source) {
  /**
   * Takes the rows of the vector inside the norm, each of which must read one variable of its own.
   */
  public static Ball of(List<Row> rows, Node radius, Source source) {
    int[] variables =
        rows.stream().flatMapToInt(row -> Arrays.stream(row.variables())).distinct().toArray();
    if (variables.length != rows.size()
        || rows.stream().anyMatch(row -> row.variables().length != 1)) {
      throw source.error(
          "each element inside the norm must hold one decision element of its own",
          "Maybe write it like norm(thrust - centre) <= 2.");
    }
    Node weights = concat(rows, Row::coefficients);
    Node limits = concat(rows, Row::limit);
    return new Ball(
        variables, weights, where(weights, div(limits, weights), Nodes.ZERO), radius, source);
  }

  public Node project(Node point) {
    Node offset = sub(point, centre);
    Node length = sqrt(sum(square(mul(weights, offset))));
    return where(
        less(relu(radius), length), add(centre, mul(offset, div(relu(radius), length))), point);
  }
}
