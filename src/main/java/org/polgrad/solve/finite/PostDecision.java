package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.map;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.model.problem.Problem;

/**
 * A period's outputs in two steps: what the state and the decision settle, and what the draws make
 * of that. Decisions that agree on the first share the second, as all do that order up to one
 * level.
 *
 * @param sureCost the terms of the cost that read no draw
 * @param outputs the rest of the cost, the stop and the next state
 * @param state all that the outputs read beside the draws
 */
record PostDecision(Node sureCost, Node outputs, Node state) {
  /** A sum's terms, in two groups. */
  private record Terms(Node sure, Node drawn, Node whole) {
    static Terms of(Node sure, Node drawn, int size) {
      return new Terms(sure, drawn, fill(add(sure, drawn), size));
    }
  }

  static PostDecision of(Problem problem) {
    List<Node> outputs = problem.outputs();
    Predicate<Node> isDraw = node -> node.op() == Op.NOISE;
    Map<Node, Terms> split = new HashMap<>();
    Function<Node, Terms> terms =
        node -> split.getOrDefault(node, new Terms(node, Nodes.ZERO, node));
    for (Node node : Graphs.downstream(outputs, isDraw)) {
      List<Terms> args = node.args().stream().map(terms).toList();
      Function<Function<Terms, Node>, Node> each =
          part -> map(node.op(), args.stream().map(part).toArray(Node[]::new));
      split.put(
          node,
          switch (node.op()) {
            case LABEL -> args.get(0);
            case ADD, SUB, NEG ->
                Terms.of(each.apply(Terms::sure), each.apply(Terms::drawn), node.size());
            default ->
                Terms.of(
                    Nodes.ZERO, node.with(args.stream().map(Terms::whole).toList()), node.size());
          });
    }
    Terms cost = terms.apply(problem.cost());
    Node rest =
        concat(
            cost.drawn(), concat(outputs.stream().skip(1).map(terms).map(Terms::whole).toList()));
    return new PostDecision(cost.sure(), rest, concat(Graphs.frontier(rest, isDraw)));
  }
}
