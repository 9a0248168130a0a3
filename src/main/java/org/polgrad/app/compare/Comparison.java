package org.polgrad.app.compare;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.job.OpenJob;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Breakdown;
import org.polgrad.baseline.Measured;
import org.polgrad.baseline.Score;
import org.polgrad.baseline.Scoring;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Formula;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Attainment;
import org.polgrad.simulate.evaluate.Doubt;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.evaluate.PathIntervals;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.EvaluationSpec;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.solve.finite.LocalIntervals;

/** Tests a policy, and the baselines on the same paths. */
public record Comparison(OpenJob job, @Nullable Remote remote) {
  static final String POLICY = "the policy";

  /** The simulator calls behind a local interval, which take about a second. */
  private static final int DEFAULT_CALLS = 500_000;

  /** Enough path-periods for a rough variance. */
  private static final int VARIANCE_STEPS = 20_000;

  /** Runs a policy along some paths somewhere else. */
  public interface Remote {
    /** Takes a policy's file, whose config states the problem. */
    Outcome evaluate(PolicyFile policy, EvaluationPaths plan);
  }

  /**
   * A result, with what a report needs of the way to it.
   *
   * @param sample each path's part in the policy's objective
   * @param costs the same before any measure of risk
   * @param precision the one that the test ran in
   */
  public record Findings(
      Result result,
      EvaluationPaths plan,
      @Nullable CostSample sample,
      @Nullable CostSample costs,
      Map<String, Baseline.Solved> baselines,
      Precision precision) {}

  /** Takes no policy when only the baselines are wanted. */
  public Findings run(
      @Nullable FrozenPolicy policy, Result.@Nullable Training training, int steps) {
    Problem problem = job.problem;
    Map<String, Baseline.Solved> baselines = job.solveBaselines();
    Map<String, Controller> subjects = subjects(policy, baselines);
    List<Controller> readers =
        new ArrayList<>(policy == null ? job.stated.policyReaders() : List.of());
    readers.addAll(subjects.values());
    EvaluationPaths first = job.stated.test(readers, steps);
    try (TestRuns runs = new TestRuns(job, remote)) {
      if (runs.choosePrecision(first, subjects) && training != null && training.updates() > 0) {
        job.warnings.add(
            "float32 loses small changes in this problem's large numbers, so the test ran in"
                + " float64. Maybe train in it too, with 'training.precision: float64', or measure"
                + " the state from where it starts.");
      }
      EvaluationPaths plan =
          steps < EvaluationPaths.TEST_STEPS
              ? first
              : runs.sized(first, subjects, subject -> policy == null || subject.equals(POLICY));
      new StateRanges(problem, plan, job.engines.probing())
          .check(subjects, baselines.values(), job.warnings::add);
      return test(policy, subjects.get(POLICY), training, baselines, plan, runs);
    }
  }

  private Map<String, Controller> subjects(
      @Nullable FrozenPolicy policy, Map<String, Baseline.Solved> baselines) {
    Map<String, Controller> subjects =
        new LinkedHashMap<>(
            policy == null ? Map.of() : Map.of(POLICY, Freezer.thaw(policy, job.problem)));
    baselines.forEach(
        (name, baseline) ->
            baseline.controller().ifPresent(each -> subjects.put(Scoring.subject(name), each)));
    return subjects;
  }

  /** What is done on a test's paths, on the engine that the test runs on. */
  public interface PathUser {
    void use(EvaluationPaths plan, Engine engine) throws IOException;
  }

  /** Finds the paths and the precision of a policy's test. */
  public void onPathsOf(FrozenPolicy policy, PathUser user) throws IOException {
    // Baselines have a say only in the rows, and in the length of paths that have no end.
    boolean fixed = job.problem.horizon().isFinite() && PathSource.of(job.problem).canRedraw();
    Map<String, Controller> subjects = subjects(policy, fixed ? Map.of() : job.solveBaselines());
    EvaluationPaths first =
        job.stated.test(List.copyOf(subjects.values()), EvaluationPaths.TEST_STEPS);
    try (TestRuns runs = new TestRuns(job, remote)) {
      runs.choosePrecision(first, subjects);
      user.use(runs.sized(first, subjects, POLICY::equals), runs.engine());
    }
  }

