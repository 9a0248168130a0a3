package org.polgrad.baseline;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Target;
import org.polgrad.simulate.evaluate.Attainment;
import org.polgrad.simulate.evaluate.Doubt;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.evaluate.Outcome;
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
    Measures.@Nullable Estimate mean,
    Breakdown breakdown) {
  /**
   * An interval that is in doubt decides a requirement only if it would at this many times its
   * width.
   */
  private static final double DISTRUST = 4;

  /** In float32 a sum that always equals its denominator gives a ratio this near to 1. */
  private static final double ROUNDING = 1e-6;

  public static final Measured NONE = new Measured(Map.of(), List.of(), null, Breakdown.NONE);

  /**
   * How a requirement stands.
   *
   * @param price the objective's change for one unit of the level; NaN if it is not known
   */
  public record Verdict(
      Target target, Measures.Estimate reached, Attainment attainment, double price) {
    public String text() {
      return target.text();
    }

    public boolean met() {
      return attainment == Attainment.MET;
    }
  }

  /** Takes the multipliers that training found; none if it did not run. */
  public static Measured of(
      Problem problem, Outcome outcome, double confidence, double[] multipliers) {
    Objective objective = problem.objective();
    Measures measures = outcome.measures();
    Map<String, Measures.Estimate> metrics = new LinkedHashMap<>();
    objective
        .metrics()
        .forEach(
            each -> metrics.put(each.name(), metric(problem, outcome, metrics.size(), confidence)));
    // With a discount and no end, a multiplier prices the discounted metric, which is not the
    // required one.
    boolean priced =
        multipliers.length > 0 && (problem.horizon().isFinite() || problem.horizon().isAverage());
    List<Verdict> verdicts = new ArrayList<>();
    for (Target target : objective.targets()) {
      Measures.Estimate reached = List.copyOf(metrics.values()).get(target.metric());
      Attainment attainment =
          attainment(target, reached, Doubt.ofMetric(outcome, target.metric(), problem, ""));
      double per = measures.denominator(objective, target.metric());
      double sign = -problem.sign() * target.side();
      double price =
          priced && attainment != Attainment.MISSED
              ? sign * multipliers[verdicts.size()] * per
              : Double.NaN;
      verdicts.add(new Verdict(target, reached, attainment, price));
    }
    CostSample costs = measures.costs();
    Interval interval = costs.interval(confidence).times(problem.sign());
    Measures.Estimate mean = new Measures.Estimate(problem.sign() * costs.estimate(), interval);
    return new Measured(
        metrics, verdicts, objective.risk().isAdditive() ? null : mean, Breakdown.NONE);
  }

  public Measured with(Breakdown terms) {
    return new Measured(metrics, requirements, mean, terms);
  }

  private static Attainment attainment(
      Target target, Measures.Estimate reached, List<Doubt> doubts) {
    if (doubts.stream().anyMatch(Doubt::biased)) {
      return Attainment.NOT_DECIDED;
    }
    Interval interval = reached.interval();
    return Attainment.of(
        target,
        doubts.isEmpty()
            ? interval
            : Interval.around(reached.value(), DISTRUST * interval.halfWidth()));
  }

  /**
   * What never happened, or never failed to, has no spread. Its interval then reaches as far as the
   * events that so many trials could have missed: −ln(1 − confidence), the rule of three.
   */
  private static Measures.Estimate metric(
      Problem problem, Outcome outcome, int number, double confidence) {
    Objective objective = problem.objective();
    CostSample sample = outcome.measures().sample(objective, number);
    double value = sample.estimate();
    Interval interval = sample.interval(confidence);
    boolean never = value == 0 && interval.halfWidth() == 0;
    boolean always = Math.abs(value - 1) + interval.halfWidth() < ROUNDING;
    if (!(never || always)
        || !problem.isRandom()
        || objective.metrics().get(number).sum().isConstant()) {
      return new Measures.Estimate(value, interval);
    }
    boolean onePath = sample.series() && !problem.horizon().isFinite();
    double trials =
        (onePath ? 1 : sample.costs().length)
            * (problem.horizon().isAverage() ? outcome.periodsRun() : 1)
            * Math.abs(outcome.measures().denominator(objective, number));
    double unseen = -Math.log1p(-confidence) / trials;
    return new Measures.Estimate(
        value,
        never
            ? new Interval(0, unseen)
            : new Interval(Math.min(value, 1 - unseen), Math.max(value, 1)));
  }

  /** The worst of its verdicts. */
  public Attainment attainment() {
    return requirements.stream()
        .map(Verdict::attainment)
        .max(Attainment::compareTo)
        .orElse(Attainment.MET);
  }

  /** How far the requirements that are surely missed are from their levels, as shares of those. */
  public double miss() {
    return requirements.stream()
        .filter(each -> each.attainment() == Attainment.MISSED)
        .mapToDouble(
            each -> {
              double value = each.reached().value();
              double level = each.target().level();
              return Math.abs(value - level) / Math.max(Math.abs(value), Math.abs(level));
            })
        .sum();
  }

  public boolean meetsAll() {
    return attainment() == Attainment.MET;
  }
}
