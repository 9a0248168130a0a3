package org.polgrad.core.graph;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.dense;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Forward-mode differentiation along one weight, from graph to graph. It shares the table of {@link
 * Derivatives}.
 */
public final class Tangents {
  /** Their slope may be infinite where nothing moves them. */
  private static final Set<Op> STEEP = Set.of(Op.SQRT, Op.POW, Op.LOG, Op.DIV);

  private final Map<Node, Node> tangents;
  private final Set<Node> done = new HashSet<>();
  private final Node parameter;
  private final Node direction;
  private final Node speed;

  /**
   * Differentiates with respect to one element of a parameter.
   *
   * @param speed how fast that element moves
   * @param inputs the tangent of each input that has one
   */
  public Tangents(Node parameter, int element, Node speed, Map<Node, Node> inputs) {
    this.parameter = parameter;
    this.direction = equal(range(0, parameter.size()), constant(element));
    this.speed = speed;
    this.tangents = new HashMap<>(inputs);
    tangents.put(parameter, mul(direction, speed));
  }

  public Node of(Node root) {
    for (Node node : Graphs.order(List.of(root), done::contains)) {
      done.add(node);
      if (IntStream.range(0, node.args().size()).anyMatch(i -> moves(node, i))) {
        tangents.put(node, fill(derive(node), node.size()));
      }
    }
    return known(root);
  }

  private boolean moves(Node node, int position) {
    return node.op().passesGradient(position) && tangents.containsKey(node.arg(position));
  }

  private Node known(Node node) {
    return tangents.getOrDefault(node, zeros(node.size()));
  }

  private Node derive(Node node) {
    return switch (node.op()) {
      case PICK, CONCAT, SUM -> node.with(node.args().stream().map(this::known).toList());
      case GATHER -> gather(known(node.arg(0)), node.arg(1));
      default ->
          IntStream.range(0, node.args().size())
              .filter(i -> moves(node, i))
              .mapToObj(
                  i -> node.op() == Op.DENSE ? throughLayer(node, i) : throughElement(node, i))
              .reduce(Nodes.ZERO, Nodes::add);
    };
  }

  private Node throughLayer(Node node, int position) {
    int rows = node.size() / node.items();
    return switch (position) {
      case 0 -> mul(dense(direction, rows, node.arg(1), null), speed);
      case 1 -> dense(node.arg(0), rows, known(node.arg(1)), null);
      default -> pick(known(parameter), node.size(), i -> i % rows);
    };
  }

  /**
   * An elementwise Jacobian is diagonal, so the rule that carries an adjoint back also carries a
   * tangent on.
   */
  private Node throughElement(Node node, int position) {
    if (!node.op().isElementwise()) {
      throw new IllegalArgumentException(node.op() + " has no forward derivative");
    }
    Node tangent = known(node.arg(position));
    Node change = Derivatives.rule(node, position, tangent);
    return STEEP.contains(node.op()) ? where(tangent, change, Nodes.ZERO) : change;
  }
}
