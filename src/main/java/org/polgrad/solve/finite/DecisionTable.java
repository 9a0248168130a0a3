package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.range;

import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.DecisionList;
import org.polgrad.model.problem.Problem;

/** Turns a table of decisions, by period × points + code, into a policy's graph. */
final class DecisionTable {
  private static final int MOST_ENTRIES = 1 << 24;

  private DecisionTable() {}

  /** Where the table has no decision, the policy takes a feasible one near zero. */
  static Controller inGraph(Problem problem, StateSpace space, Map<Long, double[]> table) {
    return list(problem, space, table, problem.state()).acting(problem);
  }

  /** The decisions of the point that is nearest to a state. */
  static DecisionList list(
      Problem problem, StateSpace space, Map<Long, double[]> table, Node state) {
    int size = problem.decision().size();
    long rows = rows(problem, space);
    if (!fits(problem, space)) {
      throw problem.error(
          Text.format("a table of decisions would have %,d entries", rows * size),
          "Maybe narrow the states' ranges.");
    }
    double[] values = new double[(int) rows * size];
    double[] listed = new double[(int) rows];
    table.forEach(
        (row, decision) -> {
          System.arraycopy(decision, 0, values, (int) (row * size), size);
          listed[row.intValue()] = 1;
        });
    Node row = add(space.code(state), mul(problem.nearestPeriod(), space.points()));
    return new DecisionList(
        table.size() == rows ? Nodes.ONE : gather(constant(listed), row),
        gather(constant(values), add(mul(row, size), range(0, size))));
  }

  static boolean fits(Problem problem, StateSpace space) {
    return rows(problem, space) * problem.decision().size() <= MOST_ENTRIES;
  }

  private static long rows(Problem problem, StateSpace space) {
    return (long) Math.max(1, problem.horizon().periods()) * space.points();
  }
}
