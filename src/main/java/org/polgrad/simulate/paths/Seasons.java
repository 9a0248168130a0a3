package org.polgrad.simulate.paths;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;

/**
 * The cycles in time that a problem or a policy states through sin, cos, mod or floor. A long-run
 * average must count whole ones.
 */
public final class Seasons {
  /** The slope of a function of t is taken over this many periods. */
  private static final double FAR = 1e12;

  /** A longer cycle is taken for a trend. */
  private static final int LONGEST = 1_000_000;

  /** A length fits if what is left over of each cycle is at most this share of it. */
  private static final double FITS = 1e-4;

  private final double[] lengths;

  public Seasons(Problem problem, List<Controller> readers) {
    List<Node> roots = Controller.rootsWith(problem, readers);
    lengths =
        Graphs.downstream(roots, problem.time()::equals).stream()
            .filter(node -> Set.of(Op.SIN, Op.COS, Op.FLOOR, Op.ROUND).contains(node.op()))
            .flatMapToDouble(node -> cycles(node, problem.time()))
            .filter(length -> length > 1 && length <= LONGEST)
            .distinct()
            .toArray();
  }

  /** Only time may move the argument without limit, so the other leaves stand at zero. */
  private static DoubleStream cycles(Node node, Node time) {
    Node argument = node.arg(0);
    if (Graphs.order(List.of(argument)).stream()
        .anyMatch(each -> Set.of(Op.DENSE, Op.CALL, Op.TENSOR).contains(each.op()))) {
      return DoubleStream.empty();
    }
    double[] first = Interpreter.evaluate(argument, Map.of(time, new double[] {0}));
    double[] last = Interpreter.evaluate(argument, Map.of(time, new double[] {FAR}));
    double turn = node.op() == Op.SIN || node.op() == Op.COS ? 2 * Math.PI : 1;
    return IntStream.range(0, first.length)
        .mapToDouble(i -> turn * FAR / Math.abs(last[i] - first[i]));
  }

  /** The least number of periods from the given one on that holds whole cycles, or nearly so. */
  public int whole(int periods) {
    double longest = Arrays.stream(lengths).max().orElse(1);
    int from = Math.max(periods, (int) longest);
    int best = from;
    for (int length = from; length <= 4 * from && leftOver(best) > FITS; length++) {
      best = leftOver(length) < leftOver(best) ? length : best;
    }
    return best;
  }

  private double leftOver(int periods) {
    double most = 0;
    for (double length : lengths) {
      most = Math.max(most, Math.abs(Math.IEEEremainder(periods, length)) / periods);
    }
    return most;
  }

  /** The same for a length whose halves are compared. */
  public int inHalves(int periods) {
    return lengths.length == 0 ? periods : 2 * whole((periods + 1) / 2);
  }
}
