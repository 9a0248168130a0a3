package org.polgrad.run;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.baseline.Baseline;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.Plan;
import org.polgrad.evaluate.Sample;
import org.polgrad.expr.Node;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.problem.Problem;
import org.polgrad.random.Purpose;
import org.polgrad.simulation.Gauge;
import org.polgrad.simulation.Rows;
import org.polgrad.support.Text;
import org.polgrad.train.Engines;
import org.polgrad.train.Trained;

/** Sets what an online run really cost beside what each baseline would have, on the same draws. */
final class OnlineComparison {
  private static final int CHECKED_PERIODS = 1000;

  private OnlineComparison() {}

  static Comparison.Findings run(
      Study study,
      Engines engines,
      FrozenPolicy policy,
      Trained.Online run,
      Result.Training training) {
    Problem problem = study.problem;
    double confidence = study.config.evaluation().confidence();
    long seed = study.config.training().seed();
    int periods = run.costs().length * run.measurements() * run.window().periods();
    int first = run.window().onlineFrom();
    Plan plan =
        new Plan(
            1,
            Math.min(periods, CHECKED_PERIODS),
            0,
            Purpose.TEST.key(seed, 0),
            problem.data() == null ? null : new Rows(first, first + periods),
            1);
    List<Node> decisions = Freezer.thaw(policy, problem);
    Sample sample = new Sample(run.costs(), true, 1);
    BaselineScores.Tested tested =
        new BaselineScores.Tested(decisions, sample, sample.interval(confidence));
    BaselineScores scores =
        new BaselineScores(
            study,
            plan,
            tested,
            (rule, subject) -> replay(problem, rule, run, seed, engines.main()));
    Map<String, Baseline> baselines = study.solveBaselines(engines);
    baselines.replaceAll(
        (name, baseline) ->
            baseline instanceof Baseline.Exact exact
                ? new Baseline.Known(exact.optimum().cost(), List.of(), "exact optimum")
                : baseline instanceof Baseline.PerfectInformation
                    ? new Baseline.Skipped("An online run has no hindsight bound.")
                    : baseline);
    Result.Score own =
        new Result.Score(
            "policy",
            problem.sign() * sample.estimate(),
            tested.interval().times(problem.sign()),
            null,
            study.shownWeights(policy),
            "",
            Map.of());
    List<Result.Score> rows =
        baselines.entrySet().stream()
            .flatMap(each -> scores.score(each.getKey(), each.getValue()).stream())
            .map(score -> cumulative(score, periods))
            .toList();
    Result result =
        new Result(
            "per period while learning",
            problem.maximise(),
            Text.format("one run of %,d periods", periods),
            confidence,
            cumulative(own, periods),
            null,
            Evaluator.evaluate(problem, decisions, plan, engines.main(), "the policy")
                .worstViolation(),
            rows,
            training,
            study.warnings());
    return new Comparison.Findings(result, plan, sample, baselines);
  }

  private static Sample replay(
      Problem problem, List<Node> decisions, Trained.Online run, long seed, Engine engine) {
    double[] costs = new double[run.costs().length];
    try (Workspace workspace = engine.open(List.of())) {
      Gauge gauge = new Gauge(problem, decisions, run.window(), run.paths(), workspace);
      for (int update = 0; update < costs.length; update++) {
        for (int measurement = 0; measurement < run.measurements(); measurement++) {
          costs[update] +=
              Sample.independent(
                          gauge.measure(Purpose.TRAINING.key(seed, update), update, measurement))
                      .estimate()
                  / run.measurements();
        }
      }
    }
    return new Sample(costs, true, 1);
  }

  private static Result.Score cumulative(Result.Score score, int periods) {
    Map<String, Double> figures = new LinkedHashMap<>(score.figures());
    figures.put("cumulative", score.objective() * periods);
    return new Result.Score(
        score.name(),
        score.objective(),
        score.interval(),
        score.gap(),
        score.parameters(),
        "cumulative "
            + Text.number(score.objective() * periods)
            + (score.note().isEmpty() ? "" : ", " + score.note()),
        figures);
  }
}
