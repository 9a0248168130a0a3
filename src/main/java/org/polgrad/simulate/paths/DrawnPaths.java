package org.polgrad.simulate.paths;

import java.util.List;
import java.util.Objects;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.Use;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Metric;
import org.polgrad.model.problem.Problem;

/** Paths that the problem's own draws make, as many as are wanted. */
final class DrawnPaths implements PathSource {
  private static final int MOST_PERIODS = 100_000;
  private static final int AVERAGED_PERIODS = 2000;

  /** With many items, paths are counted in pairs of the smallest tiles. */
  private static final int BROAD_PATHS = 64;

  private static final int LEAST_PERIODS = 150;

  /** Validation through a long season has only so many paths. */
  private static final int SEASONAL_PATHS = 32;

  private static final double VALIDATION_TRUNCATION = 1e-3;

  private final Problem problem;
  private final Horizon horizon;

  DrawnPaths(Problem problem) {
    this.problem = problem;
    this.horizon = problem.horizon();
  }

  @Override
  public boolean canRedraw() {
    return true;
  }

  @Override
  public Rows rows(List<Controller> readers, Dataset.Part part) {
    return Rows.ENDLESS;
  }

  @Override
  public Rows allRows(Controller reader) {
    return Rows.ENDLESS;
  }

  @Override
  public Node trainingStart(Rows rows, int periods) {
    return Nodes.ZERO;
  }

  @Override
  public int longestWindow(Rows rows) {
    return Integer.MAX_VALUE;
  }

  @Override
  public EvaluationPaths test(List<Controller> readers, EvaluationSpec spec, int steps, long seed) {
    int usual =
        horizon.isAverage()
            ? Math.max(
                AVERAGED_PERIODS / 4, Math.min(AVERAGED_PERIODS / problem.breadth(), steps / 256))
            : Math.min(MOST_PERIODS, horizon.periodsThatMatter(EvaluationPaths.TEST_TRUNCATION));
    int stated =
        horizon.isFinite() ? horizon.periods() : Objects.requireNonNullElse(spec.periods(), usual);
    int periods = horizon.isAverage() ? new Seasons(problem, readers).inHalves(stated) : stated;
    int warmup =
        horizon.isAverage()
            ? Objects.requireNonNullElse(spec.warmup(), Math.max(100, stated / 5))
            : 0;
    long fitting =
        (long) periods
            * EvaluationPaths.MOST_STATE_VALUES
            / (1 + problem.state().size() + elements());
    int affordable = (int) Math.min(steps / problem.feasible().expense(), fitting);
    int paths = pathsFor(affordable, periods, steps < EvaluationPaths.TEST_STEPS ? 128 : 256);
    return EvaluationPaths.drawn(
        problem,
        Objects.requireNonNullElse(spec.paths(), paths),
        periods,
        warmup,
        Use.TEST.key(seed));
  }

  @Override
  public EvaluationPaths validation(Use use, Controller reader, int steps, int window, long seed) {
    int periods =
        horizon.isAverage()
            ? Math.max(LEAST_PERIODS, Math.max(500, 4 * window) / problem.breadth())
            : horizon.isFinite()
                ? horizon.periods()
                : Math.min(MOST_PERIODS / 10, horizon.periodsThatMatter(VALIDATION_TRUNCATION));
    int paths = pathsFor(steps / problem.feasible().expense(), periods, 128);
    if (!horizon.isAverage()) {
      return EvaluationPaths.drawn(problem, paths, periods, 0, use.key(seed));
    }
    int whole = Math.min(MOST_PERIODS, new Seasons(problem, List.of(reader)).whole(periods));
    return EvaluationPaths.drawn(
        problem, whole > 2 * periods ? SEASONAL_PATHS : paths, whole, periods / 5, use.key(seed));
  }

  /** The values that a path keeps for the elements of vector metrics. */
  private long elements() {
    return 10 * problem.objective().metrics().stream().filter(Metric::element).count();
  }

  private int pathsFor(int steps, int periods, int least) {
    int paths = EvaluationPaths.pathsFor(steps, periods, least);
    return problem.breadth() == 1
        ? paths
        : Math.max(1, paths / problem.breadth() / BROAD_PATHS) * BROAD_PATHS;
  }

  @Override
  public int firstTime(EvaluationPaths plan, int path) {
    return 0;
  }

  @Override
  public CostSample sample(EvaluationPaths plan, double[] figures) {
    return CostSample.independent(figures);
  }

  @Override
  public int[] span(EvaluationPaths plan) {
    return new int[0];
  }

  @Override
  public String describe(EvaluationPaths plan) {
    String kind = plan.mirrored() ? " antithetic pairs of test paths of " : " test paths of ";
    return plan.paths() + kind + plan.periods() + (plan.periods() == 1 ? " period" : " periods");
  }
}
