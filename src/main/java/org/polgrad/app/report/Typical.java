package org.polgrad.app.report;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.distribution.Uniform;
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
import org.polgrad.simulate.paths.EvaluationPaths;

/** What a policy usually meets and does on the test's paths, once any warm-up is over. */
final class Typical {
  private static final int STEPS = 200_000;
  private static final int MOST_STATES = 400;
  private static final int LEAST_PATHS = 32;

  /** The periods of an endless path from which one is kept. */
  private static final int PERIODS = 200;

  private final Problem problem;
  private final ClosedLoop loop;
  private final EvaluationPaths test;
  private final Engine engine;
  private final Node clock = input("clock", 1);
  private final Carry ticks = new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE));

  Typical(Problem problem, Controller policy, EvaluationPaths test, Engine engine) {
    this.problem = problem;
    this.test = test;
    this.engine = engine;
    loop = ClosedLoop.along(test, problem, policy, false);
  }

  private Node counts(int warmup) {
    return mul(loop.alive(), atMost(constant(warmup), clock));
  }

  /** The mean of each element of some values over the periods. */
  Map<Node, double[]> means(List<Node> values) {
    int paths = Math.max(LEAST_PATHS, STEPS / problem.breadth() / test.periods());
    int periods =
        problem.horizon().isFinite() || !test.source().canRedraw()
            ? test.periods()
            : Math.min(test.periods(), STEPS / LEAST_PATHS);
    EvaluationPaths plan =
        test.source().canRedraw()
            ? test.resized(Math.min(paths, test.paths()), periods, Math.min(test.warmup(), periods))
            : test;
    Node tally =
        where(counts(plan.warmup()), concat(Nodes.ONE, loop.close(concat(values))), Nodes.ZERO);
    Batch batch = loop.run(plan, loop.scan(problem.time(), tally, Nodes.ZERO, ticks), engine);
    Map<Node, double[]> means = new HashMap<>();
    int row = 1;
    for (Node value : values) {
      means.put(
          value,
          IntStream.range(row, row + value.size())
              .mapToDouble(i -> batch.meanTally(i) / batch.meanTally(0))
              .toArray());
      row += value.size();
    }
    return means;
  }

  /** For each element of a value, what it is in one random period of each of some paths. */
  double[][] sample(Node value) {
    Horizon horizon = problem.horizon();
    int periods = horizon.isFinite() ? horizon.periods() : Math.min(test.periods(), PERIODS);
    int warmup =
        !horizon.isAverage() ? 0 : test.source().canRedraw() ? Math.min(test.warmup(), PERIODS) : 0;
    int paths =
        Math.max(LEAST_PATHS, Math.min(MOST_STATES, 4 * STEPS / periods) / problem.breadth());
    Node seen = input("periods seen", 1);
    Node kept = input("kept period", value.size());
    Node total = add(seen, counts(warmup));
    // Reservoir sampling: the n-th period replaces the kept one with a chance of 1 / n.
    Node replaces = less(mul(noise(new Uniform(), 1, "kept period"), total), counts(warmup));
    Node latest = loop.close(value);
    Scan scan =
        loop.scan(
            loop.trainingStart(periods),
            zeros(1 + value.size()),
            concat(Nodes.ZERO, kept),
            ticks,
            new Carry(seen, Nodes.ZERO, total),
            new Carry(kept, Nodes.ZERO, where(add(replaces, not(clock)), latest, kept)));
    Batch batch = new Batch(scan, paths, warmup + periods, test.key());
    engine.run(scan, batch);
    return IntStream.range(0, value.size())
        .mapToObj(i -> batch.tallyRow(1 + i))
        .toArray(double[][]::new);
  }
}
