package org.polgrad.baseline.finite;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.Boltzmann;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/** Turns a table of decisions into a policy's graph. */
final class DecisionTable {
  private DecisionTable() {}

  /**
   * Where the table has no decision, the policy takes a feasible one near zero.
   *
   * @param table by period × points + code
   */
  static List<Node> inGraph(Problem problem, StateSpace space, Map<Long, double[]> table) {

    int size = problem.decision().size();
    long entries = (long) Math.max(1, problem.horizon().periods()) * space.points() * size;
    if (entries > 1 << 24) {
      throw problem
          .place()
          .error(
              Text.format("a table of decisions would have %,d entries", entries),
              "Maybe narrow the states' ranges.");
    }
    double[] values = new double[(int) entries];
    table.forEach(
        (row, decision) -> System.arraycopy(decision, 0, values, (int) (row * size), size));
    Node row =
        add(
            space.code(problem.state()),
            problem.horizon().isFinite() ? mul(problem.time(), space.points()) : Nodes.ZERO);
    Node chosen = gather(constant(values), add(mul(row, size), range(0, size)));
    List<Node> proposals = new ArrayList<>();
    int at = 0;
    for (Decision decision : problem.decisions()) {
      Node own = slice(chosen, at, decision.size());
      proposals.add(decision.choices() == null ? own : decision.choices().indicate(own));
      at += decision.size();
    }
    return Boltzmann.choose(problem, problem.feasible().settle(proposals), decision -> Nodes.ZERO);
  }
}
