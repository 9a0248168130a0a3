package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.add;
import static org.polgrad.expr.Nodes.knob;
import static org.polgrad.expr.Nodes.mul;

import java.util.List;
import java.util.Optional;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.expr.Node;
import org.polgrad.policy.PolicyModel;
import org.polgrad.simulation.ClosedLoop;
import org.polgrad.simulation.Faults;
import org.polgrad.simulation.TrainingPaths;

/** Backpropagates through the policy, the feasibility layer, the transition and the cost. */
public final class Pathwise implements Estimator {
  /** The leak through a bound biases the gradient, so it fades out before training ends. */
  private static final double LEAK = 0.1;

  private static final double LEAK_ENDS = 0.7;

  private final Setup setup;
  private final double[] leak = new double[1];
  private final TrainingPaths paths;
  private final Scan scan;
  private final Workspace.Rollout rollout;
  private final Batch batch;
  private final double[] carriedBefore;

  public Pathwise(Setup setup) {
    this.setup = setup;
    Node leakKnob = knob("leak", 1);
    PolicyModel.Relaxed policy = setup.model().relaxed(setup.scaling(), leakKnob);
    paths = new TrainingPaths(setup.problem(), policy.decisions(), setup.window());
    ClosedLoop loop = paths.loop();
    Node cost = mul(loop.weight(), loop.cost());
    Node terminal = mul(loop.weight(), loop.terminal());
    Node charge =
        loop.whileAlive(
            mul(
                loop.close(policy.stray()),
                mul(loop.weight(), mul(leakKnob, setup.costUnit() / 2))));
    Scan.Loss loss =
        new Scan.Loss(
            mul(policy.stray().isAll(0) ? cost : add(cost, charge), paths.costFactor()),
            terminal,
            List.of());
    scan = new Scan(paths.carries(), cost, terminal, loop.running(), loss);
    rollout = setup.workspace().lower(scan);
    batch = paths.batch(scan, setup.paths());
    batch.knobs.put(leakKnob, leak);
    carriedBefore = batch.carried.clone();
  }

  @Override
  public double estimate(long key, int number, double progress) {
    leak[0] = LEAK * Math.max(0, 1 - progress / LEAK_ENDS);
    paths.begin(number);
    batch.key = key;
    System.arraycopy(batch.carried, 0, carriedBefore, 0, carriedBefore.length);
    rollout.run(batch);
    return batch.meanTally(0) / (setup.problem().horizon().isAverage() ? batch.periods : 1);
  }

  @Override
  public long steps() {
    return (long) batch.paths * batch.periods;
  }

  @Override
  public Optional<String> fault() {
    return Faults.explain(scan, batch, carriedBefore, setup.weights(), setup.precision());
  }
}
