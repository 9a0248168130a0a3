package org.polgrad.run;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Baseline;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.engine.Engine;
import org.polgrad.evaluate.EvaluationSpec;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Interval;
import org.polgrad.evaluate.Outcome;
import org.polgrad.evaluate.PathIntervals;
import org.polgrad.evaluate.Plan;
import org.polgrad.evaluate.Sample;
import org.polgrad.expr.Node;
import org.polgrad.finite.LocalIntervals;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.problem.Problem;
import org.polgrad.random.Purpose;
import org.polgrad.support.Text;
import org.polgrad.train.Engines;

/** Tests a policy, and the baselines on the same paths. */
final class Comparison {
  private static final int DEFAULT_CALLS = 500_000;
  private static final int VARIANCE_STEPS = 20_000;

  private final Study study;
  private final Problem problem;
  private final EvaluationSpec spec;
  private final Engine engine;
  private final long seed;

  private final int steps;
  private final Jobs.@Nullable Remote remote;

  /** A result, with what a report needs of the way to it. */
  record Findings(
      Result result, Plan plan, @Nullable Sample sample, Map<String, Baseline> baselines) {}

  private Comparison(Study study, Engine engine, int steps, Jobs.@Nullable Remote remote) {
    this.steps = steps;
    this.remote = remote;
    this.study = study;
    this.problem = study.problem;
    this.spec = study.config.evaluation();
    this.engine = engine;
    this.seed = study.config.training().seed();
  }

  /** Takes no policy when only the baselines are wanted. */
  static Findings run(
      Study study,
      Engines engines,
      @Nullable FrozenPolicy policy,
      Result.@Nullable Training training,
      int steps,
      Jobs.@Nullable Remote remote) {
    return new Comparison(study, engines.main(), steps, remote)
        .run(policy, study.solveBaselines(engines), training);
  }

  private Findings run(
      @Nullable FrozenPolicy policy,
      Map<String, Baseline> baselines,
      Result.@Nullable Training training) {
    List<Node> decisions = policy == null ? List.of() : Freezer.thaw(policy, problem);
    Plan plan =
        Plan.test(
            problem,
            Stream.concat(
                    decisions.stream(),
                    baselines.values().stream().flatMap(baseline -> baseline.decisions().stream()))
                .toList(),
            spec,
            steps,
            seed);
    Outcome outcome = policy == null ? null : measure(decisions, plan, "the policy");
    BaselineScores.Tested tested =
        outcome == null
            ? null
            : new BaselineScores.Tested(
                decisions, outcome.sample(), interval(decisions, plan, outcome));
    BaselineScores scores =
        new BaselineScores(
            study, plan, tested, (rule, subject) -> measure(rule, plan, subject).sample());
    List<Result.Score> rows =
        baselines.entrySet().stream()
            .flatMap(each -> scores.score(each.getKey(), each.getValue()).stream())
            .toList();
    Result.Score own = null;
    Result.Score sampling = null;
    if (policy != null && tested != null) {
      own =
          row(
              "policy",
              tested.sample(),
              tested.interval(),
              study.shownWeights(policy),
              spec.interval() == EvaluationSpec.Kind.STUDENT
                  ? ""
                  : Text.word(spec.interval()) + " interval");
      Sample drawn =
          policy.canSample()
              ? Evaluator.evaluate(
                      problem,
                      Freezer.thaw(policy, problem, true),
                      plan.smaller(),
                      engine,
                      "the sampling policy")
                  .sample()
              : null;
      sampling =
          drawn == null
              ? null
              : row(
                  "sampling",
                  drawn,
                  drawn.interval(spec.confidence()),
                  List.of(),
                  "the policy, drawing its choices");
    }
    Result result =
        new Result(
            problem.horizon().describe(),
            problem.maximise(),
            plan.describe(),
            spec.confidence(),
            own,
            sampling,
            outcome == null ? 0 : outcome.worstViolation(),
            rows,
            training,
            study.warnings());
    return new Findings(result, plan, outcome == null ? null : outcome.sample(), baselines);
  }

  private Interval interval(List<Node> decisions, Plan plan, Outcome outcome) {
    if (spec.interval().isLocal()) {
      return LocalIntervals.of(
          problem, decisions, spec, Objects.requireNonNullElse(spec.calls(), DEFAULT_CALLS), seed);
    }
    if (!spec.interval().isOverPaths()) {
      return outcome.sample().interval(spec.confidence());
    }
    PathIntervals bounds = new PathIntervals(problem, spec);
    Plan paths = plan;
    Integer calls = spec.calls();
    if (calls != null) {
      // The variance is guessed on other paths, so the choice of length does not bias the bound.
      Sample trial =
          Evaluator.evaluate(
                  problem,
                  decisions,
                  Plan.validation(
                      problem, decisions, VARIANCE_STEPS, 0, Purpose.VALIDATION.key(seed, 2)),
                  engine,
                  "the policy")
              .sample();
      int periods =
          bounds.bestPeriods(calls, Math.pow(trial.standardError(), 2) * trial.costs().length);
      paths = new Plan(Math.max(1, calls / periods), periods, 0, plan.key(), null, 1);
    }
    return bounds.of(problem, decisions, paths, engine);
  }

  private Outcome measure(List<Node> decisions, Plan plan, String subject) {
    // A recorded series is one path, which cannot be split.
    Outcome outcome =
        remote == null || plan.rows() != null
            ? Evaluator.evaluate(problem, decisions, plan, engine, subject)
            : remote.evaluate(
                new PolicyFile(Freezer.freeze(problem, decisions), study.config.yaml(), "{}"),
                plan);
    if (outcome.infeasible()) {
      study.warn(
          "on the test paths "
              + subject
              + " misses a bound or a constraint by up to "
              + Text.number(outcome.worstViolation(), 3)
              + ". Maybe some state leaves no feasible decision, or the policy was trained under"
              + " other limits.");
    }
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

  private Result.Score row(
      String name,
      Sample sample,
      Interval interval,
      List<FrozenPolicy.Weights> parameters,
      String note) {
    return new Result.Score(
        name,
        problem.sign() * sample.estimate(),
        interval.times(problem.sign()),
        null,
        parameters,
        note,
        Map.of());
  }
}
