package org.polgrad.solve.linear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.Place;
import org.polgrad.engine.NoiseSource;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Rows;

/** The least cost of each test path for someone who knows all its draws and data in advance. */
public final class Hindsight {
  /** The path-periods that are solved; with more, only the first paths are. */
  private static final int MOST_PERIODS = 40_000;

  private static final int LEAST_PATHS = 16;

  /** Very long paths are fewer still, to keep below this many path-periods. */
  private static final int MOST_LONG_PERIODS = 200_000;

  /**
   * A period that weighs less than the first of these is left out, and below the second is not
   * solved sharply.
   */
  private static final double WEIGHTLESS = 1e-9;

  private static final double FAINT = 1e-3;
  private static final int TRIAL_PERIODS = 64;

  /**
   * The bound.
   *
   * @param costs laid out as a policy's on the same plan
   * @param relaxed whether some path's optimum is that of a relaxation only
   * @param tailPaths how many paths really decide the objective
   */
  public record Bound(CostSample costs, boolean relaxed, double tailPaths) {}

  private final Problem problem;
  private final Place place;

  /** Refuses at once a problem that has no linear program. */
  public Hindsight(Problem problem, Place place) {
    this.problem = problem;
    this.place = place;
    Unrolling.requirePossible(problem, "hindsight", place);
    Rows rows = PathSource.of(problem).rows(List.of(), Dataset.Part.TEST);
    Unrolling trial = unroll(problem, new HashMap<>(), 0, rows.first());
    int periods =
        Math.min(
            rows.length(0), Math.min(TRIAL_PERIODS, problem.horizon().periodsThatMatter(1e-9)));
    for (int period = 0; period < periods; period++) {
      trial.step(1);
    }
    trial.finish(1);
  }

  public Bound along(EvaluationPaths plan) {
    int length = plan.warmup() + plan.periods();
    List<Problem> problems = plan.problems(problem);
    int least = Math.max(2, Math.min(LEAST_PATHS, MOST_LONG_PERIODS / length));
    int paths = plan.first(Math.max(least, MOST_PERIODS / length / problems.size())).paths();
    ThreadLocal<Map<Node, NoiseSource>> noise = ThreadLocal.withInitial(HashMap::new);
    int images = problems.size();
    IntFunction<Bound> solver = i -> solve(problems.get(i % images), plan, i / images, noise.get());
    List<Bound> each = IntStream.range(0, paths * images).parallel().mapToObj(solver).toList();
    double[] totals =
        each.stream().flatMapToDouble(bound -> Arrays.stream(bound.costs().costs())).toArray();
    // A measure of risk rises with every path's cost, so it keeps a bound a bound.
    double[] all = problem.objective().risk().contributions(totals);
    int items = all.length / each.size();
    double[] figures = new double[items * paths];
    for (int i = 0; i < all.length; i++) {
      figures[i % items * paths + i / items / images] += all[i] / images;
    }
    return new Bound(
        plan.sample(figures),
        isRelaxed(each),
        problem.objective().risk().tailPaths(totals) / plan.repeats());
  }

  private boolean isRelaxed(List<Bound> paths) {
    return problem.decisions().stream().anyMatch(Decision::integer)
        || paths.stream().anyMatch(Bound::relaxed);
  }

  /** Takes samplers for the problem's draws, and the path's seed and first value of t. */
  private Unrolling unroll(
      Problem solved, Map<Node, NoiseSource> noise, long pathKey, int firstTime) {
    Unrolling.Future future =
        (leaf, period, time) -> {
          if (leaf.op() == Op.DATA) {
            int from = time + leaf.window().from();
            return Arrays.copyOfRange(
                problem.data().column(leaf.window().column()), from, from + leaf.size());
          }
          NoiseSource source = noise.computeIfAbsent(leaf, NoiseSource::new);
          source.startPeriod(period);
          return source.draw(pathKey);
        };
    return new Unrolling(solved, "hindsight", place, future, firstTime).fromInitialState();
  }

  private Bound solve(
      Problem solved, EvaluationPaths plan, int path, Map<Node, NoiseSource> noise) {
    double discount = problem.horizon().discount();
    Solved best = solve(solved, plan, path, noise, discount);
    double[] costs = {best.total()};
    if (plan.source().isOnePath()) {
      // The interval comes from all rows, but a discounted program says nothing of the late ones.
      int sharp =
          (int)
              Math.min(
                  plan.periods(),
                  discount < 1 ? Math.log(FAINT) / Math.log(discount) + 1 : plan.periods());
      costs =
          (sharp == plan.periods() ? best : solve(solved, plan, path, noise, 1)).periods().clone();
      System.arraycopy(best.periods(), 0, costs, 0, sharp);
      double excess = new CostSample(costs, true, discount).estimate() - best.total();
      costs[0] -= discount < 1 ? excess : excess * costs.length;
    }
    return new Bound(CostSample.independent(costs), !best.tight(), 1);
  }

  /** One path's certified least cost, and each period's cost under the decisions that attain it. */
  private record Solved(double total, double[] periods, boolean tight) {}

  private Solved solve(
      Problem solved,
      EvaluationPaths plan,
      int path,
      Map<Node, NoiseSource> noise,
      double discount) {
    Horizon horizon = problem.horizon();
    Unrolling unrolling =
        unroll(solved, noise, KeyedRandom.derive(plan.key(), path), plan.firstTime(path));
    List<Affine> periods = new ArrayList<>();
    double weight = horizon.isAverage() ? 1.0 / plan.counted(path) : 1;
    for (int period = -plan.warmup();
        period < plan.counted(path) && (weight > WEIGHTLESS || !plan.source().isOnePath());
        weight *= period++ < 0 ? 1 : discount) {
      periods.add(unrolling.step(period < 0 ? 0 : weight));
    }
    unrolling.finish(weight);
    OptionalDouble cost = unrolling.program.solve();
    if (cost.isEmpty()) {
      throw place.error(
          "the linear program of test path "
              + path
              + " is unbounded, infeasible, too wide or too badly scaled",
          "Maybe bound the decisions, or make the cost convex.");
    }
    double[] point = unrolling.program.point();
    return new Solved(
        cost.getAsDouble(),
        periods.stream().skip(plan.warmup()).mapToDouble(period -> period.at(point)).toArray(),
        unrolling.isTight());
  }
}
