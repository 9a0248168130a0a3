package org.polgrad.app.compare;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.polgrad.baseline.Baseline;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.paths.EvaluationPaths;

/** Warns of a state that leaves its declared range, which simulation does not enforce. */
record StateRanges(Problem problem, EvaluationPaths test, Engine engine) {
  private static final int STEPS = 250_000;

  /** A planner remembers these plans for its test. */
  private static final int PLANNED_STEPS = 4096;

  /**
   * An exact solver's ranges cut a tail off on purpose, so there this share of periods may leave.
   */
  private static final double TAIL = 0.01;

  /**
   * Takes policies by what messages call them. Beside an exact solver, only the trained one counts.
   */
  void check(
      Map<String, Controller> subjects,
      Collection<Baseline.Solved> baselines,
      Consumer<String> warnings) {
    List<State> ranged =
        problem.states().stream()
            .filter(state -> state.size() > 0 && (state.min() != null || state.max() != null))
            .toList();
    boolean truncated = baselines.stream().anyMatch(Baseline.Solved::usesRanges);
    subjects.forEach(
        (subject, decisions) -> {
          boolean counts = subject.equals(Comparison.POLICY) || !truncated;
          if (!ranged.isEmpty() && counts && !decisions.uses(Op.TENSOR)) {
            check(ranged, decisions, subject, truncated ? TAIL : 0, warnings);
          }
        });
  }

  private void check(
      List<State> ranged,
      Controller decisions,
      String subject,
      double tolerated,
      Consumer<String> warnings) {
    ClosedLoop loop = ClosedLoop.along(test, problem, decisions, false);
    Node excess = concat(ranged, StateRanges::excess);
    // What a stop leaves behind is no state of the path.
    Node latest = where(loop.survives(), loop.close(excess), Nodes.ZERO);
    Node worst = input("furthest outside", ranged.size());
    Carry furthest = new Carry(worst, Nodes.ZERO, max(worst, latest));
    Node tally = concat(loop.alive(), less(Nodes.ZERO, latest));
    Scan scan = loop.scan(test.someStart(), tally, Nodes.ZERO, furthest);
    int steps = TestRuns.plans(decisions) ? PLANNED_STEPS : STEPS;
    int least = TestRuns.plans(decisions) ? 4 : 32;
    int periods =
        problem.horizon().isFinite() ? test.periods() : Math.min(test.periods(), steps / least);
    Batch batch =
        new Batch(
            scan, Math.min(test.paths(), Math.max(least, steps / periods)), periods, test.key());
    engine.run(scan, batch);
    for (int i = 0; i < ranged.size(); i++) {
      double share = batch.meanTally(1 + i) / batch.meanTally(0);
      int row = (scan.rowOf(worst) + i) * batch.paths;
      if (share > tolerated) {
        warnings.accept(
            Text.format(
                "under %s, '%s' leaves its declared range in %s%% of the periods, by up to %s. A"
                    + " range does not hold a state back. Maybe bound the decisions by the state,"
                    + " clip its 'next', or widen the range.",
                subject,
                ranged.get(i).name(),
                Text.number(100 * share, 2),
                Text.number(
                    Arrays.stream(batch.carried, row, row + batch.paths).max().orElseThrow(), 3)));
      }
    }
  }

  /** By how much the next value lies outside; zero if that is only rounding. */
  private static Node excess(State state) {
    Node next = state.next();
    Node low = Objects.requireNonNullElse(state.min(), next);
    Node high = Objects.requireNonNullElse(state.max(), next);
    Node miss = max(sub(low, next), sub(next, high));
    Node size =
        add(abs(state.input()), abs(where(finite(sub(high, low)), sub(high, low), Nodes.ZERO)));
    return extreme(Op.MAX, where(less(mul(size, Requirement.TOLERANCE), miss), miss, Nodes.ZERO));
  }
}
