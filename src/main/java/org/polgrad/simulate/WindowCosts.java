package org.polgrad.simulate;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.Arrays;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.RiskMeasure;

/** Measures the cost of fixed decisions over successive training windows. */
public final class WindowCosts implements TrainingCosts {
  private final Runner runner;
  private final TrainingPaths paths;
  private final Window window;
  private final double factor;
  private final RiskMeasure risk;

  public WindowCosts(TrainingPaths paths, int count, Workspace workspace) {
    this.window = paths.window();
    this.paths = paths;
    ClosedLoop loop = paths.loop();
    Problem problem = loop.problem();
    Node cost = mul(loop.weight(), loop.cost());
    Node terminal = mul(loop.weight(), loop.terminal());
    risk = problem.objective().risk();

    Node tally = concat(cost, loop.penalty());
    Scan scan =
        new Scan(paths.carries(), tally, concat(terminal, Nodes.ZERO), loop.running(), null);
    runner = paths.runner(scan, workspace, count);

    factor = problem.horizon().isAverage() ? 1.0 / window.periods() : 1;
  }

  @Override
  public Runner runner() {
    return runner;
  }

  @Override
  public double[] measure(long key, int number, int measurement) {
    boolean later = measurement > 0;
    if (later && !window.isOnline()) {
      runner.rewind();
    }
    paths.begin(window.isOnline() ? number + measurement : number, 1);
    runner.run(later && window.isOnline() ? KeyedRandom.derive(key, -measurement) : key);
    double[] costs = runner.batch.tallyRow(0);
    Arrays.setAll(costs, path -> factor * costs[path]);
    return risk.contributions(costs, runner.batch.tallyRow(1));
  }
}
