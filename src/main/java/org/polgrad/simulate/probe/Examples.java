package org.polgrad.simulate.probe;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.input;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Decision;

/**
 * States, and the decisions that a teacher made in them.
 *
 * @param columns for each leaf that the policy reads and for each decision, the values of each of
 *     its elements
 */
public record Examples(Map<Node, double[][]> columns, int rows) {
  private static final int SCALING_ROWS = 4000;

  /** The states, the time and the rows of data that a policy reads. */
  public static List<Node> leaves(PolicyModel model) {
    List<Node> roots = new ArrayList<>(model.untrained().roots());
    roots.add(model.body().features());
    model.spec().gates().forEach(gate -> roots.add(gate.value()));
    return Graphs.order(roots).stream()
        .filter(node -> node.op() == Op.INPUT || node.op() == Op.DATA)
        .toList();
  }

  /** A rewriter that gives each leaf and decision its value in a row. */
  public Rewriter at(Node row) {
    Map<Node, Node> values = new HashMap<>();
    columns.forEach(
        (leaf, elements) ->
            values.put(
                leaf,
                concat(Stream.of(elements).map(column -> gather(constant(column), row)).toList())));
    return Rewriter.replacing(values);
  }

  /** The units of the examples' features and numeric decisions; elsewhere the given ones. */
  public Scaling scaling(PolicyModel model, Scale decisions) {
    Scale features = scale(model.body().features());
    Scale made = new Scale(decisions.centre().clone(), decisions.spread().clone());
    int at = 0;
    for (Decision decision : model.problem().decisions()) {
      if (!decision.isCategorical() && !model.squashes() && decision.size() > 0) {
        Scale own = scale(decision.input());
        System.arraycopy(own.centre(), 0, made.centre(), at, decision.size());
        System.arraycopy(own.spread(), 0, made.spread(), at, decision.size());
      }
      at += decision.width();
    }
    return new Scaling(features, made);
  }

  private Scale scale(Node value) {
    Node row = input("row", 1);
    Node looked = at(row).apply(value);
    Interpreter interpreter = new Interpreter(List.of(looked));
    int count = Math.min(rows, SCALING_ROWS);
    double[][] values = new double[value.size()][count];
    for (int i = 0; i < count; i++) {
      interpreter.set(row, Math.floor((double) i * rows / count));
      interpreter.run();
      for (int element = 0; element < values.length; element++) {
        values[element][i] = interpreter.get(looked)[element];
      }
    }
    Scale scale = new Scale(new double[values.length], new double[values.length]);
    for (int element = 0; element < values.length; element++) {
      scale.measure(element, values[element], count);
    }
    return scale.usable();
  }
}
