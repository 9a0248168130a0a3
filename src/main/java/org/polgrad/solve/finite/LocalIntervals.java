package org.polgrad.solve.finite;

import java.util.List;
import org.polgrad.core.random.Use;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.CostRange;
import org.polgrad.simulate.paths.EvaluationSpec;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.solve.finite.TransitionCounts.Bound;

/**
 * An interval on a policy's value from bounds on each state's transitions (Taleghan, Hall, Albers
 * and Dietterich). Samples go to states in proportion to (occupancy × uncertainty)^⅔.
 */
public final class LocalIntervals {
  private static final int ROUNDS = 60;

  private LocalIntervals() {}

  public static void requirePossible(Problem problem, EvaluationSpec spec) {
    TransitionCounts.requireDiscounted(model(problem, spec, 0), spec.costRange(problem));
  }

  private static Generative model(Problem problem, EvaluationSpec spec, long seed) {
    return new Generative(
        problem,
        new ExactSpec(spec.place(), List.of(), List.of(), false),
        Use.LOCAL_INTERVAL.key(seed));
  }

  public static Interval of(
      Problem problem, Controller decisions, EvaluationSpec spec, long calls, long seed) {
    CostRange range = spec.costRange(problem);
    Bound bound =
        switch (spec.interval()) {
          case LOCAL_BERNSTEIN -> Bound.BERNSTEIN;
          case WEISSMAN -> Bound.WEISSMAN;
          case LOCAL_HOEFFDING -> Bound.HOEFFDING;
          case STUDENT, HOEFFDING, BERNSTEIN -> throw new IllegalArgumentException("not local");
        };
    Generative model = model(problem, spec, seed);
    Inputs.Rule rule = decisions.rule(problem);
    TransitionCounts samples =
        new TransitionCounts(
            model, range, code -> List.<double[]>of(rule.decide(model.space.decode(code), 0)));
    double risk = (1 - spec.confidence()) / (model.space.points() + 1);
    int periods = problem.horizon().periodsThatMatter(1e-4);
    double[] values = new double[0];
    for (int round = 1; model.calls() < calls && round < 10 * ROUNDS; round++) {
      int[] policy = new int[samples.states()];
      double[] weights = samples.occupancy(policy, periods, samples.discount);
      if (bound == Bound.BERNSTEIN) {
        values =
            samples.iterate(
                values,
                (pair, later) ->
                    pair.count == 0 ? samples.most / 2 : pair.mean(later, samples.discount),
                policy);
      }
      for (int state = 1; state < weights.length; state++) {
        TransitionCounts.Pair pair = samples.pairs.get(state)[0];
        // The half-width is about this much over the root of the count.
        double uncertainty = bound == Bound.BERNSTEIN ? samples.most : 1;
        if (bound == Bound.BERNSTEIN && pair.count > 0) {
          double variance = pair.variance(values, samples.discount);
          double half = TransitionCounts.halfWidth(bound, pair.count, variance, samples.most, risk);
          uncertainty = Math.min(uncertainty, Math.sqrt(pair.count) * half);
        }

        weights[state] = Math.pow(weights[state] * uncertainty, 2.0 / 3);
      }
      // Early rounds are small, since each can find only the next ring of states.
      long budget = Math.max(1, 2 * calls * round / (ROUNDS * ROUNDS));
      samples.draw(policy, samples.allocate(policy, weights, budget), calls);
    }
    return samples.toCost(end(samples, bound, risk, -1), end(samples, bound, risk, 1));
  }

  private static double end(TransitionCounts samples, Bound bound, double risk, int side) {
    int[] policy = new int[samples.states()];
    double[] values =
        samples.iterate(
            new double[0], (pair, later) -> samples.bound(pair, later, bound, risk, side), policy);
    return samples.bound(samples.start, values, bound, risk, side);
  }
}
