package org.polgrad;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.Interval;

/** A policy's result on the test paths. */
public final class Evaluation {
  /** An estimate, and the ends of its confidence interval. An exact figure has both ends on it. */
  public record Estimate(double value, double low, double high) {}

  private final Result result;

  Evaluation(Result result) {
    this.result = result;
  }

  /** The policy's cost or reward. */
  public Estimate objective() {
    return estimate(requireNonNull(result.policy()));
  }

  /** The cost or reward of a baseline of the config. */
  public Estimate baseline(String name) {
    return estimate(find(name));
  }

  /** How much worse the policy is than a baseline, in percent of the baseline's size. */
  public Estimate gap(String baseline) {
    Gap gap = find(baseline).gap();
    if (gap == null) {
      throw Place.of("the evaluation")
          .error(
              "the baseline "
                  + Text.quote(baseline)
                  + " is not shown to meet the requirements, so it has no gap",
              "");
    }
    return new Estimate(gap.percent(), gap.interval().low(), gap.interval().high());
  }

  /** The most by which a decision missed a bound or a constraint. */
  public double worstViolation() {
    return result.worstViolation();
  }

  /** Everything, as {@code evaluate --json} prints it. */
  public String json() {
    return result.toJson().toString();
  }

  /** The table that {@code evaluate} prints. */
  @Override
  public String toString() {
    return ResultTable.render(result);
  }

  private Score find(String name) {
    List<String> names = result.baselines().stream().map(Score::name).toList();
    if (!names.contains(name)) {
      throw Place.of("the evaluation")
          .error("it has no baseline " + Text.quote(name), Text.suggest(name, names));
    }
    return result.baselines().get(names.indexOf(name));
  }

  private static Estimate estimate(Score score) {
    Interval interval =
        Objects.requireNonNullElse(score.interval(), Interval.around(score.objective(), 0));
    return new Estimate(score.objective(), interval.low(), interval.high());
  }
}
