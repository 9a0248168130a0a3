package org.polgrad.simulate.paths;

import static org.polgrad.core.graph.Nodes.constant;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.model.problem.Antithetic;
import org.polgrad.model.problem.Problem;

/**
 * The paths of one evaluation. Every policy that follows a plan meets the same draws.
 *
 * @param periods counted after the warm-up
 * @param repeats how often each stretch of rows is run, with other draws each time
 * @param mirrored whether each path's cost is the mean of its own and its antithetic image's
 */
public record EvaluationPaths(
    PathSource source,
    Rows rows,
    int paths,
    int periods,
    int warmup,
    long key,
    int repeats,
    boolean mirrored) {
  /** A default test takes about a second. The limits below bound its memory and its length. */
  public static final int TEST_STEPS = 8_000_000;

  private static final int MOST_PATHS = 400_000;
  public static final int MOST_STATE_VALUES = 20_000_000;

  /** The share of a discounted total that may be cut off. */
  public static final double TEST_TRUNCATION = 1e-5;

  /** Paths of the problem's own draws. */
  public static EvaluationPaths drawn(
      Problem problem, int paths, int periods, int warmup, long key) {
    return new EvaluationPaths(
        new DrawnPaths(problem), Rows.ENDLESS, paths, periods, warmup, key, 1, false);
  }

  static int pathsFor(int steps, int periods, int least) {
    return Math.max(least, Math.min(MOST_PATHS, (steps / periods + 127) / 128 * 128));
  }

  public int firstTime(int path) {
    return source.firstTime(this, path);
  }

  /** Where paths start that only show what the policy does: in a panel, in any series. */
  public Node someStart() {
    return source.isUneven()
        ? source.trainingStart(rows, warmup + periods)
        : constant(firstTime(0));
  }

  /** The periods that count of a path. */
  public int counted(int path) {
    return source.isUneven() ? rows.length(path / repeats) - warmup : periods;
  }

  /**
   * The sample from one figure for each path, which for a long-run average is its mean per period.
   */
  public CostSample sample(double[] figures) {
    double[] means = new double[figures.length / repeats];
    for (int i = 0; i < figures.length; i++) {
      means[i / repeats] += figures[i] / repeats;
    }
    return source.sample(this, means);
  }

  /** The first of its paths, for a figure that is shown only for comparison. */
  public EvaluationPaths smaller() {
    return first(pathsFor(TEST_STEPS / 4, periods, 256));
  }

  /** At most so many of its paths. Recorded rows are always run in full. */
  public EvaluationPaths first(int most) {
    return source.canRedraw() ? resized(Math.min(paths, most), periods, warmup) : this;
  }

  /**
   * The first of its paths and, with no end to the horizon, of their periods: about so many
   * path-periods. A panel stays whole.
   */
  public EvaluationPaths cutTo(int steps, boolean finite) {
    if (source.isUneven()) {
      return this;
    }
    int uncounted = source.canRedraw() ? Math.min(warmup, steps / 32) : warmup;
    int length = finite ? periods : Math.min(periods, source.canRedraw() ? steps / 8 : steps);
    int count =
        Math.max(
            1,
            Math.min(
                source.canRedraw() ? MOST_PATHS : paths / repeats, steps / (length + uncounted)));
    return new EvaluationPaths(source, rows, count, length, uncounted, key, 1, false);
  }

  public EvaluationPaths resized(int count, int length, int unCounted) {
    return new EvaluationPaths(source, rows, count, length, unCounted, key, repeats, mirrored);
  }

  /** Each stretch of its rows, run only once. */
  public EvaluationPaths once() {
    return new EvaluationPaths(source, rows, paths / repeats, periods, warmup, key, 1, mirrored);
  }

  /** The same paths, each with its antithetic image. */
  public EvaluationPaths withImages() {
    return new EvaluationPaths(source, rows, paths, periods, warmup, key, repeats, true);
  }

  /** The problems on which each path is run. */
  public List<Problem> problems(Problem problem) {
    return mirrored ? List.of(problem, Antithetic.of(problem)) : List.of(problem);
  }
}
