package org.polgrad.app.compare;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.job.OpenJob;
import org.polgrad.baseline.Score;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Trained;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.value.ValueFunction;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.improve.ImprovementTest;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;

/** Looks for what a tested policy leaves on the table, and for signs that its run went wrong. */
public record PolicyReview(OpenJob job) {
  /** Takes the record of training, unless the policy was only evaluated. */
  public Comparison.Findings of(
      FrozenPolicy policy, @Nullable Trained trained, Comparison.Findings findings) {
    Problem problem = job.problem;
    Controller decisions = Freezer.thaw(policy, problem);
    boolean online = trained != null && trained.online() != null;
    Result result = findings.result();
    CostSample sample = requireNonNull(findings.sample());
    List<Score> plans =
        job.evaluation.improvement() && !online
            ? new PlanReview(job, decisions, findings).scores()
            : List.of();
    boolean wanted = job.evaluation.improvement() && plans.isEmpty();
    Optional<String> obstacle =
        online
            ? Optional.of(
                "to an online run, whose cost is that of many policies. Maybe run 'evaluate' on the"
                    + " last one.")
            : ImprovementTest.obstacle(
                problem, job.stated.information(), !decisions.memory().isEmpty());
    List<String> notes =
        obstacle.filter(cause -> wanted).stream()
            .map(cause -> "The improvement test does not apply " + cause)
            .toList();
    Improvement improvement =
        wanted && obstacle.isEmpty() ? improvement(policy, decisions, sample) : null;
    if (improvement != null && improvement.isMaterial()) {
      job.warnings.add(advice(improvement, decisions));
    } else if (improvement != null && !improvement.decided()) {
      job.warnings.add(
          "the improvement test's budget ended before it could tell whether the policy is within 1%"
              + " of its best single decisions, because their effects are long or noisy. Maybe add"
              + " a baseline to compare with.");
    }
    Diagnosis diagnosis = new Diagnosis(problem, sample, job.warnings::add);
    diagnosis.baselines(result.baselines(), findings.baselines());
    if (!online) {

      new PathDiagnosis(
              problem, decisions, job.scales().decisions(), findings.plan(), job.engines.probing())
          .run(job.warnings::add);
    }
    if (trained != null
        && !online
        && problem.objective().targets().isEmpty()
        && !isNearOptimum(findings, improvement)) {

      diagnosis.training(trained, validation(trained, result));
    }
    List<Worth> worths =
        job.evaluation.sensitivity() && !online
            ? Sensitivities.of(job, policy, findings)
            : List.of();
    return new Comparison.Findings(
        result.reviewed(new Result.Review(improvement, plans, worths, notes), job.warnings.all()),
        findings.plan(),
        sample,
        findings.costs(),
        findings.baselines(),
        findings.precision());
  }

  /** NaN if it is over the ranges of constants, and so is not to be compared with the test. */
  private double validation(Trained trained, Result result) {
    if (!job.stated.spec().ranges().isEmpty()) {
      return Double.NaN;
    }
    // Rules on recorded data are compared on the training rows, so there the curve's own figure
    // counts.
    return PathSource.of(job.problem).canRedraw()
        ? requireNonNull(result.training()).validation()
        : trained.validation();
  }

  private @Nullable Improvement improvement(
      FrozenPolicy policy, Controller decisions, CostSample sample) {
    EvaluationPaths test = job.stated.test(List.of(decisions), EvaluationPaths.TEST_STEPS);
    // In percent of 100, a gain is in the cost's own units.
    boolean zero = sample.estimate() == 0;
    Improvement found =
        ImprovementTest.run(
            job.problem,
            decisions,
            ValueFunction.of(policy, job.problem).orElse(null),
            job.scales().decisions(),
            test,
            zero ? 100 : sample.estimate(),
            ImprovementTest.Effort.full(job.evaluation.confidence()),
            job.engines.probing());
    if (zero && found.interval().low() > 0) {
      job.warnings.add(
          "the policy can be improved: its objective is zero, and by the improvement test's"
              + " estimate better single decisions would gain "
              + Text.number(found.percent(), 2)
              + ".");
    } else if (zero) {
      job.warnings.add(
          "the objective is zero on the test paths, so the improvement test has no percent to give."
              + " It found no better single decision.");
    }
    return zero ? null : found;
  }

  private String advice(Improvement found, Controller decisions) {
    Problem problem = job.problem;

    List<String> unread = new ArrayList<>();
    problem.statesThatMatter().stream()
        .filter(state -> state.size() > 0 && !decisions.reads(state.input()))
        .forEach(state -> unread.add(state.name()));
    if (!decisions.reads(problem.time())
        && Graphs.reads(concat(problem.outputs()), problem.time())) {
      unread.add("t");
    }
    String fix =
        unread.isEmpty()
            ? "Maybe give training more time, with 'training.seconds' or 'training.updates'."
            : "It does not read " + Text.list(unread) + "; maybe it should.";
    String size =
        found.percent() < 100
            ? "about " + Text.number(found.percent(), 2) + "%"
            : "more than its whole objective";
    return "the policy can be improved: by the improvement test's estimate, better single decisions"
        + " would gain "
        + size
        + ". "
        + fix;
  }

  /** How training went says nothing more once the policy is known to be as good as any. */
  private boolean isNearOptimum(Comparison.Findings findings, @Nullable Improvement improvement) {
    for (Score score : findings.result().baselines()) {
      Gap gap = score.gap();
      if (gap != null
          && gap.interval().high() < Improvement.THRESHOLD
          && requireNonNull(findings.baselines().get(score.name()))
              .optimum(job.problem)
              .isPresent()) {
        return true;
      }
    }
    // Every path has the same result, and no alternative ever changed it for the better.
    return improvement != null
        && improvement.interval().high() == 0
        && requireNonNull(findings.sample()).standardError() == 0;
  }
}
