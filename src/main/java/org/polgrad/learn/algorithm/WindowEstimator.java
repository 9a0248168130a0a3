package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Scan;
import org.polgrad.learn.recovery.Recovery;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.Runner;
import org.polgrad.simulate.TrainingPaths;

/** An estimator that runs one scan over successive training windows. */
abstract class WindowEstimator implements Estimator {
  /** The weight of each new window in a running mean. */
  private static final double ADAPTATION = 0.1;

  final EstimatorContext context;
  final Exploration exploration;
  final TrainingPaths paths;
  final ClosedLoop loop;

  /** The running mean cost per period, which turns costs into differential ones. */
  final Node average = knob("average cost", 1);

  private final double[] averageCost = new double[1];
  private final double[] advantage = new double[1];

  final PathLoss pathLoss;

  private @Nullable Runner run;

  WindowEstimator(EstimatorContext context, double entropy) {
    this(context, new Exploration(context, entropy, Nodes.ZERO), policy -> context.problem());
  }

  /** Takes the problem to simulate, which may read the policy. */
  WindowEstimator(
      EstimatorContext context,
      Exploration exploration,
      Function<PolicyModel.Sampled, Problem> simulated) {
    this.context = context;
    this.exploration = exploration;
    this.paths =
        new TrainingPaths(
            simulated.apply(exploration.policy),
            exploration.policy.controller(),
            context.calibration().window(),
            Recovery::hasEscaped);
    this.loop = paths.loop();
    this.pathLoss = PathLoss.of(loop);
  }

  /** What to differentiate. */
  abstract Scan.Loss loss(Node cost, Node terminal);

  /**
   * The typical size of the batch's advantages; NaN for an estimator that needs no running means.
   */
  double advantage(Batch batch) {
    return Double.NaN;
  }

  /** How far the running mean cost moves after a batch whose own is so much above it. */
  double averageStep(Batch batch, double excess, double weight) {
    return weight * excess;
  }

  /** Sets its own knobs for a point of training. */
  void prepare(Batch batch, double progress) {}

  /** A period's term of the loss from an expression of the policy, weighted as its cost is. */
  final Node weighted(Node closed) {
    return closed.isAll(0) ? closed : mul(pathLoss.weight(), loop.whileAlive(closed));
  }

  /** The scan to run in place of the one that states the loss. */
  Scan adapt(Scan scan) {
    return scan;
  }

  /** Takes what it needs from a batch that has run. */
  void collect(Batch batch) {}

  private Runner run() {
    if (run == null) {
      Node weight = pathLoss.weight();
      Scan.Loss loss = loss(mul(weight, pathLoss.each()), mul(weight, pathLoss.last()));
      run =
          paths.runner(
              adapt(pathLoss.scan(paths.carries(), loss)), context.workspace(), context.paths());
      exploration.attach(run.batch);
      run.batch.knobs.put(average, averageCost);
      pathLoss.attach(run.batch);
    }
    return run;
  }

  @Override
  public final double estimate(long key, int number, double progress) {
    if (number == 0) {
      pathLoss.begin(
          () -> {
            window(key, number, progress);
            return run().batch;
          });
    }
    double cost = window(key, number, progress);
    // The first window only sets the running means.
    if (number == 0 && !Double.isNaN(advantage(run().batch))) {
      track(cost, 1);
      cost = window(key, number, progress);
    }
    track(cost, ADAPTATION);
    return pathLoss.follow(run().batch, cost);
  }

  private double window(long key, int number, double progress) {
    Batch batch = run().batch;
    exploration.set(progress, advantage[0]);
    prepare(batch, progress);
    paths.begin(number, context.trainables().algorithm().pace());
    run().run(key);
    collect(batch);
    return batch.meanTally(0) / (context.problem().horizon().isAverage() ? batch.periods : 1);
  }

  @Override
  public final Optional<Problem> warmedUp() {
    return paths.warmedUp(context.problem(), run().batch);
  }

  private void track(double cost, double weight) {
    double latest = advantage(run().batch);
    if (Double.isFinite(cost) && Double.isFinite(latest)) {
      if (context.trainables().algorithm().centresCosts(context.problem())) {
        averageCost[0] += averageStep(run().batch, cost - averageCost[0], weight);
      }
      advantage[0] += weight * (latest - advantage[0]);
    }
  }

  @Override
  public final long steps() {
    return (long) context.paths() * context.calibration().window().periods();
  }

  @Override
  public final Optional<String> fault() {
    return context.fault(run());
  }

  @Override
  public final List<double[]> memory() {
    return pathLoss.memory(run().batch.carried, averageCost, advantage);
  }
}
