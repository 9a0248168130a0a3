package org.polgrad.baseline;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.List;
import java.util.Optional;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.paths.EvaluationPaths;

/**
 * Decisions that were made for other states or limits. They are made feasible before they are
 * scored, and the row says how often that changed them.
 */
record Replayed(Problem problem, Controller given, Controller policy, String note, Engine engine)
    implements Baseline.Solved {
  private static final int STEPS = 250_000;
  private static final int LEAST_PATHS = 32;

  static Baseline.Solver of(Problem problem, Controller given, String note) {
    Controller feasible = given.deciding(problem.feasibleNear(given.decisions()));
    return (engine, setup) -> new Replayed(problem, given, feasible, note, engine);
  }

  @Override
  public Optional<Controller> controller() {
    return Optional.of(policy);
  }

  @Override
  public boolean seeksOnlyTheMean() {
    return false;
  }

  @Override
  public Optional<Score> score(Scoring test) {
    double share =
        changedShare(test.paths().first(Math.max(LEAST_PATHS, STEPS / test.paths().periods())));
    String changed =
        share == 0 ? "" : "; made feasible in " + Text.number(100 * share, 2) + "% of the periods";
    return test.paired(test.simulate(policy), List.of(), note + changed);
  }

  private double changedShare(EvaluationPaths plan) {
    ClosedLoop loop = ClosedLoop.along(plan, problem, policy, false);
    Node wanted = concat(given.decisions());
    Node missed =
        less(mul(abs(wanted), Requirement.TOLERANCE), abs(sub(wanted, concat(policy.decisions()))));
    Node tally = loop.whileAlive(concat(Nodes.ONE, not(not(sum(loop.close(missed))))));
    Batch batch = loop.run(plan, loop.scan(problem.time(), tally, Nodes.ZERO), engine);
    return batch.meanTally(1) / batch.meanTally(0);
  }
}
