package org.polgrad.learn.calibrate;

import static org.polgrad.core.graph.Nodes.constant;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Problem;

/**
 * Finds a fee that the heads of a choice pay once, however many of them act, as in {@code 150 *
 * max(place)}. No head can weigh it alone, so they get one gate for all.
 */
final class SharedFees {
  /** It bounds the work, which grows with the square of the choices. */
  private static final int MOST_CHOICES = 8;

  private SharedFees() {}

  static List<Gate> gates(Problem problem) {
    return problem.decisions().stream()
        .filter(each -> each.isCategorical() && each.size() > 1)
        .flatMap(each -> gate(each, problem.cost()).stream())
        .toList();
  }

  private static Optional<Gate> gate(Decision decision, Node cost) {
    Node heads = decision.input();
    Set<Node> mixed =
        Graphs.downstream(
            List.of(cost), node -> node.op().isLeaf() && !node.isConstant() && node != heads);
    List<Node> switches =
        Graphs.downstream(List.of(cost), heads::equals).stream()
            .filter(node -> node.size() == 1 && !mixed.contains(node))
            .toList();
    int count = switches.isEmpty() ? 0 : Math.min(MOST_CHOICES, decision.choiceNames().size());
    return IntStream.range(0, count)
        .filter(
            rest ->
                IntStream.range(0, count)
                    .anyMatch(act -> act != rest && anySwitches(switches, heads, rest, act)))
        .mapToObj(rest -> Gate.forAll(decision, constant(rest)))
        .findFirst();
  }

  /** Whether some value changes as much when any one head acts as when all do. */
  private static boolean anySwitches(List<Node> values, Node heads, int rest, int act) {
    Node all = Nodes.concat(values);
    Interpreter interpreter = new Interpreter(List.of(all));
    double[] chosen = interpreter.get(heads);
    Arrays.fill(chosen, act);
    interpreter.run();
    double[] acting = interpreter.get(all).clone();
    Arrays.fill(chosen, rest);
    interpreter.run();
    double[] resting = interpreter.get(all);
    int[] left = IntStream.range(0, acting.length).filter(i -> acting[i] != resting[i]).toArray();
    for (int head = 0; head < chosen.length && left.length > 0; head++) {
      Arrays.fill(chosen, rest);
      chosen[head] = act;
      interpreter.run();
      left = Arrays.stream(left).filter(i -> interpreter.get(all)[i] == acting[i]).toArray();
    }
    return left.length > 0;
  }
}
