package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.fill;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.policy.Parameter;
import org.polgrad.random.KeyedRandom;
import org.polgrad.simulation.Gauge;

/**
 * An estimator that only measures costs: those of the policy as it would be exported, at weights
 * inside their box.
 */
abstract class Measuring implements Estimator {
  final Setup setup;
  final double[] min;
  final double[] max;
  private final Gauge gauge;
  private double[] measured = new double[0];
  private long key;
  private int number;
  private int count;
  private double total;

  Measuring(Setup setup) {
    this.setup = setup;
    this.min = Parameter.join(setup.parameters(), Parameter::min);
    this.max = Parameter.join(setup.parameters(), Parameter::max);
    this.gauge =
        new Gauge(
            setup.problem(),
            setup.model().acting(setup.calibration().scaling()),
            setup.calibration().window(),
            setup.paths(),
            setup.workspace());
  }

  /**
   * The gradient at these weights. A search gives the way back from the weights that it wants next.
   */
  abstract double[] gradient(double[] weights, KeyedRandom random, int update, double progress);

  /** The arrays that it keeps between updates. */
  abstract List<double[]> notes();

  @Override
  public final double estimate(long paths, int update, double progress) {
    key = paths;
    number = update;
    count = 0;
    total = 0;
    double[] weights = setup.workspace().weights();
    // The update joins the key because a fixed sample repeats its keys.
    double[] gradient =
        gradient(weights, new KeyedRandom(KeyedRandom.derive(~paths, update)), update, progress);
    setup.workspace().setWeights(weights);
    setup.workspace().setGradient(gradient);
    return total / count;
  }

  /** Each path's cost at a point. */
  final double[] costs(double[] point) {
    // Once a measurement has failed, it is kept for the message.
    if (!Double.isFinite(total)) {
      return fill(constant(Double.NaN), setup.paths()).values();
    }
    measured = point;
    setup.workspace().setWeights(point);
    double[] costs = gauge.measure(key, number, count++);
    total += mean(costs);
    return costs;
  }

  final double cost(double[] point) {
    return mean(costs(point));
  }

  static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  /** The way from a point of the unit box, stretched over the bounds, back to the weights. */
  final double[] towards(double[] shares, double[] weights) {
    double[] point = inBox(shares);
    return IntStream.range(0, weights.length).mapToDouble(i -> weights[i] - point[i]).toArray();
  }

  final double[] inBox(double... shares) {
    return IntStream.range(0, shares.length)
        .mapToDouble(i -> min[i] + shares[i] * (max[i] - min[i]))
        .toArray();
  }

  @Override
  public final long steps() {
    return (long) count * setup.paths() * gauge.runner.batch.periods;
  }

  @Override
  public final Optional<String> fault() {
    return gauge.runner.fault(Parameter.split(setup.parameters(), measured), setup.precision());
  }

  @Override
  public final List<double[]> memory() {
    return Stream.concat(Stream.of(gauge.runner.batch.carried), notes().stream()).toList();
  }
}
