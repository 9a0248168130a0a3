package org.polgrad.model.problem;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/** The cycles in time that expressions state through sin, cos, mod or floor. */
public final class Cycles {
  /** The slope of a function of t is taken over this many periods. */
  private static final double FAR = 1e12;

  /** A longer cycle is taken for a trend. */
  private static final int LONGEST = 1_000_000;

  public static final Set<Op> SMOOTH = Set.of(Op.SIN, Op.COS);
  public static final Set<Op> STEPPED = Set.of(Op.FLOOR, Op.ROUND);

  private Cycles() {}

  /** The lengths, in periods, of those that some kinds of operation make. */
  public static DoubleStream lengths(List<Node> roots, Node time, Set<Op> kinds) {
    return Graphs.downstream(roots, time::equals).stream()
        .filter(node -> kinds.contains(node.op()))
        .flatMapToDouble(node -> lengths(node, time))
        .filter(length -> length > 1 && length <= LONGEST)
        .map(length -> Math.abs(length - Math.rint(length)) < 1e-6 ? Math.rint(length) : length)
        .distinct();
  }

  /** Only time may move the argument without limit, so the other leaves stand at zero. */
  private static DoubleStream lengths(Node node, Node time) {
    Node argument = node.arg(0);
    if (Graphs.order(List.of(argument)).stream()
        .anyMatch(each -> Set.of(Op.DENSE, Op.CALL, Op.TENSOR).contains(each.op()))) {
      return DoubleStream.empty();
    }
    double[] first = Interpreter.evaluate(argument, Map.of(time, new double[] {0}));
    double[] last = Interpreter.evaluate(argument, Map.of(time, new double[] {FAR}));
    double turn = SMOOTH.contains(node.op()) ? 2 * Math.PI : 1;
    return IntStream.range(0, first.length)
        .mapToDouble(i -> turn * FAR / Math.abs(last[i] - first[i]));
  }
}
