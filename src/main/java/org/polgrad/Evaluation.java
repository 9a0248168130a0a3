package org.polgrad;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * A policy's result on the test paths.
 *
 * @param worstViolation the most by which a decision missed a bound or a constraint
 * @param improvement the percent that better single decisions would gain, if that test applies
 * @param sensitivity how the best objective changes for one more unit of each constant
 * @param text the table that {@code evaluate} prints
 * @param json everything, as {@code evaluate --json} prints it
 */
public record Evaluation(
    Score policy,
    Map<String, Score> baselines,
    double worstViolation,
    @Nullable Estimate improvement,
    Map<String, Estimate> sensitivity,
    List<String> warnings,
    String text,
    String json) {
  /** An estimate, and the ends of its confidence interval. An exact figure has both ends on it. */
  public record Estimate(double value, double low, double high) {}

  /**
   * The row of a policy or of a baseline.
   *
   * @param gap how much worse the policy is than this baseline, in percent of the baseline's size
   * @param requirements whether each is shown to be met, by its text
   * @param parameters those of a tuned formula
   */
  public record Score(
      Estimate objective,
      @Nullable Estimate gap,
      Map<String, Estimate> metrics,
      Map<String, Boolean> requirements,
      Map<String, List<Double>> parameters,
      String note) {}

  /** The policy's cost or reward. */
  public Estimate objective() {
    return policy.objective();
  }

  /** The cost or reward of a baseline. */
  public Estimate baseline(String name) {
    return find(name).objective();
  }

  /** How much worse the policy is than a baseline, in percent of the baseline's size. */
  public Estimate gap(String baseline) {
    Estimate gap = find(baseline).gap();
    if (gap == null) {
      throw Place.of("the evaluation")
          .error(
              "the baseline "
                  + Text.quote(baseline)
                  + " is not shown to meet the requirements, so it has no gap",
              "");
    }
    return gap;
  }

  /** The table that {@code evaluate} prints. */
  @Override
  public String toString() {
    return text;
  }

  private Score find(String name) {
    Score score = baselines.get(name);
    if (score == null) {
      throw Place.of("the evaluation")
          .error("it has no baseline " + Text.quote(name), Text.suggest(name, baselines.keySet()));
    }
    return score;
  }
}
