package org.polgrad.finite;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.polgrad.evaluate.CostRange;
import org.polgrad.evaluate.EvaluationSpec;
import org.polgrad.evaluate.Interval;
import org.polgrad.expr.Node;
import org.polgrad.problem.Problem;
import org.polgrad.random.Purpose;

/**
 * An interval on a policy's value from bounds on each state's transitions (Taleghan, Hall, Albers
 * and Dietterich). Samples go to states in proportion to (occupancy × uncertainty)^⅔.
 */
public final class LocalIntervals {
  private static final int ROUNDS = 60;

  private LocalIntervals() {}

  public static void requirePossible(Problem problem, EvaluationSpec spec) {
    Samples.requireDiscounted(model(problem, spec, 0), spec.costRange(problem));
  }

  private static Generative model(Problem problem, EvaluationSpec spec, long seed) {
    return new Generative(
        problem,
        new ExactSpec(spec.place(), List.of(), List.of(), false),
        Purpose.TEST.key(seed, 1));
  }

  public static Interval of(
      Problem problem, List<Node> decisions, EvaluationSpec spec, long calls, long seed) {
    CostRange range = spec.costRange(problem);
    Samples.Bound bound =
        switch (spec.interval()) {
          case LOCAL_BERNSTEIN -> Samples.Bound.BERNSTEIN;
          case WEISSMAN -> Samples.Bound.WEISSMAN;
          default -> Samples.Bound.HOEFFDING;
        };
    Generative model = model(problem, spec, seed);
    Inputs.Rule rule = Inputs.rule(problem, decisions);
    Samples samples =
        new Samples(
            model, range, code -> List.<double[]>of(rule.decide(model.space.decode(code), 0)));
    double risk = (1 - spec.confidence()) / (model.space.points() + 1);
    int periods = problem.horizon().periodsThatMatter(1e-4);
    double[] values = new double[0];
    for (int round = 1; model.calls() < calls && round < 10 * ROUNDS; round++) {
      int[] policy = new int[samples.states()];
      double[] weights = samples.occupancy(policy, periods, samples.discount);
      if (bound == Samples.Bound.BERNSTEIN) {
        values =
            samples.iterate(
                values,
                (pair, later) ->
                    pair.count == 0 ? samples.most / 2 : pair.mean(later, samples.discount),
                policy);
      }
      for (int state = 1; state < weights.length; state++) {
        Samples.Pair pair = samples.pairs.get(state)[0];
        // The half-width is about this much over the root of the count.
        double uncertainty =
            bound != Samples.Bound.BERNSTEIN
                ? 1
                : pair.count == 0
                    ? samples.most
                    : Math.min(
                        samples.most,
                        Math.sqrt(pair.count)
                            * Samples.halfWidth(
                                bound,
                                pair.count,
                                pair.variance(values, samples.discount),
                                samples.most,
                                risk));
        weights[state] = Math.pow(weights[state] * uncertainty, 2.0 / 3);
      }
      // Early rounds are small, since each can find only the next ring of states.
      samples.draw(
          policy,
          samples.allocate(policy, weights, Math.max(1, 2 * calls * round / (ROUNDS * ROUNDS))),
          calls);
    }
    IntToDoubleFunction end =
        side ->
            samples.bound(
                samples.start,
                samples.iterate(
                    new double[0],
                    (pair, later) -> samples.bound(pair, later, bound, risk, side),
                    new int[samples.states()]),
                bound,
                risk,
                side);
    return samples.toCost(end.applyAsDouble(-1), end.applyAsDouble(1));
  }
}
