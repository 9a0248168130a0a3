package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mod;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.recorded;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.model.problem.Cycles;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;

/** Where the present period stands in the cycles and the calendar that a problem reads. */
final class TimeFeatures {
  /** The most cycles of each kind. */
  private static final int MOST_CYCLES = 4;

  /**
   * A table by the weekday or the hour can have any shape, so each of its periods gets an
   * indicator.
   */
  private static final int MOST_INDICATORS = 32;

  private TimeFeatures() {}

  static List<Node> of(Problem problem) {
    if (problem.isBlackBox() || problem.needsDjl()) {
      return List.of();
    }
    List<Node> roots = Controller.rootsWith(problem, List.of());
    Node time = problem.period();
    List<Double> stepped =
        Cycles.lengths(roots, time, Cycles.STEPPED).limit(MOST_CYCLES).boxed().toList();
    List<Node> parts = new ArrayList<>();
    Stream.concat(
            stepped.stream(), Cycles.lengths(roots, time, Cycles.SMOOTH).limit(MOST_CYCLES).boxed())
        .distinct()
        .forEach(length -> parts.add(phase(time, length, stepped.contains(length))));
    Horizon horizon = problem.horizon();
    // A trend has no cycle, and under a discount only its first periods count.
    if (parts.isEmpty()
        && !horizon.isFinite()
        && !horizon.isAverage()
        && problem.data().isEmpty()
        && Graphs.reads(concat(roots), time)) {
      parts.add(exp(mul(time, Math.log(horizon.discount()))));
    }
    Graphs.find(Op.DATA, roots).stream()
        .map(leaf -> leaf.window().column())
        .filter(problem.data().calendar()::containsKey)
        .distinct()
        .forEach(name -> parts.add(recorded(name, 0, 1)));
    return parts;
  }

  private static Node phase(Node time, double length, boolean stepped) {
    Node position = mod(time, constant(length));
    if (stepped && length == Math.rint(length) && length <= MOST_INDICATORS) {
      return equal(position, range(0, (int) length));
    }
    Node angle = mul(position, 2 * Math.PI / length);
    return concat(map(Op.SIN, angle), map(Op.COS, angle));
  }
}
