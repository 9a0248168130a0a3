package org.polgrad.simulate.probe;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.polgrad.core.distribution.Normal;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.data.SeriesSizes;
import org.polgrad.model.policy.Boltzmann;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.SameUnit;
import org.polgrad.simulate.ClosedLoop;

/** Short rollouts from the initial state that record every period, always on the same draws. */
public final class ProbeRollouts {
  /** Long enough for most states to reach their usual range. */
  public static final int USUAL_PERIODS = 256;

  /** The path-periods of one run: enough to find units, and few enough for hundreds of runs. */
  private static final int STEPS = 2048;

  private static final int LEAST_PATHS = 32;

  /** What a problem of very many items still gets. */
  private static final int LEAST_PERIODS = 96;

  /** The value of each knob that the decisions read. */
  public final Map<Node, double[]> knobs = new HashMap<>();

  private final Problem problem;
  private final long key;
  private final Map<Node, Integer> rows = new HashMap<>();
  private final Scan scan;
  private final Workspace.Rollout rollout;
  private final int longest;

  /** Takes the decisions as a function of the periods since the start, and the values to record. */
  public ProbeRollouts(
      Problem problem,
      Function<Node, Controller> policy,
      List<Node> probes,
      Workspace workspace,
      long key) {
    this.problem = problem;
    this.key = key;
    Node clock = input("clock", 1);
    ClosedLoop loop = new ClosedLoop(problem, policy.apply(clock), false);
    Horizon horizon = problem.horizon();
    int affordable =
        problem.breadth() == 1
            ? Integer.MAX_VALUE
            : Math.max(LEAST_PERIODS, USUAL_PERIODS / problem.breadth());
    longest =
        horizon.isFinite()
            ? horizon.periods()
            : Math.min(affordable, loop.source().longestWindow(loop.rows()));
    List<Node> recorded = new ArrayList<>(List.of(loop.alive(), mul(loop.weight(), loop.cost())));
    int row = Trace.FIRST_PROBE;
    for (Node probe : probes) {
      rows.put(probe, row);
      recorded.add(loop.close(probe));
      row += probe.size();
    }
    Node first = loop.trainingStart(Math.min(longest, USUAL_PERIODS));
    Carry ticks = new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE));
    Node last =
        concat(Nodes.ZERO, mul(loop.weight(), loop.terminal()), zeros(row - Trace.FIRST_PROBE));
    scan = loop.scan(first, concat(recorded), last, ticks);
    rollout = workspace.lower(scan);
  }

  /** Decisions near a proposal: feasible numbers with normal noise of a size, and drawn choices. */
  public static Controller noisyDecisions(Problem problem, Node proposal, Node size) {
    Node noisy = add(proposal, mul(size, noise(new Normal(), proposal.size(), "exploration")));
    return Boltzmann.choose(
        problem, problem.feasible().settle(problem.perDecision(noisy)), Boltzmann::gumbel);
  }

  /** The same around the decisions' centres, with noise of one spread. */
  public static Controller randomDecisions(Problem problem, Scale units) {
    return noisyDecisions(problem, constant(units.centre()), constant(units.spread()));
  }

  /** The same around constants, which in a panel grow with the size of the series. */
  public static Controller noisyConstants(Problem problem, Node centre, Node spread) {
    return noisyDecisions(problem, mul(centre, sizes(problem)), mul(spread, sizes(problem)));
  }

  /** For each element of a proposal, what its constant is multiplied by. */
  public static Node sizes(Problem problem) {
    SeriesSizes sizes = problem.sizes();
    return sizes == null
        ? Nodes.ONE
        : SameUnit.perProposal(problem, sizes.names(), sizes.ofSeries());
  }

  /** The most periods that the horizon and the data allow. */
  public int longest() {
    return longest;
  }

  public Trace run(int periods) {
    return run(periods, 1);
  }

  /** Runs a multiple of the usual number of paths. */
  public Trace run(int periods, int multiple) {
    int length = Math.min(periods, longest);
    int paths =
        Math.max(
            LEAST_PATHS, STEPS / problem.feasible().expense() / length / LEAST_PATHS * LEAST_PATHS);
    // A record of many items is wide, and each of them adds to the sample.
    int count = Math.max(2, multiple * paths / problem.breadth());
    Batch batch = new Batch(scan, count, length, key).traced();

    batch.knobs.putAll(knobs);
    rollout.run(batch);
    return new Trace(problem, batch, rows);
  }
}
