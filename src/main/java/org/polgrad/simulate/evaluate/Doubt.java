package org.polgrad.simulate.evaluate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Metric;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.PathSource;

/**
 * A reason not to trust a simulated figure or its interval. The cost and each metric of every
 * policy meet the same checks.
 *
 * @param note what stands beside the figure
 * @param biased whether the figure itself may be off by any amount, and not only its interval
 */
public record Doubt(String note, String warning, boolean biased) {
  /** Fewer paths than this, and than one in a hundred, are too few to carry half of a result. */
  private static final int FEW_PATHS = 100;

  /** A mean that is skewed by more than this is far from normal, as a count below 45 is. */
  private static final double SKEWED = 0.15;

  /** A smaller sample is skewed by its size alone, and a sharper interval can afford to miss. */
  private static final int LEAST_FOR_SKEW = 1000;

  private static final double SHARP = 0.001;

  /** The same three for a skew like that of a count of 6, where a few paths are all the spread. */
  private static final double VERY_SKEWED = 0.4;

  private static final int LEAST_FOR_STRONG_SKEW = 50;
  private static final double VERY_SHARP = 0.0001;

  /** Beyond this correlation between blocks, the bootstrap covers less than nine times in ten. */
  private static final double PERSISTENT = 0.4;

  private static final int LEAST_FOR_BLOCKS = 400;

  private static final String COST = "the cost";

  public static List<Doubt> ofObjective(Outcome outcome, Problem problem, String subject) {
    List<Doubt> doubts = new ArrayList<>();
    if (outcome.infeasible()) {
      String warning =
          "on the test paths %s misses a bound or a constraint by up to %s. Maybe some state leaves"
              + " no feasible decision, or the policy was trained under other limits.";
      String miss = Text.number(outcome.worstViolation(), 3);
      doubts.add(new Doubt("infeasible", Text.format(warning, subject, miss), true));
    }
    doubts.addAll(ofLength(outcome.settling().get(0), 1, COST, subject));
    doubts.addAll(ofCosts(outcome.sample(), outcome.tailPaths(), problem, subject));
    return doubts;
  }

  /** For costs that were solved for on some paths, as well as for those that were simulated. */
  public static List<Doubt> ofCosts(
      CostSample sample, double tailPaths, Problem problem, String subject) {
    if (tailPaths >= problem.objective().risk().leastTailPaths() || !problem.isRandom()) {
      return ofSpread(sample, problem, COST, subject);
    }
    String warning =
        "under %s, only about %s of the %,d test %s lie in the tail that decides the risk, so the"
            + " figure may be far too good and its interval too narrow. Maybe %s, or choose a"
            + " milder level.";
    String items = PathSource.of(problem).items();
    String count = Text.number(tailPaths, 2);
    String text =
        Text.format(warning, subject, count, sample.costs().length, items, moreData(problem));
    return List.of(new Doubt("too few in the tail", text, true));
  }

  /** Those of every metric. The doubts of a vector's elements are only counted, past the first. */
  public static List<Doubt> ofMetrics(Outcome outcome, Problem problem, String subject) {
    List<Metric> metrics = problem.objective().metrics();
    List<Doubt> doubts = new ArrayList<>();
    List<Doubt> ofElements = new ArrayList<>();
    for (int i = 0; i < metrics.size(); i++) {
      (metrics.get(i).element() ? ofElements : doubts)
          .addAll(ofMetric(outcome, i, problem, subject));
    }
    String more =
        ofElements.size() < 2
            ? ""
            : Text.format(
                " There are %,d more such doubts of single elements.", ofElements.size() - 1);
    ofElements.stream()
        .limit(1)
        .forEach(
            first -> doubts.add(new Doubt(first.note(), first.warning() + more, first.biased())));
    return doubts;
  }

  public static List<Doubt> ofMetric(Outcome outcome, int number, Problem problem, String subject) {
    Metric metric = problem.objective().metrics().get(number);
    String figure = "the metric '" + metric.name() + "'";
    Settling settling = outcome.settling().get(1 + number);
    int among = metric.element() ? problem.objective().metrics().size() : 1;
    List<Doubt> doubts = new ArrayList<>(ofLength(settling, among, figure, subject));
    CostSample sample = outcome.measures().sample(problem.objective(), number);
    doubts.addAll(ofSpread(sample, problem, figure, subject));
    return doubts.stream()
        .map(each -> new Doubt(metric.name() + ": " + each.note(), each.warning(), each.biased()))
        .toList();
  }

