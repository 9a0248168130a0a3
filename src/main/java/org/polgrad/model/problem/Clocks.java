package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;

/** States that no draw and no decision moves. They tell the time as t does. */
public final class Clocks {
  /** Twice a year of five minutes, since a search for a cycle may need that much. */
  private static final int MOST_STEPS = 1 << 18;

  private static final Set<Op> ADDING = Set.of(Op.CONST, Op.INPUT, Op.LABEL, Op.ADD, Op.SUB);

  /** What lets a state come round again. */
  private static final Set<Op> WRAPPING = Set.of(Op.FLOOR, Op.IF, Op.LT, Op.LE, Op.EQ, Op.PICK);

  private Clocks() {}

  /** Puts a multiple of t in the place of each state that only counts. */
  public static Rewriter countersAsTime(Problem problem) {
    Rewriter timed = Rewriter.replacing(Map.of());
    for (State state : problem.states()) {
      if (counts(state)) {
        Node step = constant(Interpreter.evaluate(state.next(), Map.of()));
        timed.replace(state.input(), mul(problem.time(), step));
      }
    }
    return timed;
  }

  private static boolean counts(State state) {
    if (state.size() == 0 || !follows(state, List.of(state)) || !isSum(state)) {
      return false;
    }
    double[] fromZero = Interpreter.evaluate(state.next(), Map.of());
    double[] ones = new double[state.size()];
    Arrays.fill(ones, 1);
    double[] fromOne = Interpreter.evaluate(state.next(), Map.of(state.input(), ones));
    return IntStream.range(0, ones.length).allMatch(i -> Math.round(fromOne[i] - fromZero[i]) == 1);
  }

  private static boolean isSum(State state) {
    return Graphs.reads(state.next(), state.input())
        && Graphs.order(List.of(state.next())).stream()
            .allMatch(node -> ADDING.contains(node.op()));
  }

  private static boolean follows(State state, List<State> others) {
    return Graphs.order(List.of(state.next())).stream()
        .allMatch(
            node ->
                node.isConstant()
                    || (!node.op().isLeaf() && node.op() != Op.CALL && node.op() != Op.TENSOR)
                    || others.stream().anyMatch(other -> other.input() == node));
  }

  /** The periods after which the states that go round by themselves repeat, by Brent's method. */
  public static OptionalInt cycle(Problem problem) {
    List<State> clocks = new ArrayList<>(problem.states());
    clocks.removeIf(state -> state.size() == 0 || counts(state) || !(wraps(state) || isSum(state)));
    for (boolean changed = true; changed; ) {
      List<State> before = List.copyOf(clocks);
      changed = clocks.removeIf(state -> !follows(state, before));
    }
    if (clocks.isEmpty()) {
      return OptionalInt.empty();
    }
    Node next = concat(clocks, State::next);
    Interpreter step =
        new Interpreter(Stream.concat(Stream.of(next), clocks.stream().map(State::input)).toList());
    // A start that is drawn only shifts the cycle.
    double[] now = Interpreter.evaluate(concat(clocks, State::initial), Map.of());
    double[] mark = now;
    for (int steps = 1, marked = 0; steps <= MOST_STEPS; steps++) {
      Inputs.split(clocks.stream().map(State::input).toList(), now, step::set);
      step.run();
      now = step.get(next).clone();
      if (Arrays.equals(now, mark)) {
        return OptionalInt.of(steps - marked);
      }
      if (Integer.bitCount(steps) == 1) {
        mark = now;
        marked = steps;
      }
    }
    return OptionalInt.empty();
  }

  private static boolean wraps(State state) {
    return Graphs.order(List.of(state.next())).stream()
        .anyMatch(node -> WRAPPING.contains(node.op()));
  }
}
