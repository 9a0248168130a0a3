package org.polgrad.model.policy;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.ceil;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.zeros;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/** One proposal for each state of a finite state space, and for each period of a finite horizon. */
final class LookupTable implements Body {
  static final Registry.Type<Form> TYPE =
      new Registry.Type<>("table", policy -> LookupTable::new, keys());

  private static final int MOST_ENTRIES = 5_000_000;

  private final Parameter table;
  private final Node indices;

  private LookupTable(Problem problem, PolicySpec spec) {
    if (spec.features() != null) {
      throw spec.error(
          "a table reads the whole state, and takes no 'features'",
          "Maybe remove them, or use 'type: mlp'.");
    }
    long rows = Math.max(1, problem.horizon().periods());
    Node row = problem.nearestPeriod();
    for (State state : problem.visibleStates()) {
      if (state.size() == 0) {
        continue;
      }
      Node min = state.min();
      Node max = state.max();
      if (!state.integer() || min == null || max == null) {
        throw state.error(
            "a table needs a finite state space",
            state.draw() != null
                ? "An observed value has no range; maybe use 'type: mlp'."
                : "Maybe give '" + state.name() + "' 'integer: true', a 'min' and a 'max'.");
      }
      Node position = sub(clip(round(state.input()), ceil(min), floor(max)), ceil(min));
      for (int i = 0; i < state.size(); i++) {
        double values = Math.floor(max.values()[i]) - Math.ceil(min.values()[i]) + 1;
        if (rows * values * problem.width() > MOST_ENTRIES) {
          throw spec.error(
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
  public double rateShare(boolean pathwise) {
    return FEW_WEIGHTS_RATE;
  }

  @Override
  public double[] initialWeights(long key) {
    return new double[table.node().size()];
  }
}
