package org.polgrad.app.compare;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.polgrad.app.job.OpenJob;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.solve.linear.RecordedPlans;

/**
 * Measures a policy on recorded rows against the hindsight bound and the rolling plan, unless the
 * config has its own.
 */
record PlanReview(OpenJob job, Controller policy, Comparison.Findings findings) {
  /** In percent. A policy that beats a bound by more shows that it is none. */
  private static final double ROUNDING = 0.01;

  List<Score> scores() {
    Problem problem = job.problem;
    EvaluationPaths paths = findings.plan();
    Collection<Baseline.Solved> stated = findings.baselines().values();
    List<Score> scores = new ArrayList<>();
    if (stated.stream().allMatch(Baseline.Solved::isAttainable)) {
      RecordedPlans.hindsight(problem, paths)
          .flatMap(
              bound ->
                  score(
                      "hindsight",
                      requireNonNull(findings.sample()),
                      bound.costs(),
                      "perfect-information bound"
                          + (bound.relaxed() ? ", by an LP relaxation" : "")))
          .filter(score -> requireNonNull(score.gap()).percent() > -ROUNDING)
          .ifPresent(scores::add);
    }
    if (job.stated.information().isComplete()
        && stated.stream().flatMap(each -> each.controller().stream()).noneMatch(TestRuns::plans)) {
      RecordedPlans.rolling(
              problem,
              plan -> job.stated.test(List.of(policy, plan), EvaluationPaths.TEST_STEPS),
              job.engines.probing())
          .flatMap(
              plan ->
                  score(
                      "lookahead",
                      Evaluator.run(problem, policy, plan.paths(), job.engines.main()).sample(),
                      plan.costs(),
                      "plans " + RecordedPlans.periods(problem) + " periods ahead"))
          .ifPresent(
              score -> {
                scores.add(score);
                warnIfAhead(requireNonNull(score.gap()));
              });
    }
    return scores;
  }

  private Optional<Score> score(String name, CostSample own, CostSample costs, String note) {
    double sign = job.problem.sign();
    double confidence = job.evaluation.confidence();
    Gap gap = Gap.paired(own, costs, confidence);
    Score score =
        new Score(
            name,
            sign * costs.estimate(),
            costs.interval(confidence).times(sign),
            gap,
            List.of(),
            note,
            Map.of());
    return Optional.of(score)
        .filter(each -> Double.isFinite(gap.percent()) && !findings.baselines().containsKey(name));
  }

  private void warnIfAhead(Gap gap) {
    if (gap.percent() > Improvement.THRESHOLD) {
      job.warnings.add(
          "on the test rows the policy is "
              + Text.number(gap.percent(), 2)
              + "% worse than a linear program that is solved again in every period. Maybe train on"
              + " a longer record, or let the policy read all the rows that are known.");
    }
  }
}
