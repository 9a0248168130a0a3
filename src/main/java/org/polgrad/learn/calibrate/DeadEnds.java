package org.polgrad.learn.calibrate;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.simulate.probe.Trace;

/**
 * States that leave no feasible decision, and that earlier decisions can avoid. Training is charged
 * for meeting them, and only a trained policy that still meets one is an error.
 */
public final class DeadEnds {
  /** Missing a limit by one spread costs this many times what a period's cost varies by. */
  private static final double PENALTY = 10;

  private static final int MOST_PERIODS = 1024;

  private DeadEnds() {}

  /** The policy on a problem that charges for dead ends, if random decisions come to any. */
  public static PolicyModel charged(PolicyModel model, Scale units, Engine engine, long seed) {
    Problem problem = model.problem();
    if (!problem.limitsFollowDecisions() || model.weightCount() == 0) {
      return model;
    }
    Node spreads = constant(units.spread());
    Node broken = problem.broken(spreads);
    Controller noisy = ProbeRollouts.noisyConstants(problem, constant(units.centre()), spreads);
    Trace trace = trace(problem, noisy, List.of(broken), engine, seed);
    if (!(trace.scale(broken).centre()[0] > 0)) {
      return model;
    }
    // The step has no gradient, but it ranks a policy that just misses below one that does not.
    double spread = Arrays.stream(units.spread()).average().orElseThrow();
    Node miss = add(mul(problem.violation(), 1 / spread), not(not(broken)));
    Node cost =
        add(problem.cost(), mul(miss, PENALTY * (trace.dispersion() > 0 ? trace.dispersion() : 1)));
    return new PolicyModel(problem.with(problem.states(), cost), model.spec());
  }

  /** Refuses decisions that come to a state with no feasible decision. */
  public static void requireNone(
      Problem problem, Controller decisions, Scale units, Engine engine, long seed) {
    List<Requirement> requirements = problem.requirements();
    List<Node> probes =
        new ArrayList<>(
            requirements.stream()
                .map(each -> each.broken(problem, constant(units.spread())))
                .toList());
    Node state = problem.state();
    probes.add(state);
    Trace trace = trace(problem, decisions, probes, engine, seed);
    for (int i = 0; i < requirements.size(); i++) {
      trace.requireFeasible(requirements.get(i), probes.get(i), state, trace.stablePeriods(state));
    }
  }

  private static Trace trace(
      Problem problem, Controller policy, List<Node> probes, Engine engine, long seed) {
    int most = problem.horizon().isFinite() ? MOST_PERIODS : ProbeRollouts.USUAL_PERIODS;
    try (Workspace workspace = engine.open(List.of())) {
      return new ProbeRollouts(problem, clock -> policy, probes, workspace, Use.PROBES.key(seed))
          .run(Math.min(problem.horizon().periodsThatMatter(0.01), most), 2);
    }
  }
}
