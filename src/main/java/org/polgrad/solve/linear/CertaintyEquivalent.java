package org.polgrad.solve.linear;

import static org.polgrad.core.graph.Nodes.constant;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * A problem with each draw at its mean. A draw that picks between cases, as an index or a condition
 * does, stands at its median, since its mean is none of the cases.
 */
final class CertaintyEquivalent {
  /** What an index or a condition may pass through and still be the draw itself. */
  private static final Set<Op> TRANSPARENT = Set.of(Op.LABEL, Op.PICK, Op.CONCAT, Op.ADD, Op.SUB);

  private CertaintyEquivalent() {}

  /**
   * Takes what stands for some named draws instead: an exogenous one's value, or an observed one's
   * next value.
   */
  static Problem of(Problem problem, Map<String, Node> forecasts) {
    Set<Node> selectors = selectors(problem);
    Map<Node, Node> stated = new HashMap<>();
    forecasts.forEach(
        (name, forecast) -> {
          if (problem.scope().draws().contains(name)) {
            stated.put(Forecasts.draw(problem, name).orElseThrow().node(), forecast);
          }
        });
    Rewriter certain =
        new Rewriter((original, copy) -> copy.op() == Op.NOISE ? median(copy) : copy);
    stated.forEach(certain::replace);
    problem
        .scope()
        .means()
        .forEach(
            (draw, mean) -> {
              if (!selectors.contains(draw) && !stated.containsKey(draw)) {
                certain.replace(draw, certain.apply(mean));
              }
            });
    List<State> states =
        problem.states().stream()
            .map(
                state ->
                    state.moving(
                        certain.apply(state.initial()),
                        forecasts.getOrDefault(state.name(), certain.apply(state.next()))))
            .toList();
    return problem.with(states, certain.apply(problem.cost()));
  }

  private static Node median(Node leaf) {
    return constant(
        leaf.noise().elements().stream().mapToDouble(each -> each.quantile(0.5)).toArray());
  }

  private static Set<Node> selectors(Problem problem) {
    Deque<Node> pending = new ArrayDeque<>();
    for (Node node : Graphs.order(problem.outputs())) {
      if (node.op() == Op.IF || node.op() == Op.ROUND) {
        pending.add(node.arg(0));
      } else if (node.op() == Op.EQ) {
        pending.addAll(node.args());
      }
    }
    Set<Node> selectors = new HashSet<>();
    while (!pending.isEmpty()) {
      Node node = pending.pop();
      if (selectors.add(node) && TRANSPARENT.contains(node.op())) {
        pending.addAll(node.args());
      }
    }
    // The median of a continuous draw that is only rounded says less than its mean.
    selectors.removeIf(node -> node.op() == Op.EXP || node.op() == Op.MUL);
    return selectors;
  }
}
