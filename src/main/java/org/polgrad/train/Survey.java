package org.polgrad.train;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.zeros;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.polgrad.data.Dataset;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Node;
import org.polgrad.expr.Nodes;
import org.polgrad.problem.Horizon;
import org.polgrad.problem.Problem;
import org.polgrad.simulation.ClosedLoop;

/** Short rollouts from the initial state that record every period, always on the same draws. */
final class Survey {
  private static final int STEPS = 2048;
  private static final int LEAST_PATHS = 32;

  /** The value of each knob that the decisions read. */
  final Map<Node, double[]> knobs = new HashMap<>();

  private final Problem problem;
  private final long key;
  private final Map<Node, Integer> rows = new HashMap<>();
  private final Scan scan;
  private final Workspace.Rollout rollout;
  private final int longest;

  /** Takes the decisions as a function of the periods since the start, and the values to record. */
  Survey(
      Problem problem,
      Function<Node, List<Node>> policy,
      List<Node> probes,
      Workspace workspace,
      long key) {
    this.problem = problem;
    this.key = key;
    Node clock = input("clock", 1);
    ClosedLoop loop = new ClosedLoop(problem, policy.apply(clock), false);
    Horizon horizon = problem.horizon();
    longest =
        horizon.isFinite()
            ? horizon.periods()
            : problem.data() == null
                ? Integer.MAX_VALUE
                : Math.max(1, loop.rows(Dataset.Part.TRAINING).count() / 2);
    List<Node> recorded = new ArrayList<>(List.of(loop.alive(), mul(loop.weight(), loop.cost())));
    int row = Trace.FIRST_PROBE;
    for (Node probe : probes) {
      rows.put(probe, row);
      recorded.add(loop.close(probe));
      row += probe.size();
    }
    List<Carry> carries =
        new ArrayList<>(
            loop.carries(
                Nodes.ONE, loop.trainingStart(Math.min(longest, Calibrator.LONGEST_SURVEY))));
    carries.add(new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE)));
    Node last =
        concat(Nodes.ZERO, mul(loop.weight(), loop.terminal()), zeros(row - Trace.FIRST_PROBE));
    scan = new Scan(carries, concat(recorded), last, loop.running(), null);
    rollout = workspace.lower(scan);
  }

  /** The most periods that the horizon and the data allow. */
  int longest() {
    return longest;
  }

  Trace run(int periods) {
    return run(periods, 1);
  }

  /** Runs a multiple of the usual number of paths. */
  Trace run(int periods, int multiple) {
    int length = Math.min(periods, longest);
    Batch batch =
        new Batch(
                scan,
                multiple * Math.max(LEAST_PATHS, STEPS / length / LEAST_PATHS * LEAST_PATHS),
                length,
                key)
            .traced();
    batch.knobs.putAll(knobs);
    rollout.run(batch);
    return new Trace(problem, batch, rows);
  }
}
