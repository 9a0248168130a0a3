package org.polgrad.engine;

import java.util.List;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;

/**
 * An update rule as a pure function of explicit state, which any engine can run on its device.
 *
 * @param weights the input that holds the parameter vector
 * @param gradient the input that holds its gradient
 * @param measure one number that reads only the gradient
 * @param state the rule's own variables, with constant starts
 * @param next the new parameter vector
 */
public record UpdateGraph(Node weights, Node gradient, Node measure, List<Carry> state, Node next) {
  /** The new weights, then the new value of each variable. */
  public List<Node> results() {
    return Stream.concat(Stream.of(next), state.stream().map(Carry::next)).toList();
  }
}
