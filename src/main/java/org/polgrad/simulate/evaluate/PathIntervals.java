package org.polgrad.simulate.evaluate;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.paths.CostRange;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.EvaluationSpec;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.simulate.paths.PathSource;

/**
 * Intervals over whole paths that hold for any distribution, with what a cut path may have missed.
 */
public final class PathIntervals {
  private final Horizon horizon;
  private final CostRange range;
  private final boolean bernstein;
  private final boolean terminal;
  private final double risk;

  public PathIntervals(Problem problem, EvaluationSpec spec) {
    this.horizon = problem.horizon();
    this.range = spec.costRange(problem);
    this.bernstein = spec.interval() == EvaluationSpec.Kind.BERNSTEIN;
    this.terminal = !problem.terminal().isAll(0);
    this.risk = 1 - spec.confidence();
  }

  public static void requirePossible(Problem problem, EvaluationSpec spec) {
    CostRange range = spec.costRange(problem);
    if (problem.horizon().isAverage() || !PathSource.of(problem).canRedraw()) {
      throw range.error(
          "this interval needs independent paths with a total",
          "A long-run average or data needs 'interval: student'.");
    }
  }

  /**
   * The path length that gives the narrowest interval for a budget of calls.
   *
   * @param variance a guess at the variance of a path's cost
   */
  public int bestPeriods(long calls, double variance) {
    if (horizon.isFinite()) {
      return horizon.periods();
    }
    ToDoubleFunction<Integer> width =
        periods ->
            2 * halfWidth(Math.floor((double) calls / periods), periods, variance)
                + range.width() * weightAfter(periods);
    int most = (int) Math.min(calls, horizon.periodsThatMatter(1e-9));
    return IntStream.rangeClosed(1, most)
        .boxed()
        .min(Comparator.comparingDouble(width))
        .orElseThrow();
  }

  /** Runs a policy along the paths, and makes sure that every period kept to the range. */
  public Interval of(Problem problem, Controller decisions, EvaluationPaths plan, Engine engine) {
    ClosedLoop loop = new ClosedLoop(problem, decisions, false);
    UnaryOperator<Node> tally =
        cost ->
            concat(
                mul(loop.weight(), cost),
                relu(max(sub(constant(range.low()), cost), sub(cost, constant(range.high())))));
    Node outside = input("furthest outside", 1);

    Node each = tally.apply(loop.cost());
    Carry furthest = new Carry(outside, Nodes.ZERO, max(outside, slice(each, 1, 1)));
    Node last = terminal ? tally.apply(loop.terminal()) : zeros(2);
    Node tallied = concat(slice(each, 0, 1), Nodes.ZERO);
    Node ending = concat(slice(last, 0, 1), max(outside, slice(last, 1, 1)));
    Scan scan = loop.scan(Nodes.ZERO, tallied, ending, furthest);

    int periods = plan.periods();
    Batch batch = new Batch(scan, plan.paths(), periods, plan.key());
    engine.run(scan, batch);
    range.require(range.high() + Arrays.stream(batch.tallyRow(1)).max().orElseThrow());
    CostSample sample = CostSample.independent(batch.tallyRow(0));
    int count = sample.costs().length;
    double half =
        halfWidth(
            count, periods, count < 2 ? 0 : Math.pow(sample.standardError(), 2) * (count - 1));
    return new Interval(
        sample.estimate() - half + range.low() * weightAfter(periods),
        sample.estimate() + half + range.high() * weightAfter(periods));
  }

  private double halfWidth(double paths, int periods, double variance) {
    int terms = periods + (terminal ? 1 : 0);
    double spread =
        range.width()
            * (horizon.discount() == 1
                ? terms
                : (1 - Math.pow(horizon.discount(), terms)) / (1 - horizon.discount()));
    return bernstein
        ? Concentration.bernstein(paths, variance, spread, risk)
        : Concentration.hoeffding(paths, spread, risk);
  }

  private double weightAfter(int periods) {
    return horizon.isFinite()
        ? 0
        : Math.pow(horizon.discount(), periods) / (1 - horizon.discount());
  }
}
