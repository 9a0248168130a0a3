package org.polgrad.app.compare;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.job.OpenJob;
import org.polgrad.baseline.Scoring;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.simd.SimdEngine;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.evaluate.Doubt;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.evaluate.TestSizing;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.solve.linear.Hindsight;
import org.polgrad.solve.linear.Lookahead;

/** Runs policies along test paths, each plan once, and warns of figures that cannot be trusted. */
final class TestRuns implements Scoring.PathRunner, AutoCloseable {
  /** Float32 is checked on so many paths of at most so many periods. */
  private static final int CHECKED_PATHS = 32;

  private static final int CHECKED_PERIODS = 1000;

  /** A difference below this share of the costs' size is ordinary float32 rounding. */
  private static final double ROUNDING = 1e-4;

  private final OpenJob job;
  private final Comparison.@Nullable Remote remote;
  private final Map<List<Object>, Outcome> outcomes = new HashMap<>();
  private final Map<String, Outcome> reported = new LinkedHashMap<>();
  private final Map<String, List<String>> notes = new HashMap<>();

  /** The engine for float64, once float32 has proved too coarse. */
  private @Nullable Engine precise;

  TestRuns(OpenJob job, Comparison.@Nullable Remote remote) {
    this.job = job;
    this.remote = remote;
  }

  /**
   * The plan on which all these policies settle, by what messages call them.
   *
   * @param sharp those of them whose intervals set the number of paths
   */
  EvaluationPaths sized(
      EvaluationPaths first, Map<String, Controller> subjects, Predicate<String> sharp) {
    Map<String, TestSizing> sizings = new LinkedHashMap<>();
    subjects.forEach(
        (subject, decisions) -> {
          // A planner or a simulator may be far slower than its graph says.
          if (!plans(decisions) && !job.problem.isBlackBox()) {
            sizings.put(
                subject,
                new TestSizing(
                    job.problem, decisions, engine(), plan -> outcome(decisions, plan, subject)));
          }
        });
    EvaluationPaths plan = first;
    for (TestSizing each : sizings.values()) {
      plan =
          each.settled(
              plan,
              job.evaluation,
              Budget.LONGER_PATHS / (precise == null ? 1 : Engine.FLOAT64_SLOWNESS));
    }
    for (Map.Entry<String, TestSizing> each : sizings.entrySet()) {
      plan = sharp.test(each.getKey()) ? each.getValue().sharpened(plan, job.evaluation) : plan;
    }
    return plan;
  }

  /** Turns to float64 if float32 shifts some policy's cost. Returns whether it shifts one by 1%. */
  boolean choosePrecision(EvaluationPaths plan, Map<String, Controller> subjects) {
    Problem problem = job.problem;
    if (job.engines.main().precision() == Precision.FLOAT64
        || problem.isBlackBox()
        || problem.needsDjl()) {
      return false;
    }
    int periods =
        problem.horizon().isFinite()
            ? plan.periods()
            : Math.min(
                Math.max(CHECKED_PATHS, CHECKED_PERIODS / problem.breadth()), plan.periods());
    EvaluationPaths few =
        plan.source().canRedraw()
            ? plan.resized(Math.min(plan.paths(), CHECKED_PATHS), periods, 0)
            : plan;
    double worst = 0;
    try (Engine wide = new SimdEngine(Precision.FLOAT64, 1)) {
      for (Map.Entry<String, Controller> each : subjects.entrySet()) {
        if (!plans(each.getValue()) && !each.getValue().uses(Op.TENSOR)) {
          worst = Math.max(worst, shift(each.getValue(), few, wide));
        }
      }
    }
    precise =
        worst > ROUNDING
            ? new SimdEngine(Precision.FLOAT64, ForkJoinPool.getCommonPoolParallelism() + 1)
            : null;
    return worst > 0.01;
  }

  /** The largest share by which float32 moves the cost or a metric. */
  private double shift(Controller decisions, EvaluationPaths few, Engine wide) {
    Outcome exact = Evaluator.run(job.problem, decisions, few, wide);
    Outcome usual = Evaluator.run(job.problem, decisions, few, job.engines.probing());
    List<CostSample> figures = exact.measures().samples();
    return IntStream.range(1, figures.size())
        .mapToDouble(i -> shift(usual.measures().samples().get(i), figures.get(i)))
        .reduce(shift(usual.sample(), exact.sample()), Math::max);
  }