  private Findings test(
      @Nullable FrozenPolicy policy,
      @Nullable Controller decisions,
      Result.@Nullable Training training,
      Map<String, Baseline.Solved> baselines,
      EvaluationPaths plan,
      TestRuns runs) {
    Problem problem = job.problem;
    EvaluationSpec spec = job.evaluation;
    CostSample sample = decisions == null ? null : runs.run(decisions, plan, POLICY);
    Scoring.Tested tested =
        decisions == null || sample == null
            ? null
            : new Scoring.Tested(
                decisions,
                sample,
                interval(decisions, plan, sample),
                paths -> runs.first(POLICY, paths));
    List<Score> rows =
        scores(job, baselines, plan, tested, runs).stream()
            .map(row -> completed(row, Scoring.subject(row.name()), runs, new double[0]))
            .toList();
    boolean student = spec.interval() == EvaluationSpec.Kind.STUDENT;
    String note = student ? "" : Text.word(spec.interval()) + " interval";
    Score own =
        policy == null || tested == null
            ? null
            : completed(
                score(job, policy, tested, note),
                POLICY,
                runs,
                training == null ? new double[0] : training.multipliers());
    if (own != null) {
      own.measured().requirements().forEach(each -> warnOf(each, training));
    }
    Result result =
        new Result(
            problem.describeObjective(),
            problem.maximise(),
            plan.source().describe(plan),
            plan.source().span(plan),
            spec.confidence(),
            own,
            policy != null && policy.canSample() ? sampling(policy, plan.smaller(), runs) : null,
            decisions == null ? 0 : runs.outcome(decisions, plan, POLICY).worstViolation(),
            rows,
            training,
            job.warnings.all(),
            Result.Review.NONE);
    return new Findings(
        result,
        plan,
        sample,
        runs.reported(POLICY).map(each -> each.measures().costs()).orElse(null),
        baselines,
        runs.engine().precision());
  }

  /** The policy's own row. A formula's parameters are printed; a network's weights are not. */
  static Score score(OpenJob job, FrozenPolicy policy, Scoring.Tested tested, String note) {
    PolicySpec spec = job.stated.policy();
    boolean rule =
        policy.scaling() == null && (spec.type().equals(Formula.TYPE) || spec.isFormOpen());
    double sign = job.problem.sign();
    double objective = sign * tested.sample().estimate();
    List<FrozenPolicy.Weights> shown = rule ? policy.weights() : List.of();
    return new Score(
            "policy", objective, tested.interval().times(sign), null, shown, note, Map.of())
        .noting(job.warnings.faults());
  }

  private Score completed(Score row, String subject, TestRuns runs, double[] multipliers) {
    Score noted = row.noting(runs.notes(subject));
    double level = job.evaluation.confidence();
    Problem problem = job.problem;
    Function<Outcome, Measured> shown =
        each -> {
          Measures measures = each.measures();
          boolean mean = problem.objective().risk().isAdditive();
          double cost = mean ? problem.sign() * row.objective() : measures.costs().estimate();
          return Measured.of(problem, each, level, multipliers)
              .with(Breakdown.of(problem, measures, cost, level));
        };
    return runs.reported(subject).map(shown).map(noted::with).orElse(noted);
  }

