package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.label;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.slice;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.Text;
import org.polgrad.model.plugin.Plugins;
import org.polgrad.model.plugin.SimulatorCalls;
import org.polgrad.spi.Model;
import org.polgrad.spi.Simulator;

/** A problem whose transition and cost come from a user's simulator. */
final class Simulated {
  private Simulated() {}

  /** Fills in a problem that has only its states, decisions and horizon. */
  static Problem complete(Problem outline, Source name, Map<String, double[]> constants) {
    Model model = Plugins.model(name.text(), name.place(), constants);
    int size = outline.state().size();
    if (model.stateSize() != size
        || model.decisionSize() != outline.decision().size()
        || size == 0) {
      throw name.place()
          .error(
              Text.format(
                  "the simulator has %d state and %d decision elements, and the config declares %d"
                      + " and %d",
                  model.stateSize(), model.decisionSize(), size, outline.decision().size()),
              "They must match, with at least one state.");
    }
    Node first = label(SimulatorCalls.start(model, concat(outline.states(), State::initial)), name);
    Node step =
        label(
            SimulatorCalls.step(model, outline.state(), outline.decision(), outline.time()), name);
    List<State> states = new ArrayList<>();
    int at = 0;
    for (State state : outline.states()) {
      states.add(state.moving(slice(first, at, state.size()), slice(step, at, state.size())));

      at += state.size();
    }
    double sign = model.givesReward() ? -1 : 1;
    // A long-run average has no end, so there the simulator is not asked about one.
    Node stop =
        outline.horizon().isAverage() || !(model instanceof Simulator)
            ? outline.stop()
            : add(slice(step, size + 1, 1), abs(outline.stop()));
    return new Problem(
        outline.place(),
        states,
        outline.feasible(),
        outline.time(),
        mul(slice(step, size, 1), sign),
        model.givesReward(),
        stop,
        mul(outline.terminal(), sign),
        outline.horizon(),
        outline.data(),
        outline.scope(),
        outline.objective());
  }
}
