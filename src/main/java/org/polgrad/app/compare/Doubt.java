package org.polgrad.app.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.PathSource;

/**
 * A reason not to trust a simulated figure or its interval.
 *
 * @param note what stands beside the figure
 */
record Doubt(String note, String warning) {
  /** Fewer paths than this, and than one in a hundred, are too few to carry half of a result. */
  private static final int FEW_PATHS = 100;

  /** A mean that is skewed by more than this is far from normal, as a count below 45 is. */
  private static final double SKEWED = 0.15;

  /** A smaller sample is skewed by its size alone, and a sharper interval can afford to miss. */
  private static final int LEAST_FOR_SKEW = 1000;

  private static final double SHARP = 0.001;

  /** Beyond this correlation between blocks, the bootstrap covers less than nine times in ten. */
  private static final double PERSISTENT = 0.4;

  private static final int LEAST_FOR_BLOCKS = 400;

  private static Doubt of(String note, String warning, Object... values) {
    return new Doubt(note, Text.format(warning, values));
  }

  static List<Doubt> about(Outcome outcome, Problem problem, String subject) {
    List<Doubt> doubts = new ArrayList<>();
    if (outcome.infeasible()) {
      doubts.add(
          of(
              "infeasible",
              "on the test paths %s misses a bound or a constraint by up to %s. Maybe some"
                  + " state leaves no feasible decision, or the policy was trained under other"
                  + " limits.",
              subject,
              Text.number(outcome.worstViolation(), 3)));
    }
    if (outcome.isUnsettled()) {
      doubts.add(
          of(
              "still drifting",
              "under %s, the cost per period still drifts on the test paths, so its mean may not be"
                  + " the long-run average. Maybe raise 'evaluation.periods', or see whether the"
                  + " state grows without limit.",
              subject));
    }
    if (outcome.isCutShort()) {
      doubts.add(
          of(
              "cut short",
              "under %s, the last quarter of the test paths still adds %s%% to the discounted"
                  + " total, so the periods after them matter too. Maybe raise"
                  + " 'evaluation.periods', or see whether the cost grows faster than the"
                  + " discount shrinks it.",
              subject,
              Text.number(100 * outcome.lateShare(), 2)));
    }
    CostSample sample = outcome.sample();
    tails(sample, PathSource.of(problem).items(), subject).ifPresent(doubts::add);
    if (sample.series()
        && sample.costs().length >= LEAST_FOR_BLOCKS
        && sample.blockCorrelation() > PERSISTENT) {
      doubts.add(
          of(
              "interval too narrow",
              "under %s, the costs move in swings that are long beside the test rows, so the"
                  + " interval is too narrow. Maybe use a longer record.",
              subject));
    }
    return doubts;
  }

  private static Optional<Doubt> tails(CostSample sample, String items, String subject) {
    String fix =
        items.equals("series")
            ? "test on more series, or go by the gaps, which are paired"
            : sample.series()
                ? "use a longer record"
                : "raise 'evaluation.paths' and 'training.batch'";
    int count = sample.costs().length;
    int few = carryingHalf(sample.costs());
    boolean skewed =
        !sample.series()
            && count >= LEAST_FOR_SKEW
            && Math.abs(sample.skewness()) > SKEWED
            && sample.standardError() > SHARP * sample.magnitude();
    String extreme =
        "a few extreme " + items + " carry the result's spread, and rarer ones may be missing";
    String half = Text.format("%d of the %,d test %s carry half of the result", few, count, items);
    String cause = few <= Math.min(FEW_PATHS, count / 100) ? half : skewed ? extreme : null;
    String warning = "under %s, %s, so the figure and its interval are unsure. Maybe %s.";
    return Optional.ofNullable(cause).map(text -> of("heavy tail", warning, subject, text, fix));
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
