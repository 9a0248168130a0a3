package org.polgrad.policy;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.ceil;
import static org.polgrad.expr.Nodes.clip;
import static org.polgrad.expr.Nodes.floor;
import static org.polgrad.expr.Nodes.gather;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.range;
import static org.polgrad.expr.Nodes.round;
import static org.polgrad.expr.Nodes.slice;
import static org.polgrad.expr.Nodes.sub;
import static org.polgrad.expr.Nodes.zeros;

import java.util.List;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.problem.Problem;
import org.polgrad.problem.State;
import org.polgrad.support.BadInputException;

/** One proposal for each state of a finite state space, and for each period of a finite horizon. */
final class LookupTable implements Body {
  private static final int MOST_ENTRIES = 5_000_000;

  private final Parameter table;
  private final Node indices;

  LookupTable(Problem problem, PolicySpec spec) {
    if (spec.features() != null) {
      throw new BadInputException(
          spec.place(),
          "a table reads the whole state, and takes no 'features'",
          "Maybe remove them, or use 'type: mlp'.");
    }
    long rows = Math.max(1, problem.horizon().periods());
    Node row = problem.horizon().isFinite() ? problem.elapsed() : Nodes.ZERO;
    for (State state : problem.states()) {
      if (state.size() == 0) {
        continue;
      }
      Node min = state.min();
      Node max = state.max();
      if (!state.integer() || min == null || max == null) {
        throw new BadInputException(
            state.place(),
            "a table needs a finite state space",
            "Maybe give '" + state.name() + "' 'integer: true', a 'min' and a 'max'.");
      }
      Node position = sub(clip(round(state.input()), ceil(min), floor(max)), ceil(min));
      for (int i = 0; i < state.size(); i++) {
        double values = Math.floor(max.values()[i]) - Math.ceil(min.values()[i]) + 1;
        if (rows * values * problem.width() > MOST_ENTRIES) {
          throw new BadInputException(
              spec.place(),
              "the table would have more than " + MOST_ENTRIES + " entries",
              "Maybe use 'type: mlp'.");
        }
        rows *= (long) values;
        row = add(mul(row, values), slice(position, i, 1));
      }
    }
    table = Parameter.free("table", (int) rows, problem.width());
    indices = add(mul(row, problem.width()), range(0, problem.width()));
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(table);
  }

  @Override
  public Node features() {
    return zeros(0);
  }

  @Override
  public Node proposal(Scaling scaling) {
    return scaling.decisions().restore(gather(table.node(), indices));
  }

  @Override
  public double[] initialWeights(long key) {
    return new double[table.node().size()];
  }
}
