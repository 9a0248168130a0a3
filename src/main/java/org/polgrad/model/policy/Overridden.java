package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/** A body whose proposals give way to listed decisions, in the states that the list covers. */
record Overridden(Problem problem, int gates, Body rest, DecisionList list) implements Body {
  @Override
  public List<Parameter> parameters() {
    return rest.parameters();
  }

  @Override
  public Node features() {
    return rest.features();
  }

  @Override
  public Node proposal(Scaling scaling) {
    // The list holds whole decisions, so it opens every gate.
    List<Decision> all = problem.decisions();
    Node open =
        concat(
            all.subList(all.size() - gates, all.size()),
            gate -> concat(zeros(gate.size()), fill(Nodes.ONE, gate.size())));
    return where(
        list.covers(),
        concat(concat(list.proposals(all.subList(0, all.size() - gates))), open),
        rest.proposal(scaling));
  }

  @Override
  public double[] initialWeights(long key) {
    return rest.initialWeights(key);
  }
}
