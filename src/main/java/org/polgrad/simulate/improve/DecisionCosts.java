package org.polgrad.simulate.improve;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.Interval;

/**
 * What other decisions would cost in one state, over the whole future, if the policy then takes
 * over.
 */
public final class DecisionCosts implements AutoCloseable {
  private static final int MOST_SHOWN = 12;
  private static final int LEAST_DRAWS = 64;
  private static final int MOST_DRAWS = 20_000;

  /**
   * A rollout is this many times as long as the effects that a few draws show, and at least the
   * second.
   */
  private static final int SAFETY = 4;

  private static final int LEAST_PERIODS = 32;
  private static final int MOST_LENGTHENINGS = 2;

  /**
   * Another decision, and how much more it costs than the policy's.
   *
   * @param settled whether rollouts of half the length gave the same
   */
  public record Alternative(double[] decision, double cost, Interval interval, boolean settled) {}

  private final Problem problem;
  private final Workspace workspace;
  private final Alternatives alternatives;
  private final DeviationRollouts rollouts;
  private final double[] spreads;
  private final double errors;
  private final long key;

  public DecisionCosts(
      Problem problem,
      Controller policy,
      Scale units,
      double confidence,
      Engine engine,
      long seed) {
    this.problem = problem;
    key = Use.EXPLANATION.key(seed);
    workspace = engine.open(List.of());
    alternatives = new Alternatives(problem, units);
    rollouts =
        new DeviationRollouts(problem, policy, null, constant(units.spread()), workspace, key);
    List<Node> own = problem.perDecision(constant(units.spread()));
    spreads =
        concat(
                problem.decisions(),
                each ->
                    each.isCategorical()
                        ? zeros(each.size())
                        : own.get(problem.decisions().indexOf(each)))
            .values();
    errors = new NormalDistribution(null, 0, 1).inverseCumulativeProbability((1 + confidence) / 2);
  }

  /** The nearest feasible alternatives, the cheapest first, for about so many operations. */
  public List<Alternative> around(double[] state, int time, double[] decision, double work) {
    Visit visit = new Visit(state, time, decision, 1);
    List<Deviation> nearest =
        alternatives.around(visit, new KeyedRandom(key)).stream()
            .sorted(Comparator.comparingDouble(other -> distance(decision, other)))
            .limit(MOST_SHOWN)
            .map(Deviation::new)
            .toList();
    if (nearest.isEmpty()) {
      return List.of();
    }
    DeviationRollouts.Contest contest = new DeviationRollouts.Contest(visit, nearest);
    // A state gets the same answer wherever it stands in a file.
    rollouts.restart(key);
    int periods =
        Math.max(
            LEAST_PERIODS, SAFETY * EffectLength.of(problem.horizon(), rollouts, List.of(contest)));
    for (int round = 0; ; round++, periods *= SAFETY) {
      double each = rollouts.work() * rollouts.length(periods, time) * (1 + nearest.size());
      int draws =
          rollouts.isRandom() ? (int) Math.max(LEAST_DRAWS, Math.min(MOST_DRAWS, work / each)) : 1;
      DeviationRollouts.Contest run = contest.copy();
      rollouts.run(List.of(run), draws, periods);
      List<Alternative> found =
          run.deviations().stream()
              .filter(one -> !one.failed())
              .map(this::alternative)
              .sorted(Comparator.comparingDouble(Alternative::cost))
              .toList();
      if (round == MOST_LENGTHENINGS || found.stream().allMatch(Alternative::settled)) {
        return found;
      }
    }
  }

  private Alternative alternative(Deviation deviation) {
    double cost = 0 - deviation.gain();
    double reach = errors * deviation.error();
    double drift = Math.abs(deviation.gain() - deviation.earlyGain());
    return new Alternative(
        deviation.decision,
        cost,
        Interval.around(cost, reach),
        drift <= 2 * reach + 0.01 * Math.abs(cost));
  }

  /** In spreads, for the element that moves most. Another choice is the nearest there is. */
  private double distance(double[] one, double[] other) {
    return IntStream.range(0, one.length)
        .filter(i -> spreads[i] > 0)
        .mapToDouble(i -> Math.abs(one[i] - other[i]) / spreads[i])
        .max()
        .orElse(0);
  }

  @Override
  public void close() {
    workspace.close();
  }
}
