package org.polgrad.baseline;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.polgrad.model.problem.CostTerm;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;

/** A policy's mean objective by the terms that the user wrote, in the user's sign. */
public record Breakdown(List<Term> terms) {
  public static final Breakdown NONE = new Breakdown(List.of());

  /** Takes whether it is a term of the terminal cost. */
  public record Term(String text, boolean terminal, Measures.Estimate estimate) {}

  /**
   * Takes the mean cost that the terms add up to. Where that is known exactly, each term is
   * corrected by its regression on the paths' totals, whose slopes add up to 1.
   */
  public static Breakdown of(Problem problem, Measures measures, double cost, double confidence) {
    List<CostTerm> stated = problem.objective().breakdown();
    CostSample total = measures.costs();
    List<CostSample> samples = stated.size() == 1 ? List.of(total) : measures.terms();
    List<Term> terms = new ArrayList<>();
    for (CostSample sample : samples) {
      double slope = cost == total.estimate() ? 0 : slope(sample, total, samples);
      CostSample corrected = sample.minus(slope, total);
      double value = corrected.estimate() + slope * cost;
      Interval interval = Interval.around(value, corrected.interval(confidence).halfWidth());
      CostTerm term = stated.get(terms.size());
      terms.add(
          new Term(
              term.text(),
              term.isTerminal(),
              new Measures.Estimate(problem.sign() * value, interval.times(problem.sign()))));
    }
    return new Breakdown(terms);
  }

  /** If the paths are all alike, the terms share a difference by their sizes. */
  private static double slope(CostSample term, CostSample total, List<CostSample> all) {
    double variance = new Covariance().covariance(padded(total), padded(total));
    return variance > Math.pow(1e-4 * total.magnitude(), 2)
        ? new Covariance().covariance(padded(term), padded(total)) / variance
        : term.magnitude()
            / (all.stream().mapToDouble(CostSample::magnitude).sum() + Double.MIN_NORMAL);
  }

  /** A single path is repeated, since a covariance needs two. */
  private static double[] padded(CostSample sample) {
    double[] costs = sample.costs();
    return costs.length > 1 ? costs : new double[] {costs[0], costs[0]};
  }
}
