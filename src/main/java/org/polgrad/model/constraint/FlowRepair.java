package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.external;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.positionOf;
import static org.polgrad.core.graph.Nodes.product;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.External;
import org.polgrad.core.graph.Iteration;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/**
 * Balances a whole-numbered circulation within the bounds of its arcs, at nearly the least cost, by
 * Bertsekas's ε-relaxation: a node with a surplus raises its price until it can pass some on. It
 * finds a balanced one whenever one exists. Otherwise the result keeps to the bounds, and some node
 * is left out of balance.
 *
 * <p>The argument is each arc's flow, its lower and its upper bound, and its cost, from −1 to 1. An
 * arc with a cost starts on the bound that the cost favours.
 */
public final class FlowRepair implements External {
  private static final String NAME = "flow along ";

  /**
   * The least rise of a price. Ways whose costs differ by less than this for each arc count as
   * equal.
   */
  private static final double EPSILON = 1.0 / 16;

  private final int nodes;
  private final int arcs;

  /**
   * Move k raises arc k, and move arcs + k lowers it. Each carries a surplus from one node to
   * another.
   */
  private final int[] from;

  private final int[] to;
  private final int[][] moves;
  private final double[] surplus;
  private final double[] prices;

  FlowRepair(int[] tails, int[] heads) {
    arcs = tails.length;
    from = IntStream.concat(Arrays.stream(tails), Arrays.stream(heads)).toArray();
    to = IntStream.concat(Arrays.stream(heads), Arrays.stream(tails)).toArray();
    nodes = Arrays.stream(from).max().orElseThrow() + 1;
    moves = new int[nodes][];
    Arrays.setAll(
        moves, node -> IntStream.range(0, 2 * arcs).filter(move -> from[move] == node).toArray());
    surplus = new double[nodes];
    prices = new double[nodes];
  }

  /** The node that a policy file names, if it is one of these. */
  public static Optional<Node> named(String name, Node argument) {
    if (!name.startsWith(NAME)) {
      return Optional.empty();
    }
    int[] ends =
        Stream.of(name.substring(NAME.length()).split("[ >]"))
            .mapToInt(Integer::parseInt)
            .toArray();
    if (ends.length % 2 != 0
        || 2 * ends.length != argument.size()
        || Arrays.stream(ends).anyMatch(end -> end < 0 || end > ends.length)) {
      throw new IllegalArgumentException("the argument does not fit its network");
    }
    IntFunction<int[]> side =
        offset -> IntStream.range(0, ends.length / 2).map(arc -> ends[2 * arc + offset]).toArray();
    return Optional.of(
        external(Op.CALL, new FlowRepair(side.apply(0), side.apply(1)), ends.length / 2, argument));
  }

  /** Takes flows that lie within their bounds. */
  Node of(Node flows, Node low, Node high, Node costs) {
    return external(Op.CALL, this, arcs, concat(flows, low, high, costs));
  }

  @Override
  public String name() {
    return IntStream.range(0, arcs)
        .mapToObj(arc -> from[arc] + ">" + to[arc])
        .collect(Collectors.joining(" ", NAME, ""));
  }

  @Override
  public External copy() {
    return new FlowRepair(Arrays.copyOf(from, arcs), Arrays.copyOf(to, arcs));
  }

  /** There are about as many pushes as arcs. */
  @Override
  public double work(int argumentSize) {
    return 10.0 * argumentSize;
  }

  @Override
  public void apply(double[] in, double[] flows) {
    System.arraycopy(in, 0, flows, 0, arcs);
    Arrays.fill(surplus, 0);

    for (int arc = 0; arc < arcs; arc++) {
      surplus[from[arc]] -= flows[arc];
      surplus[to[arc]] += flows[arc];
    }
    for (int node = 0; node < nodes; node++) {
      prices[node] = surplus[node] < 0 ? 0 : EPSILON;
    }
    for (int node = active(); node < nodes; node = active()) {
      push(node, in, flows);
    }
  }

  private int active() {
    int node = 0;
    while (node < nodes && !(surplus[node] > 0 && prices[node] < hopeless())) {
      node++;
    }
    return node;
  }

  /** No way to a node that is short costs this much. */
  private double hopeless() {
    return nodes * (1 + EPSILON) + 1;
  }

  /** Moves what it can of a node's surplus along the cheapest way out. */
  private void push(int node, double[] in, double[] flows) {
    int best = -1;
    double least = Double.POSITIVE_INFINITY;
    double bestRoom = 0;
    for (int move : moves[node]) {
      boolean raises = move < arcs;
      int arc = raises ? move : move - arcs;
      double room = raises ? in[2 * arcs + arc] - flows[arc] : flows[arc] - in[arcs + arc];
      double rank = prices[to[move]] + (raises ? 1 : -1) * in[3 * arcs + arc];
      if (room > 0 && rank < least) {
        best = move;
        least = rank;
        bestRoom = room;
      }
    }
    prices[node] = least + EPSILON;
    if (best >= 0) {
      double amount = Math.min(surplus[node], bestRoom);
      int arc = best % arcs;
      flows[arc] += best < arcs ? amount : -amount;
      surplus[node] -= amount;
      surplus[to[best]] += amount;
    }
  }

  /** The same pushes, one in each step. */
  @Override
  public Iteration asIteration(Node argument) {
    Node given = slice(argument, 0, arcs);
    Node low = slice(argument, arcs, arcs);
    Node high = slice(argument, 2 * arcs, arcs);
    Node costs = slice(argument, 3 * arcs, arcs);

    Node incidence =
        constant(
            IntStream.range(0, nodes * arcs)
                .mapToDouble(
                    i -> (to[i % arcs] == i / arcs ? 1 : 0) - (from[i % arcs] == i / arcs ? 1 : 0))
                .toArray());
    Node firstSurplus = product(incidence, nodes, given);

    Node state = input("state", arcs + 2 * nodes);
    Node flows = slice(state, 0, arcs);
    Node left = slice(state, arcs, nodes);
    Node price = slice(state, arcs + nodes, nodes);
    Node active = mul(less(Nodes.ZERO, left), less(price, constant(hopeless())));
    Node here = mul(active, equal(range(0, nodes), positionOf(Op.MAX, active)));
    Node room = concat(sub(high, flows), sub(flows, low));
    Node open = mul(pick(here, from), less(Nodes.ZERO, room));
    Node rank = add(pick(price, to), concat(costs, neg(costs)));
    Node best = positionOf(Op.MIN, where(open, rank, constant(Solver.UNBOUNDED)));
    Node found = gather(open, best);
    Node amount = where(found, min(sum(mul(here, left)), gather(room, best)), Nodes.ZERO);
    Node moved = mul(equal(range(0, 2 * arcs), best), amount);
    Node change = sub(slice(moved, 0, arcs), slice(moved, arcs, arcs));
    Node raised = where(found, add(gather(rank, best), constant(EPSILON)), constant(hopeless()));
    return new Iteration(
        state,
        concat(given, firstSurplus, mul(atMost(Nodes.ZERO, firstSurplus), EPSILON)),
        concat(
            add(flows, change),
            add(left, product(incidence, nodes, change)),
            where(here, raised, price)));
  }
}
