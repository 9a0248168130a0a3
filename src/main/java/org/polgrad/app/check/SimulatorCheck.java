package org.polgrad.app.check;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.List;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.probe.ProbeRollouts;

/** Tests a user's simulator: the same seed must give the same finite paths, on any threads. */
final class SimulatorCheck {
  private static final int PATHS = 256;
  private static final int PERIODS = 50;

  private SimulatorCheck() {}

  static String run(Problem problem, Scale decisions, Engine engine) {
    Controller noisy = ProbeRollouts.randomDecisions(problem, decisions);
    ClosedLoop loop = new ClosedLoop(problem, noisy, true);
    List<Carry> carries = loop.carries(Nodes.ONE, loop.trainingStart(PERIODS));
    Scan scan = new Scan(carries, concat(loop.cost(), problem.state()), Nodes.ZERO, null, null);
    Batch first = new Batch(scan, PATHS, PERIODS, Use.CHECK_PATHS.key(0)).traced();
    Batch second = new Batch(scan, PATHS, PERIODS, first.key).traced();
    try (Workspace workspace = engine.open(List.of())) {
      Workspace.Rollout rollout = workspace.lower(scan);
      rollout.run(first);
      rollout.run(second);
    }
    double[] values = requireNonNull(first.trace());
    for (int i = 0; i < values.length; i++) {
      int row = i / PATHS % scan.tally().size();
      String what =
          (row == 0 ? "the cost" : "element " + (row - 1) + " of the state")
              + " in period "
              + i / first.tallies.length;
      if (!Double.isFinite(values[i])) {
        throw problem.error(
            "the simulator made " + what + " " + values[i],
            "It must give finite values for every feasible decision.");
      }
      if (values[i] != requireNonNull(second.trace())[i]) {
        throw problem.error(
            Text.format(
                "the simulator is not deterministic: on one seed, %s was %s and then %s",
                what, Text.number(values[i]), Text.number(requireNonNull(second.trace())[i])),
            "It must draw only from the generator that it is given, and keep nothing between"
                + " calls.");
      }
    }
    return "sizes match; " + PATHS + " trial paths were finite and repeated exactly";
  }
}
