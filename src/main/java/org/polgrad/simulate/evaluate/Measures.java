package org.polgrad.simulate.evaluate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Target;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;

/**
 * What paths showed beside the objective.
 *
 * @param samples the plain costs, and then each metric's numerators and denominators
 * @param terms the costs by the terms that the user wrote; none unless a test asked for them
 */
public record Measures(List<CostSample> samples, List<CostSample> terms) implements Serializable {
  /** A figure and its confidence interval. */
  public record Estimate(double value, Interval interval) {}

  /** Each path's cost, before any measure of risk. */
  public CostSample costs() {
    return samples.get(0);
  }

  /** Each path's part in a metric. That of a ratio is made linear, as in the delta method. */
  public CostSample sample(Objective objective, int metric) {
    CostSample sum = samples.get(1 + 2 * metric);
    if (objective.metrics().get(metric).per() == null) {
      return sum;
    }
    double per = denominator(objective, metric);
    double ratio = sum.estimate() / per;
    double[] residuals = sum.minus(ratio, samples.get(2 + 2 * metric)).costs();
    return new CostSample(
        Arrays.stream(residuals).map(each -> ratio + each / per).toArray(), sum.series(), 1);
  }

  /** A ratio's mean denominator; 1 for any other metric. */
  public double denominator(Objective objective, int metric) {
    return objective.metrics().get(metric).per() == null
        ? 1
        : samples.get(2 + 2 * metric).estimate();
  }

  /** By how much each path misses a target, in the units of the metric's numerator. */
  public CostSample shortfall(Objective objective, Target target) {
    CostSample sum = samples.get(1 + 2 * target.metric());
    double[] per = samples.get(2 + 2 * target.metric()).costs();
    boolean ratio = objective.metrics().get(target.metric()).per() != null;
    double[] misses = new double[per.length];
    Arrays.setAll(
        misses, i -> target.side() * (sum.costs()[i] - target.level() * (ratio ? per[i] : 1)));
    return new CostSample(misses, sum.series(), 1);
  }

  Measures meanWith(Measures other) {
    return new Measures(means(samples, other.samples), means(terms, other.terms));
  }

  private static List<CostSample> means(List<CostSample> own, List<CostSample> others) {
    return IntStream.range(0, own.size())
        .mapToObj(i -> own.get(i).meanWith(others.get(i)))
        .toList();
  }
}
