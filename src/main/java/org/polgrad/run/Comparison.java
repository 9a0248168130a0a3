package org.polgrad.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Baseline;
import org.polgrad.engine.Engine;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Gap;
import org.polgrad.evaluate.Outcome;
import org.polgrad.evaluate.Plan;
import org.polgrad.evaluate.Sample;
import org.polgrad.expr.Node;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.PolicySpec;
import org.polgrad.problem.Problem;
import org.polgrad.train.Engines;

/** Runs a policy and the baselines along the same test paths, and works out the gaps. */
final class Comparison {

  private final Study study;
  private final Problem problem;
  private final Engine engine;
  private final Plan plan;
  private final double confidence;

  private Comparison(Study study, Engine engine, List<Node> readers) {
    this.study = study;
    this.problem = study.problem;
    this.engine = engine;
    this.plan =
        Plan.test(problem, readers, study.config.evaluation(), study.config.training().seed());
    this.confidence = study.config.evaluation().confidence();
  }

  /** Takes no policy when only the baselines are wanted. */
  static Result run(
      Study study,
      Engines engines,
      @Nullable FrozenPolicy policy,
      Result.@Nullable Training training) {
    List<Node> decisions = policy == null ? List.of() : Freezer.thaw(policy, study.problem);
    List<Baseline> baselines = study.solveBaselines(engines);
    List<Node> readers = new ArrayList<>(decisions);
    baselines.forEach(
        baseline -> readers.addAll(Objects.requireNonNullElse(baseline.decisions(), List.of())));
    Comparison comparison = new Comparison(study, engines.main(), readers);
    Outcome outcome = policy == null ? null : comparison.measure(decisions, "the policy");
    List<Result.Score> scores =
        baselines.stream()
            .map(baseline -> comparison.score(baseline, outcome == null ? null : outcome.sample()))
            .toList();
    boolean readable = policy != null && study.config.policy().type() == PolicySpec.Type.FORMULA;
    Result.Score own =
        outcome == null
            ? null
            : comparison.sampled(
                "policy",
                outcome.sample(),
                null,
                readable ? requireNonNull(policy).weights() : List.of(),
                "");
    Result.Score sampling = policy == null || !policy.canSample() ? null
        : comparison.sampled("sampling", Evaluator.evaluate(study.problem, Freezer.thaw(policy, study.problem, true), comparison.plan.smaller(), engines.main(), "the sampling policy").sample(), null, List.of(), "the policy, drawing its choices");
    return new Result(
        study.problem.horizon().describe(),
        study.problem.maximise(),
        comparison.plan.describe(),
        comparison.confidence,
        own, sampling, outcome == null ? 0 : outcome.worstViolation(),
        scores,
        training,
        study.warnings());
  }

  private Outcome measure(List<Node> decisions, String subject) {
    Outcome outcome = Evaluator.evaluate(problem, decisions, plan, engine, subject);
    if (outcome.isUnsettled()) {
      study.warn(
          "under "
              + subject
              + ", the cost per period still drifts on the test paths, so its mean may not be the"
              + " long-run average. Maybe raise 'evaluation.warmup', or see whether the state grows"
              + " without limit.");
    }
    return outcome;
  }

  private Result.Score score(Baseline baseline, @Nullable Sample policy) {
    Double exact = baseline.cost();
    List<Node> decisions = baseline.decisions();
    Sample own =
        decisions == null || (exact != null && policy == null)
            ? null
            : measure(decisions, "the baseline '" + baseline.name() + "'").sample();
    if (exact == null) {
      return sampled(
          baseline.name(),
          requireNonNull(own),
          policy == null ? null : Gap.paired(policy, own, confidence),
          baseline.parameters(),
          baseline.note());
    }
    Gap gap = null;
    if (policy != null) {
      Sample excess = own == null ? policy : policy.minus(1, own);
      gap =
          Gap.of(excess.estimate() - (own == null ? exact : 0), excess.interval(confidence), exact);
    }
    return new Result.Score(
        baseline.name(), problem.sign() * exact, null, gap, baseline.parameters(), baseline.note());
  }

  private Result.Score sampled(
      String name,
      Sample sample,
      @Nullable Gap gap,
      List<FrozenPolicy.Weights> parameters,
      String note) {
    return new Result.Score(
        name,
        problem.sign() * sample.estimate(),
        sample.interval(confidence).times(problem.sign()),
        gap,
        parameters,
        note);
  }
}
