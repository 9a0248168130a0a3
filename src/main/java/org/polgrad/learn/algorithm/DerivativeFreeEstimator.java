package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.learn.recovery.Recovery;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Parameter;
import org.polgrad.simulate.RecordCosts;
import org.polgrad.simulate.TrainingCosts;
import org.polgrad.simulate.TrainingPaths;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.WindowCosts;
import org.polgrad.simulate.paths.PathSource;

/**
 * An estimator that only measures costs: those of the policy as it would be exported, at weights
 * inside their box.
 */
public abstract class DerivativeFreeEstimator implements Estimator {
  final EstimatorContext context;
  final double[] min;
  final double[] max;
  private final TrainingCosts paths;
  private double[] measured = new double[0];
  private long key;
  private int number;
  private int count;
  private double total;

  protected DerivativeFreeEstimator(EstimatorContext context) {
    this(context, false);
  }

  /** Takes whether to measure all training rows at once, where there is one recorded series. */
  protected DerivativeFreeEstimator(EstimatorContext context, boolean wholeRecord) {
    this.context = context;
    this.min = Parameter.join(context.trainables().parameters(), Parameter::min);
    this.max = Parameter.join(context.trainables().parameters(), Parameter::max);
    Controller acting = context.model().acting(context.calibration().scaling());
    Window window = context.calibration().window();
    this.paths =
        wholeRecord
                && PathSource.of(context.problem()).isOnePath()
                && context.problem().horizon().isAverage()
            ? new RecordCosts(context.problem(), acting, context.paths(), context.workspace())
            : new WindowCosts(
                new TrainingPaths(context.problem(), acting, window, Recovery::hasEscaped),
                context.paths(),
                context.workspace());
  }

  /** Takes one update's measurements around these weights. */
  abstract void measure(double[] weights, KeyedRandom random, int update, double progress);

  /** The arrays that it keeps between updates. */
  protected abstract List<double[]> kept();

  @Override
  public final double estimate(long draws, int update, double progress) {
    key = draws;
    number = update;
    count = 0;
    total = 0;
    double[] weights = context.workspace().weights();
    // The update joins the key because a fixed sample repeats its keys.
    measure(weights, new KeyedRandom(KeyedRandom.derive(~draws, update)), update, progress);
    context.workspace().setWeights(weights);

    return total / count;
  }

  /** Each path's cost at a point. */
  final double[] costs(double[] point) {
    // Once a measurement has failed, it is kept for the message.
    if (!Double.isFinite(total)) {
      return fill(constant(Double.NaN), context.paths()).values();
    }
    measured = point;
    context.workspace().setWeights(point);
    double[] costs = paths.measure(key, number, count++);
    total += mean(costs);
    return costs;
  }

  protected final double cost(double[] point) {
    return mean(costs(point));
  }

  static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  @Override
  public final long steps() {
    return (long) count * paths.runner().batch.paths * paths.runner().batch.periods;
  }

  @Override
  public final Optional<String> fault() {
    return paths
        .runner()
        .fault(Parameter.split(context.trainables().parameters(), measured), context.precision());
  }

  @Override
  public final List<double[]> memory() {
    return Stream.concat(Stream.of(paths.runner().batch.carried), kept().stream()).toList();
  }
}