  private static List<Doubt> ofLength(Settling settling, int among, String figure, String subject) {
    if (settling.isUnsettledAmong(among)) {
      String warning =
          "under %s, %s per period still drifts on the test paths, so its mean may not be the"
              + " long-run average. Maybe raise 'evaluation.periods', or see whether the state"
              + " grows without limit.";
      return List.of(new Doubt("still drifting", Text.format(warning, subject, figure), true));
    }
    String share = Text.number(100 * settling.lateShare(), 2);
    String warning =
        figure.equals(COST)
            ? Text.format(
                "under %s, the last quarter of the test paths still adds %s%% to the discounted"
                    + " total, so the periods after them matter too. Maybe raise"
                    + " 'evaluation.periods', or see whether the cost grows faster than the"
                    + " discount shrinks it.",
                subject, share)
            : Text.format(
                "under %s, the test paths are cut short for %s, which is not discounted. Maybe"
                    + " raise 'evaluation.periods', or write {sum: ..., per: 1} for its mean per"
                    + " period.",
                subject, figure);
    return settling.isCutShort() ? List.of(new Doubt("cut short", warning, true)) : List.of();
  }

  private static List<Doubt> ofSpread(
      CostSample sample, Problem problem, String figure, String subject) {
    List<Doubt> doubts = new ArrayList<>();
    String result = figure.equals(COST) ? "the result" : figure;
    String fix =
        PathSource.of(problem).canRedraw()
            ? "raise 'evaluation.paths' and 'training.batch'"
            : moreData(problem);
    String unsure = "under %s, %s, so the figure and its interval are unsure. Maybe %s.";
    heavyTail(sample, PathSource.of(problem).items(), result)
        .map(cause -> new Doubt("heavy tail", Text.format(unsure, subject, cause, fix), false))
        .ifPresent(doubts::add);
    if (sample.series()
        && sample.costs().length >= LEAST_FOR_BLOCKS
        && sample.blockCorrelation() > PERSISTENT) {
      String warning =
          "under %s, %s moves in swings that are long beside the test rows, so the interval is too"
              + " narrow. Maybe use a longer record.";
      doubts.add(new Doubt("interval too narrow", Text.format(warning, subject, figure), false));
    }
    return doubts;
  }

  /** How to get a larger sample. */
  public static String moreData(Problem problem) {
    PathSource source = PathSource.of(problem);
    return source.canRedraw()
        ? "raise 'evaluation.paths'"
        : source.items().equals("series")
            ? "test on more series, or go by the gaps, which are paired"
            : "use a longer record";
  }

  private static Optional<String> heavyTail(CostSample sample, String items, String result) {
    int count = sample.costs().length;
    int few = carryingHalf(sample.costs());
    if (few <= Math.min(FEW_PATHS, count / 100)) {
      return Optional.of(
          Text.format("%d of the %,d test %s carry half of %s", few, count, items, result));
    }
    boolean skewed =
        isSkewed(sample, LEAST_FOR_SKEW, SKEWED, SHARP)
            || isSkewed(sample, LEAST_FOR_STRONG_SKEW, VERY_SKEWED, VERY_SHARP);
    String cause = "a few extreme %s carry the spread of %s, and rarer ones may be missing";
    return Optional.of(Text.format(cause, items, result)).filter(text -> skewed);
  }

  private static boolean isSkewed(CostSample sample, int least, double skew, double sharp) {
    return !sample.series()
        && sample.costs().length >= least
        && Math.abs(sample.skewness()) > skew
        && sample.standardError() > sharp * sample.magnitude();
  }

  /**
   * How many of the largest costs make half of all; more than a few if they are too many to count.
   */
  private static int carryingHalf(double[] costs) {
    PriorityQueue<Double> largest = new PriorityQueue<>();
    double total = 0;
    for (double cost : costs) {
      total += Math.abs(cost);
      if (largest.size() <= FEW_PATHS || Math.abs(cost) > largest.element()) {
        largest.add(Math.abs(cost));
        if (largest.size() > FEW_PATHS + 1) {
          largest.remove();
        }
      }
    }
    double[] sizes = largest.stream().mapToDouble(size -> size).sorted().toArray();
    int few = 0;
    for (double carried = 0; carried < total / 2 && few < sizes.length; few++) {
      carried += sizes[sizes.length - 1 - few];
    }
    return total > 0 ? few : Integer.MAX_VALUE;
  }
}
