package org.polgrad.baseline;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.Interval;

/**
 * One row of the closing table, in the user's sign: a reward stays a reward.
 *
 * @param interval absent when the objective is exact
 * @param gap how much worse the policy is than this row
 */
public record Score(
    String name,
    double objective,
    @Nullable Interval interval,
    @Nullable Gap gap,
    List<FrozenPolicy.Weights> parameters,
    String note,
    Map<String, Double> figures,
    Measured measured) {
  public Score(
      String name,
      double objective,
      @Nullable Interval interval,
      @Nullable Gap gap,
      List<FrozenPolicy.Weights> parameters,
      String note,
      Map<String, Double> figures) {
    this(name, objective, interval, gap, parameters, note, figures, Measured.NONE);
  }

  /**
   * The same with what its paths showed. One that is not shown to meet the requirements is no
   * rival, and has no gap.
   */
  public Score with(Measured shown) {
    Gap kept = shown.meetsAll() ? gap : null;
    Score own = new Score(name, objective, interval, kept, parameters, note, figures, shown);
    return shown.meetsAll() ? own : own.noting(List.of(shown.attainment().remark));
  }

  /** Its level on paths where the policy has the given objective: as far from it as in the test. */
  public double beside(double policyElsewhere, double sign, Score policy) {
    boolean relative = gap != null && Double.isFinite(gap.percent());
    return policyElsewhere
        - (gap != null && relative
            ? sign * gap.percent() / 100 * Math.abs(objective)
            : policy.objective() - objective);
  }

  public Score with(String otherNote, Map<String, Double> others) {
    return new Score(name, objective, interval, gap, parameters, otherNote, others, measured);
  }

  /** The same with more words in its note. */
  public Score noting(List<String> more) {
    String all =
        Stream.concat(Stream.of(note), more.stream())
            .filter(each -> !each.isEmpty())
            .collect(Collectors.joining("; "));
    return with(all, figures);
  }
}
