package org.polgrad.baseline;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Target;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;

/**
 * What a simulated policy showed beside its objective.
 *
 * @param mean under a risk, the plain mean, in the user's sign
 */
public record Measured(
    Map<String, Measures.Estimate> metrics,
    List<Verdict> requirements,
    Measures.@Nullable Estimate mean) {
  /** A level may be missed by this share of itself in float32. */
  private static final double ROUNDING = 1e-6;

  public static final Measured NONE = new Measured(Map.of(), List.of(), null);

  /**
   * How a requirement stands.
   *
   * @param met false only if the whole interval misses
   * @param price the objective's change for one unit of the level; NaN if it is not known
   */
  public record Verdict(String text, Measures.Estimate reached, boolean met, double price) {}

  /** Takes the multipliers that training found; none if it did not run. */
  public static Measured of(
      Problem problem, Measures measures, double confidence, double[] multipliers) {
    Objective objective = problem.objective();
    Map<String, Measures.Estimate> metrics = new LinkedHashMap<>();
    objective
        .metrics()
        .forEach(
            each ->
                metrics.put(each.name(), measures.metric(objective, metrics.size(), confidence)));
    // With a discount and no end, a multiplier prices the discounted metric, which is not the
    // required one.
    boolean priced =
        multipliers.length > 0 && (problem.horizon().isFinite() || problem.horizon().isAverage());
    List<Verdict> verdicts = new ArrayList<>();
    for (Target target : objective.targets()) {
      Measures.Estimate reached = measures.metric(objective, target.metric(), confidence);
      double best = target.side() > 0 ? reached.interval().low() : reached.interval().high();
      boolean met = target.side() * (best - target.level()) <= ROUNDING * Math.abs(target.level());
      double per = measures.denominator(objective, target.metric());
      double sign = -problem.sign() * target.side();
      double price = priced && met ? sign * multipliers[verdicts.size()] * per : Double.NaN;
      verdicts.add(new Verdict(target.text(), reached, met, price));
    }
    CostSample costs = measures.costs();
    Interval interval = costs.interval(confidence).times(problem.sign());
    Measures.Estimate mean = new Measures.Estimate(problem.sign() * costs.estimate(), interval);
    return new Measured(metrics, verdicts, objective.risk().isAdditive() ? null : mean);
  }

  public boolean meetsAll() {
    return requirements.stream().allMatch(Verdict::met);
  }
}
