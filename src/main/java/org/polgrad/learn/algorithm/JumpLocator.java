package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * Finds whether a jump lies at one value of a decision, as a fee for moving at all does.
 *
 * @param points typical values of the leaves
 */
record JumpLocator(
    Node jump, Decision decision, Problem problem, List<Node> leaves, List<double[]> points) {
  private static final int POINTS = 600;

  /**
   * A jump lies at a value if so many decisions stay beyond it when they move only this share as
   * far.
   */
  private static final double NEARLY_ALL = 0.7;

  private static final double NEAR = 0.3;

  /** A threshold within this share of the longest move only allows for rounding. */
  private static final double TOLERANCE = 5e-4;

  /**
   * A free move keeps to this share of the way to its threshold, so that float32 cannot cross it.
   */
  private static final double CLEARANCE = 0.995;

  /**
   * Zero, a bound or a state: whichever gives the switch one value, and nearly all other decisions
   * the other.
   */
  @Nullable Node singleValue() {
    if (points.isEmpty() || problem.feasible().ties(decision)) {
      return null;
    }
    Stream<Node> states =
        problem.states().stream()
            .map(State::input)
            .filter(state -> state.size() == decision.size() && Graphs.reads(jump, state));
    for (Node value :
        Stream.concat(Stream.of(Nodes.ZERO, decision.min(), decision.max()), states)
            .filter(Objects::nonNull)
            .toList()) {
      List<double[]> at = valuesWith(jump, value);
      List<double[]> near = valuesWith(jump, add(value, mul(sub(decision.input(), value), NEAR)));
      List<double[]> far = valuesWith(jump, decision.input());
      int[] away =
          IntStream.range(0, POINTS).filter(i -> !Arrays.equals(far.get(i), at.get(i))).toArray();
      if (at.stream().allMatch(each -> Arrays.equals(each, at.get(0)))
          && away.length > 0
          && Arrays.stream(away).filter(i -> Arrays.equals(near.get(i), far.get(i))).count()
              > NEARLY_ALL * away.length) {
        return value;
      }
    }
    return null;
  }

  /**
   * A node's values at the points, when one decision takes a value and the other numbers are zero.
   */
  private List<double[]> valuesWith(Node read, Node value) {
    Rewriter set = Rewriter.replacing(Map.of(decision.input(), fill(value, decision.size())));
    problem.decisions().stream()
        .filter(each -> !each.equals(decision) && !each.isCategorical())
        .forEach(each -> set.replace(each.input(), zeros(each.size())));
    Node node = set.apply(read);
    Interpreter own = new Interpreter(List.of(node, concat(leaves)));
    return IntStream.range(0, POINTS)
        .mapToObj(
            i -> {
              double[] point = points.get((int) ((long) i * points.size() / POINTS));
              Inputs.split(leaves, point, own::set);
              own.run();
              return own.get(node).clone();
            })
        .toList();
  }

  /** Where other decisions share the switch, no move of this one is sure to be free. */
  Gate.Band freeMoves(Node at) {
    return problem.decisions().stream()
            .anyMatch(each -> !each.equals(decision) && Graphs.reads(jump, each.input()))
        ? Gate.Band.NONE
        : new Gate.Band(freeMove(at, -1), freeMove(at, 1));
  }

  /**
   * How far the decision can move to one side of a value, at every point, with the switch
   * unchanged.
   */
  private double freeMove(Node at, int side) {
    Node moves = mul(sub(decision.clip(decision.input()), at), side);
    double high =
        valuesWith(moves, decision.input()).stream()
            .flatMapToDouble(Arrays::stream)
            .max()
            .orElse(0);
    double[] rest = valuesWith(jump, at).get(0);
    DoublePredicate isFree =
        move ->
            valuesWith(jump, add(at, constant(side * move))).stream()
                .allMatch(each -> Arrays.equals(each, rest));
    double low = TOLERANCE * high;
    if (!(high > 0) || !isFree.test(low)) {
      return 0;
    }
    while (high > low / CLEARANCE) {
      double middle = Math.sqrt(low * high);
      if (isFree.test(middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return decision.integer()
        ? Math.floor(high) - (isFree.test(Math.floor(high)) ? 0 : 1)
        : CLEARANCE * low;
  }
}
