package org.polgrad.baseline;

import java.util.List;
import org.polgrad.expr.Node;
import org.polgrad.finite.ExactSolver;
import org.polgrad.finite.PacPlanner;
import org.polgrad.hindsight.Hindsight;
import org.polgrad.policy.FrozenPolicy;

/** A solved baseline. Each kind is compared with a policy in its own way. */
public sealed interface Baseline {
  /** Its policy; empty if it has none. */
  default List<Node> decisions() {
    return List.of();
  }

  /** A cost that is known without sampling. */
  record Known(double cost, List<Node> decisions, String note) implements Baseline {}

  /** A policy, whose cost the test paths tell. */
  record Rule(List<Node> decisions, List<FrozenPolicy.Weights> parameters, String note)
      implements Baseline {}

  /** An optimum, and the solver that can value any other policy. */
  record Exact(ExactSolver solver, ExactSolver.Value optimum) implements Baseline {}

  record PerfectInformation(Hindsight hindsight) implements Baseline {}

  /** An interval on the optimum. */
  record Certified(PacPlanner.Plan plan) implements Baseline {}

  /** One that is marked optional, and cannot be had. */
  record Skipped(String reason) implements Baseline {}
}
