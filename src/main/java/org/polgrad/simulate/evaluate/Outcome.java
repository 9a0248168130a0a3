package org.polgrad.simulate.evaluate;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.model.problem.RiskMeasure;
import org.polgrad.simulate.paths.CostSample;

/**
 * What a policy did on a plan's paths.
 *
 * @param sample each path's part in the objective, which is its cost unless there is a risk
 * @param infeasible whether the worst violation is more than rounding
 * @param settling that of the cost, and then of each metric
 * @param tailPaths how many paths really decide the objective
 * @param periodsRun the mean number of periods until all the paths of a tile had stopped
 */
public record Outcome(
    CostSample sample,
    Measures measures,
    double worstViolation,
    boolean infeasible,
    List<Settling> settling,
    double tailPaths,
    double periodsRun)
    implements Serializable {
  /** Path by path, the mean of this and another. */
  Outcome meanWith(Outcome other) {
    return new Outcome(
        sample.meanWith(other.sample),
        measures.meanWith(other.measures),
        Math.max(worstViolation, other.worstViolation),
        infeasible || other.infeasible,
        IntStream.range(0, settling.size())
            .mapToObj(i -> settling.get(i).meanWith(other.settling.get(i)))
            .toList(),
        tailPaths + other.tailPaths,
        periodsRun + other.periodsRun);
  }

  /**
   * The same with risk measured over all its paths at once, for an outcome that was joined from
   * parts.
   */
  public Outcome under(RiskMeasure risk) {
    CostSample costs = measures.costs();
    return new Outcome(
        costs.under(risk),
        measures,
        worstViolation,
        infeasible,
        settling,
        risk.tailPaths(costs.costs()),
        periodsRun);
  }
}
