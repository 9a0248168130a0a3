package org.polgrad.app.compare;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Trained;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.PathSource;

/** Warnings from a run's figures: its baselines and its learning curve. */
record Diagnosis(Problem problem, CostSample test, Consumer<String> warnings) {
  /**
   * Validation is still falling if its last quarter gains this share, and its last tenth a part.
   */
  private static final double LATE_GAIN = 0.01;

  /** The last policy is far from the best beyond this share of the objective. */
  private static final double FAR_FROM_BEST = 0.1;

  /** The test is far from validation beyond this share of the objective. */
  private static final double FAR_FROM_VALIDATION = 0.05;

  /** A difference of so many standard errors is no accident. */
  private static final double SURE = 4;

  void baselines(List<Score> scores, Map<String, Baseline.Solved> solved) {
    for (Score score : scores) {
      Gap gap = score.gap();
      Baseline.Solved baseline = requireNonNull(solved.get(score.name()));
      if (gap != null
          && baseline.isAttainable()
          && gap.percent() > Improvement.THRESHOLD
          && gap.interval().low() > 0) {
        String size =
            Double.isFinite(gap.percent()) ? " " + Text.number(gap.percent(), 2) + "%" : "";
        boolean teaches =
            baseline.controller().isPresent() || baseline.optimum(problem).isPresent();
        String fix =
            teaches
                ? "Maybe start from it, with 'training.imitate: " + score.name() + "'."
                : "Maybe train for more 'updates', or try another 'estimator'.";
        warnings.accept(
            "the policy is" + size + " worse than the baseline '" + score.name() + "'. " + fix);
      }
    }
  }

  /** Takes the kept policy's objective on validation paths that begin as the test's do. */
  void training(Trained trained, double validation) {
    List<Metrics> curve = trained.curve();
    Metrics kept =
        curve.stream().filter(row -> row.update() == trained.chosen()).findFirst().orElse(null);
    if (kept == null || !Double.isFinite(kept.validation())) {
      return;
    }
    Metrics last = curve.get(curve.size() - 1);
    double size = Math.abs(kept.validation());
    double error = Double.isFinite(kept.validationError()) ? kept.validationError() : 0;
    double rise = cost(last) - cost(kept);
    double lateGain = best(curve, 0.75) - cost(last);
    if (!(rise <= Math.max(FAR_FROM_BEST * size, 2 * error))) {
      warnings.accept(
          Text.format(
              "training ended far from its best: validation was %s at update %d, whose policy is"
                  + " kept, and %s at the end. Maybe %s.",
              Text.number(kept.validation(), 4),
              kept.update(),
              Text.number(last.validation(), 4),
              PathSource.of(problem).canRedraw()
                  ? "lower 'training.rate' or 'training.window'"
                  : "the record is too short; use more rows or a smaller network"));
    } else if (Double.isFinite(lateGain)
        && lateGain > LATE_GAIN * size
        && best(curve, 0.9) - cost(last) > LATE_GAIN / 10 * size) {
      warnings.accept(
          Text.format(
              "validation was still improving at the end, by %s%% over the last quarter of"
                  + " training. Maybe raise 'training.updates'; --resume goes on from here.",
              Text.number(100 * lateGain / size, 2)));
    }
    double difference = Math.abs(test.estimate() - problem.sign() * validation);
    if (test.costs().length > 1
        && difference
            > Math.max(
                FAR_FROM_VALIDATION * size, SURE * Math.hypot(error, test.standardError()))) {
      warnings.accept(
          Text.format(
              "the test gives %s, far from the %s of validation, so the policy was chosen under"
                  + " other conditions. It may fall short of the best by more than the improvement"
                  + " test shows. Maybe %s.",
              Text.number(problem.sign() * test.estimate(), 4),
              Text.number(validation, 4),
              PathSource.of(problem).canRedraw()
                  ? "the state takes long to settle, or rare paths decide the result"
                  : "the data changes over time; try another 'split'"));
    }
  }

  private double cost(Metrics row) {
    return problem.sign() * row.validation();
  }

  private double best(List<Metrics> curve, double share) {
    return curve.stream()
        .limit((long) (share * curve.size()))
        .mapToDouble(this::cost)
        .filter(Double::isFinite)
        .min()
        .orElse(Double.NaN);
  }
}
