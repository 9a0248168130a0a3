package org.polgrad.simulate;

import static org.polgrad.core.graph.Nodes.mul;

import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.Rows;

/**
 * Measures the cost of fixed decisions on all training rows of an infinite horizon. Random windows
 * would mostly miss the few floods or spikes that decide a rule.
 */
public final class RecordCosts implements TrainingCosts {
  /** The rows run as stretches side by side, which are long enough to forget their start. */
  private static final int STRETCH = 1500;

  private final Runner runner;
  private final Node time;
  private final double[] starts;

  public RecordCosts(Problem problem, Controller decisions, int mostPaths, Workspace workspace) {
    ClosedLoop loop = new ClosedLoop(problem, decisions, false);
    Rows rows = loop.rows();
    int count = Math.max(1, Math.min(mostPaths, rows.count() / STRETCH));
    int periods = rows.count() / count;
    time = problem.time();
    starts = IntStream.range(0, count).mapToDouble(path -> rows.first() + path * periods).toArray();
    Scan scan = loop.scan(time, mul(loop.cost(), 1.0 / periods), Nodes.ZERO);
    runner = new Runner(scan, workspace, count, periods, "'training.batch'");
  }

  @Override
  public Runner runner() {
    return runner;
  }

  @Override
  public double[] measure(long key, int number, int measurement) {
    runner.set(time, 0, starts);
    runner.run(key);
    return runner.batch.tallyRow(0);
  }
}
