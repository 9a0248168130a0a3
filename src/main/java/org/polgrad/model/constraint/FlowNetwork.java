package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.ceil;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;

/**
 * A group's rows seen as the nodes of a network. Each variable is an arc that leaves one node and
 * enters another, or the outside. One more arc for each node brings its net outflow in from the
 * outside, and its bounds are the node's limits. Where one row's sum is part of another's, as what
 * leaves a lot is part of its net change, that arc may join the two nodes.
 */
final class FlowNetwork {

  /** The rows on one sum of variables with weights of ±1, as the least and the most of that sum. */
  private static final class Junction {
    final int[] variables;
    final int[] signs;
    Node least = constant(-Solver.UNBOUNDED);
    Node most = constant(Solver.UNBOUNDED);

    /** 1 if the sum is an outflow, −1 if it is an inflow, and 0 until that is known. */
    int direction;

    /** The signs of the arcs that sum to zero here. */
    final Map<Integer, Integer> arcs = new LinkedHashMap<>();

    Junction(int[] variables, int[] signs) {
      this.variables = variables;
      this.signs = signs;
    }

    /**
     * Lets one arc stand for a smaller node's variables, if they all meet here, with the same or
     * all with turned signs.
     */
    boolean absorbs(Junction part, int arc) {
      int sign = arcs.getOrDefault(part.variables[0], 0) * part.signs[0];
      if (sign == 0
          || IntStream.range(0, part.signs.length)
              .anyMatch(i -> arcs.getOrDefault(part.variables[i], 0) != sign * part.signs[i])) {
        return false;
      }
      Arrays.stream(part.variables).forEach(arcs::remove);
      arcs.put(arc, sign);
      return true;
    }
  }

  private final Group group;
  private final List<Junction> nodes;

  private FlowNetwork(Group group, List<Junction> nodes) {
    this.group = group;
    this.nodes = nodes;
  }

  /**
   * Present if each row has constant weights of one size, and rows can be turned so that a variable
   * is at most once +1 and once −1.
   */
  static Optional<FlowNetwork> of(Group group) {
    Map<List<Integer>, Junction> sums = new LinkedHashMap<>();
    for (Row row : group.rows()) {
      Node weights = row.coefficients();
      if (!weights.isConstant() || !abs(weights).isAll(Math.abs(weights.values()[0]))) {
        return Optional.empty();
      }
      double first = weights.values()[0];
      int[] variables = group.positions(row);
      int[] signs =
          Arrays.stream(weights.values()).mapToInt(weight -> weight == first ? 1 : -1).toArray();
      Junction node =
          sums.computeIfAbsent(
              IntStream.range(0, signs.length)
                  .mapToObj(i -> signs[i] * (variables[i] + 1))
                  .toList(),
              absent -> new Junction(variables, signs));
      Node limit = div(row.limit(), constant(first));
      node.most = first > 0 || row.equality() ? min(node.most, limit) : node.most;
      node.least = first < 0 || row.equality() ? max(node.least, limit) : node.least;
    }
    FlowNetwork network = new FlowNetwork(group, List.copyOf(sums.values()));
    return Optional.of(network)
        .filter(each -> each.join(false).orient() || each.join(true).orient());
  }

  /** Gives each node its arcs. If asked, each sum is nested in the smallest one that holds it. */
  private FlowNetwork join(boolean nested) {
    for (int node = 0; node < nodes.size(); node++) {
      Junction each = nodes.get(node);
      each.direction = 0;
      each.arcs.clear();
      for (int i = 0; i < each.variables.length; i++) {
        each.arcs.put(each.variables[i], each.signs[i]);
      }
      each.arcs.put(group.size() + node, -1);
    }
    List<Integer> bySize =
        IntStream.range(0, nested ? nodes.size() : 0)
            .boxed()
            .sorted(Comparator.comparingInt(node -> nodes.get(node).variables.length))
            .toList();
    for (int part = bySize.size() - 1; part >= 0; part--) {
      int node = bySize.get(part);
      for (int whole : bySize.subList(part + 1, bySize.size())) {
        if (nodes.get(whole).absorbs(nodes.get(node), group.size() + node)) {
          break;
        }
      }
    }
    return this;
  }

  /** Turns each node so that its arcs agree with the nodes before it. False if some arc cannot. */
  private boolean orient() {
    List<List<int[]>> ends =
        Stream.<List<int[]>>generate(ArrayList::new).limit(group.size() + nodes.size()).toList();
    for (int node = 0; node < nodes.size(); node++) {
      for (Map.Entry<Integer, Integer> arc : nodes.get(node).arcs.entrySet()) {
        ends.get(arc.getKey()).add(new int[] {node, arc.getValue()});
      }
    }
    nodes.get(0).direction = 1;
    for (Deque<Junction> pending = new ArrayDeque<>(nodes.subList(0, 1)); !pending.isEmpty(); ) {
      Junction own = pending.pop();
      for (Map.Entry<Integer, Integer> arc : own.arcs.entrySet()) {
        List<int[]> both = ends.get(arc.getKey());
        for (int[] end : both) {
          Junction other = nodes.get(end[0]);
          int needed = other == own ? own.direction : -own.direction * arc.getValue() * end[1];
          if (both.size() > 2 || other.direction == -needed) {
            return false;
          }
          if (other.direction == 0) {
            other.direction = needed;
            pending.add(other);
          }
        }
      }
    }
    return true;
  }

  /**
   * Rounds a feasible point so that each variable and each row's total goes to a neighbouring whole
   * number. A network's matrix is totally unimodular, so there is always such a point.
   */
  Node whole(Node point) {
    Node low = Rounding.up(low());
    Node high = Rounding.down(high());
    Node flows = clip(Rounding.onGrid(withNets(point)), low, high);
    // What going up adds to the distance from the point, beside going down.
    Node costs = sub(Nodes.ONE, mul(sub(flows, floor(flows)), 2));
    Node near = repair().of(round(flows), floor(flows), ceil(flows), costs);
    // A limit that is not whole, or digits that large flows have lost, may leave no neighbour.
    return slice(repair().of(near, low, high, zeros(flows.size())), 0, group.size());
  }

  private FlowRepair repair() {
    int size = group.size();
    int[] tails = new int[size + nodes.size()];
    int[] heads = new int[tails.length];
    for (int node = 0; node < nodes.size(); node++) {
      Junction each = nodes.get(node);
      for (Map.Entry<Integer, Integer> arc : each.arcs.entrySet()) {
        (arc.getValue() == each.direction ? tails : heads)[arc.getKey()] = node + 1;
      }
    }
    return new FlowRepair(tails, heads);
  }

  private Node withNets(Node point) {
    double[] matrix = new double[nodes.size() * group.size()];
    for (int node = 0; node < nodes.size(); node++) {
      Junction each = nodes.get(node);
      for (int i = 0; i < each.variables.length; i++) {
        matrix[node * group.size() + each.variables[i]] = each.signs[i];
      }
    }
    return concat(point, product(constant(matrix), nodes.size(), point));
  }

  private Node low() {
    return concat(group.low(), concat(nodes, each -> each.least));
  }

  private Node high() {
    return concat(group.high(), concat(nodes, each -> each.most));
  }
}
