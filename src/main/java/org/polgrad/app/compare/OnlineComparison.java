package org.polgrad.app.compare;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.app.job.OpenJob;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Score;
import org.polgrad.baseline.Scoring;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.recovery.Recovery;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.TrainingPaths;
import org.polgrad.simulate.WindowCosts;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Rows;

/** Sets what an online run really cost beside what each baseline would have, on the same draws. */
public final class OnlineComparison {
  private static final int CHECKED_PERIODS = 1000;

  private OnlineComparison() {}

  public static Comparison.Findings run(
      OpenJob job, FrozenPolicy policy, Trained.Online run, Result.Training training) {
    Problem problem = job.problem;
    double confidence = job.evaluation.confidence();
    long seed = job.training.seed();
    int periods = run.costs().length * run.measurements() * run.window().periods();
    int first = run.window().onlineFrom();
    Rows span = new Rows(first, first + periods);
    int checked = Math.min(periods, CHECKED_PERIODS);
    EvaluationPaths plan =
        new EvaluationPaths(
            PathSource.of(problem), span, 1, checked, 0, Use.TEST.key(seed), 1, false);

    Controller decisions = Freezer.thaw(policy, problem);
    CostSample sample = new CostSample(run.costs(), true, 1);
    Scoring.Tested tested =
        new Scoring.Tested(decisions, sample, sample.interval(confidence), sample::first);
    Map<String, Baseline.Solved> baselines = job.solveBaselines();
    baselines.replaceAll((name, baseline) -> baseline.online());
    Scoring.PathRunner simulator =
        (rule, paths, subject) -> replay(problem, rule, run, seed, job.engines.main());
    List<Score> rows = Comparison.scores(job, baselines, plan, tested, simulator);

    Outcome last = Evaluator.evaluate(problem, decisions, plan, job.engines.main(), "the policy");
    Result result =
        new Result(
            "per period while learning",
            problem.maximise(),
            Text.format("one run of %,d periods", periods),
            plan.source().span(plan),
            confidence,
            cumulative(Comparison.score(job, policy, tested, ""), periods),
            null,
            last.worstViolation(),
            rows.stream().map(score -> cumulative(score, periods)).toList(),
            training,
            job.warnings.all(),
            Result.Review.NONE);
    return new Comparison.Findings(
        result, plan, sample, sample, baselines, job.engines.main().precision());
  }

  private static CostSample replay(
      Problem problem, Controller decisions, Trained.Online run, long seed, Engine engine) {
    double[] costs = new double[run.costs().length];
    try (Workspace workspace = engine.open(List.of())) {
      WindowCosts windowCosts =
          new WindowCosts(
              new TrainingPaths(problem, decisions, run.window(), Recovery::hasEscaped),
              run.paths(),
              workspace);
      for (int update = 0; update < costs.length; update++) {
        for (int measurement = 0; measurement < run.measurements(); measurement++) {
          double[] each = windowCosts.measure(Use.TRAINING.key(seed, update), update, measurement);
          costs[update] += CostSample.independent(each).estimate() / run.measurements();
        }
      }
    }
    return new CostSample(costs, true, 1);
  }

  private static Score cumulative(Score score, int periods) {
    Map<String, Double> figures = new LinkedHashMap<>(score.figures());
    figures.put("cumulative", score.objective() * periods);
    String note = "cumulative " + Text.number(score.objective() * periods);
    note += score.note().isEmpty() ? "" : ", " + score.note();
    return score.with(note, figures);
  }
}
