package org.polgrad.model.policy;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.model.policy.FrozenPolicy.Input;
import org.polgrad.model.policy.FrozenPolicy.Role;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/**
 * What some expressions of a problem need in order to stand on their own.
 *
 * @param detached rewrites them to read the inputs alone
 */
record Lifting(List<Input> inputs, Rewriter detached) {
  static Lifting of(Problem problem, List<Node> roots) {
    List<Node> order = Graphs.order(roots);
    List<Input> inputs = new ArrayList<>();
    for (State state : problem.states()) {
      if (state.size() > 0 && (!state.hidden() || order.contains(state.input()))) {
        inputs.add(Input.of(state.value(), state.range()));
      }
    }
    if (order.contains(problem.time())) {
      inputs.add(new Input(Role.TIME, problem.time(), false, 0));
    }
    Map<String, Input> columns = dataInputs(order);
    inputs.addAll(columns.values());

    Rewriter detached =
        new Rewriter(
            (original, copy) -> {
              if (original.op() != Op.DATA) {
                return original.op() == Op.LABEL && copy.op() == Op.LABEL ? copy.arg(0) : copy;
              }
              Input column = requireNonNull(columns.get(original.window().column()));
              return slice(
                  column.node(), original.window().from() - column.first(), original.size());
            });

    return new Lifting(inputs, detached);
  }

  /** One input for each data column, from the first row read to the last. */
  private static Map<String, Input> dataInputs(List<Node> order) {
    Map<String, int[]> spans = new LinkedHashMap<>();
    for (Node leaf : order) {
      if (leaf.op() != Op.DATA) {
        continue;
      }
      int[] span = {leaf.window().from(), leaf.window().from() + leaf.size()};
      spans.merge(
          leaf.window().column(),
          span,
          (a, b) -> new int[] {Math.min(a[0], b[0]), Math.max(a[1], b[1])});
    }
    Map<String, Input> inputs = new LinkedHashMap<>();
    spans.forEach(
        (name, span) ->
            inputs.put(name, new Input(Role.DATA, input(name, span[1] - span[0]), true, span[0])));
    return inputs;
  }
}