  /** Zero if the difference may be luck, as on chaotic paths. */
  private static double shift(CostSample usual, CostSample exact) {
    CostSample difference = usual.minus(1, exact);
    boolean luck =
        difference.costs().length > 1
            && Math.abs(difference.estimate()) <= 4 * difference.standardError();
    double share = Math.abs(difference.estimate()) / exact.magnitude();
    return luck || Double.isNaN(share) ? 0 : share;
  }

  Engine engine() {
    return precise != null ? precise : job.engines.main();
  }

  static boolean plans(Controller decisions) {
    return Graphs.find(Op.CALL, decisions.roots()).stream()
        .anyMatch(call -> call.external() instanceof Lookahead);
  }

  /** The outcome alone, with no warning. */
  Outcome outcome(Controller decisions, EvaluationPaths plan, String subject) {
    // A recorded series is one path, which cannot be split. A planner, a draw or a memory stays
    // here.
    boolean local =
        !plan.source().canRedraw()
            || plans(decisions)
            || decisions.uses(Op.NOISE)
            || !decisions.memory().isEmpty();
    Comparison.Remote elsewhere = precise != null || local ? null : remote;
    return outcomes.computeIfAbsent(
        List.of(decisions, plan),
        absent -> {
          if (elsewhere == null) {
            return Evaluator.evaluate(job.problem, decisions, plan, engine(), subject);
          }
          FrozenPolicy frozen = Freezer.freeze(job.problem, decisions);
          Outcome joined =
              elsewhere.evaluate(new PolicyFile(frozen, job.stated.yaml(), "{}"), plan);
          return joined.under(job.problem.objective().risk());
        });
  }

  @Override
  public CostSample run(Controller decisions, EvaluationPaths plan, String subject) {
    Outcome outcome = outcome(decisions, plan, subject);
    reported.put(subject, outcome);
    List<Doubt> doubts = new ArrayList<>(Doubt.ofObjective(outcome, job.problem, subject));
    doubts.addAll(Doubt.ofMetrics(outcome, job.problem, subject));
    report(doubts, subject);
    return outcome.sample();
  }

  @Override
  public void observe(Controller decisions, EvaluationPaths plan, String subject) {
    reported.put(subject, outcome(decisions, plan, subject));
  }

  @Override
  public void review(Hindsight.Bound bound, EvaluationPaths plan, String subject) {
    Evaluator.requireValidDraws(
        job.problem, plan.first(bound.costs().costs().length), engine(), subject);
    report(Doubt.ofCosts(bound.costs(), bound.tailPaths(), job.problem, subject), subject);
  }

  private void report(List<Doubt> doubts, String subject) {
    doubts.forEach(doubt -> job.warnings.add(doubt.warning()));
    notes.put(subject, doubts.stream().map(Doubt::note).toList());
  }

  /** What the subject's paths showed, if it was run. */
  Optional<Outcome> reported(String subject) {
    return Optional.ofNullable(reported.get(subject));
  }

  /** A few words on each doubt, to stand beside the subject's figure. */
  List<String> notes(String subject) {
    return notes.getOrDefault(subject, List.of());
  }

  /** A subject's sample on its first paths, with any risk measured over those alone. */
  CostSample first(String subject, int paths) {
    Outcome outcome = requireNonNull(reported.get(subject));
    return paths == outcome.sample().costs().length
        ? outcome.sample()
        : outcome.measures().costs().first(paths).under(job.problem.objective().risk());
  }

  @Override
  public Optional<String> cheaperThan(CostSample bound) {
    for (Map.Entry<String, Outcome> each : reported.entrySet()) {
      int shared = Math.min(bound.costs().length, each.getValue().sample().costs().length);
      CostSample own = first(each.getKey(), shared);
      // A path's part in a risk depends on the other paths, so the bound cannot be cut short.
      if (!job.problem.objective().risk().isAdditive() && shared < bound.costs().length) {
        continue;
      }
      if (own.estimate() < bound.first(shared).estimate() - ROUNDING * own.magnitude()) {
        return Optional.of(each.getKey());
      }
    }
    return Optional.empty();
  }

  @Override
  public void close() {
    if (precise != null) {
      precise.close();
    }
  }
}
