package org.polgrad.app.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.job.JobContext;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Score;
import org.polgrad.baseline.Scoring;
import org.polgrad.baseline.finite.LocalIntervals;
import org.polgrad.baseline.linear.Lookahead;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engines;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.CostSample;
import org.polgrad.simulate.evaluate.EvaluationPaths;
import org.polgrad.simulate.evaluate.EvaluationSpec;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Interval;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.evaluate.PathIntervals;
import org.polgrad.simulate.evaluate.ValidationUse;

/** Tests a policy, and the baselines on the same paths. */
public record Comparison(JobContext job, Engines engines, @Nullable Remote remote) {
  /** The simulator calls behind a local interval, which take about a second. */
  private static final int DEFAULT_CALLS = 500_000;

  /** Enough path-periods for a rough variance. */
  private static final int VARIANCE_STEPS = 20_000;

  /** Runs a policy along some paths somewhere else. */
  public interface Remote {
    /** Takes a policy's file, whose config states the problem. */
    Outcome evaluate(PolicyFile policy, EvaluationPaths plan);
  }

  /** A result, with what a report needs of the way to it. */
  public record Findings(
      Result result,
      EvaluationPaths plan,
      @Nullable CostSample sample,
      Map<String, Baseline.Solved> baselines) {}

  /** Takes no policy when only the baselines are wanted. */
  public Findings run(
      @Nullable FrozenPolicy policy, Result.@Nullable Training training, int steps) {
    Problem problem = job.problem;
    EvaluationSpec spec = job.evaluation;
    Map<String, Baseline.Solved> baselines = job.solveBaselines(engines);
    List<Node> decisions = policy == null ? List.of() : Freezer.thaw(policy, problem);
    List<Node> readers = new ArrayList<>(policy == null ? job.policyReaders() : decisions);
    baselines.values().forEach(baseline -> readers.addAll(baseline.decisions()));
    EvaluationPaths plan = EvaluationPaths.test(problem, readers, spec, steps, job.training.seed());
    Outcome outcome = policy == null ? null : measure(decisions, plan, "the policy");
    Scoring.Tested tested =
        outcome == null
            ? null
            : new Scoring.Tested(decisions, outcome.sample(), interval(decisions, plan, outcome));
    List<Score> rows =
        scores(
            job,
            baselines,
            plan,
            tested,
            (rule, paths, subject) -> measure(rule, paths, subject).sample());
    boolean student = spec.interval() == EvaluationSpec.Kind.STUDENT;
    String note = student ? "" : Text.word(spec.interval()) + " interval";
    Result result =
        new Result(
            problem.horizon().describe(),
            problem.maximise(),
            plan.describe(),
            spec.confidence(),
            policy == null || tested == null ? null : job.score(policy, tested, note),
            policy != null && policy.canSample() ? sampling(policy, plan.smaller()) : null,
            outcome == null ? 0 : outcome.worstViolation(),
            rows,
            training,
            job.warnings(),
            null);
    return new Findings(result, plan, outcome == null ? null : outcome.sample(), baselines);
  }

  static List<Score> scores(
      JobContext job,
      Map<String, Baseline.Solved> baselines,
      EvaluationPaths plan,
      Scoring.@Nullable Tested tested,
      Scoring.PathRunner simulator) {
    double confidence = job.evaluation.confidence();
    List<Score> rows = new ArrayList<>();
    double sign = job.problem.sign();
    for (Map.Entry<String, Baseline.Solved> each : baselines.entrySet()) {
      Scoring test =
          new Scoring(each.getKey(), sign, confidence, plan, tested, simulator, job::warn);
      each.getValue().score(test).ifPresent(rows::add);
    }

    return rows;
  }

  private Score sampling(FrozenPolicy policy, EvaluationPaths plan) {
    List<Node> drawing = Freezer.thaw(policy, job.problem, true);
    CostSample drawn = simulate(drawing, plan, "the sampling policy").sample();
    double sign = job.problem.sign();
    Interval interval = drawn.interval(job.evaluation.confidence()).times(sign);
    String note = "the policy, drawing its choices";
    return new Score(
        "sampling", sign * drawn.estimate(), interval, null, List.of(), note, Map.of());
  }

  private Outcome simulate(List<Node> decisions, EvaluationPaths plan, String subject) {
    return Evaluator.evaluate(job.problem, decisions, plan, engines.main(), subject);
  }

  private Interval interval(List<Node> decisions, EvaluationPaths plan, Outcome outcome) {
    Problem problem = job.problem;
    EvaluationSpec spec = job.evaluation;
    long seed = job.training.seed();
    if (spec.interval().isLocal()) {
      return LocalIntervals.of(
          problem, decisions, spec, Objects.requireNonNullElse(spec.calls(), DEFAULT_CALLS), seed);
    }
    if (!spec.interval().isOverPaths()) {
      return outcome.sample().interval(spec.confidence());
    }
    PathIntervals bounds = new PathIntervals(problem, spec);
    EvaluationPaths paths = plan;
    Integer calls = spec.calls();
    if (calls != null) {
      // The variance is guessed on other paths, so the choice of length does not bias the bound.
      long key = ValidationUse.VARIANCE_GUESS.key(seed);
      EvaluationPaths others =
          EvaluationPaths.validation(problem, decisions, VARIANCE_STEPS, 0, key);
      CostSample trial = simulate(decisions, others, "the policy").sample();
      int periods =
          bounds.bestPeriods(calls, Math.pow(trial.standardError(), 2) * trial.costs().length);
      paths = new EvaluationPaths(Math.max(1, calls / periods), periods, 0, plan.key(), null, 1);
    }
    return bounds.of(problem, decisions, paths, engines.main());
  }

  private Outcome measure(List<Node> decisions, EvaluationPaths plan, String subject) {
    // A recorded series is one path, which cannot be split, and a planner cannot travel as a file.
    boolean plans =
        Graphs.find(Op.CALL, decisions).stream()
            .anyMatch(call -> call.external() instanceof Lookahead);
    Outcome outcome =
        remote == null || plan.rows() != null || plans
            ? simulate(decisions, plan, subject)
            : remote.evaluate(
                new PolicyFile(Freezer.freeze(job.problem, decisions), job.yaml, "{}"), plan);
    if (outcome.infeasible()) {
      job.warn(
          Text.format(
              "on the test paths %s misses a bound or a constraint by up to %s. Maybe some state"
                  + " leaves no feasible decision, or the policy was trained under other limits.",
              subject, Text.number(outcome.worstViolation(), 3)));
    }
    if (outcome.isUnsettled()) {
      job.warn(
          "under "
              + subject
              + ", the cost per period still drifts on the test paths, so its mean may not be the"
              + " long-run average. Maybe raise 'evaluation.warmup', or see whether the state grows"
              + " without limit.");
    }
    return outcome;
  }
}