  private void warnOf(Measured.Verdict verdict, Result.@Nullable Training training) {
    String requirement = "the requirement " + Text.quote(verdict.text());
    if (verdict.attainment() == Attainment.MISSED) {
      job.warnings.add(unmet(verdict, training));
      return;
    }
    if (!verdict.met()) {
      Interval range = verdict.reached().interval();
      job.warnings.add(
          Text.format(
              "the test cannot tell whether %s is met: the policy has %s, with an interval from %s"
                  + " to %s. See any warning on that metric, or maybe %s.",
              requirement,
              Text.number(verdict.reached().value(), 4),
              Text.number(range.low(), 4),
              Text.number(range.high(), 4),
              Doubt.moreData(job.problem)));
    }
    if (training != null
        && training.stopped().equals("seconds")
        && Arrays.stream(training.multipliers()).anyMatch(Double::isNaN)) {
      job.warnings.add(
          "time ended before the price of "
              + requirement
              + " was found, so a much cheaper policy may meet it too. Maybe raise"
              + " 'training.seconds'.");
    }
  }

  private static String unmet(Measured.Verdict verdict, Result.@Nullable Training training) {
    String head = "the requirement " + Text.quote(verdict.text()) + " is not met: ";
    String value = Text.number(verdict.reached().value(), 4);
    if (training == null || training.multipliers().length == 0) {
      return head + "the policy has " + value + ".";
    }
    String cause =
        training.stopped().equals("seconds")
            ? "training needs more 'seconds'."
            : "the test's conditions differ from validation's.";
    String reached = "the best value that training reached is " + value;
    return head + reached + ". Maybe no policy can meet it, or " + cause;
  }

  static List<Score> scores(
      OpenJob job,
      Map<String, Baseline.Solved> baselines,
      EvaluationPaths plan,
      Scoring.@Nullable Tested tested,
      Scoring.PathRunner simulator) {
    double confidence = job.evaluation.confidence();
    Map<String, Optional<Score>> rows = new HashMap<>();
    double sign = job.problem.sign();
    // Bounds come last, so that each is checked against all that it should bound.
    for (boolean attainable : new boolean[] {true, false}) {
      baselines.forEach(
          (name, baseline) -> {
            if (baseline.isAttainable() == attainable) {
              rows.put(
                  name,
                  baseline.score(
                      new Scoring(
                          name, sign, confidence, plan, tested, simulator, job.warnings::add)));
            }
          });
    }
    return baselines.keySet().stream()
        .flatMap(name -> requireNonNull(rows.get(name)).stream())
        .toList();
  }

  private Score sampling(FrozenPolicy policy, EvaluationPaths plan, TestRuns runs) {
    Controller drawing = Freezer.thaw(policy, job.problem, true);
    CostSample drawn = runs.outcome(drawing, plan, "the sampling policy").sample();
    double sign = job.problem.sign();
    Interval interval = drawn.interval(job.evaluation.confidence()).times(sign);
    String note = "the policy, drawing its choices";
    return new Score(
        "sampling", sign * drawn.estimate(), interval, null, List.of(), note, Map.of());
  }

  private Interval interval(Controller decisions, EvaluationPaths plan, CostSample sample) {
    Problem problem = job.problem;
    EvaluationSpec spec = job.evaluation;
    long seed = job.training.seed();
    if (spec.interval().isLocal()) {
      return LocalIntervals.of(
          problem, decisions, spec, Objects.requireNonNullElse(spec.calls(), DEFAULT_CALLS), seed);
    }
    if (!spec.interval().isOverPaths()) {
      return sample.interval(spec.confidence());
    }
    PathIntervals bounds = new PathIntervals(problem, spec);
    EvaluationPaths paths = plan;
    Integer calls = spec.calls();
    if (calls != null) {
      // The variance is guessed on other paths, so the choice of length does not bias the bound.

      EvaluationPaths others =
          plan.source().validation(Use.VARIANCE_GUESS, decisions, VARIANCE_STEPS, 0, seed);
      CostSample trial =
          Evaluator.evaluate(problem, decisions, others, job.engines.main(), POLICY).sample();
      int periods =
          bounds.bestPeriods(calls, Math.pow(trial.standardError(), 2) * trial.costs().length);
      paths = plan.resized(Math.max(1, calls / periods), periods, 0);
    }
    return bounds.of(problem, decisions, paths, job.engines.main());
  }
}
