package org.polgrad.simulate.evaluate;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.engine.Engine;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Antithetic;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Metric;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Target;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.EvaluationSpec;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.simulate.paths.Seasons;

/**
 * Makes default test paths long enough for a figure to settle, and then many enough for a sharp
 * interval. Both budgets are counts, so a seed gives the same test on any machine.
 */
public final class TestSizing {

  /** The half-width that is aimed at, as a share of the figure. */
  private static final double PRECISION = 0.002;

  private static final int MOST_PATHS = 2_000_000;
  private static final int LEAST_PATHS = 128;

  /** Float32 counts periods exactly up to 16 million. */
  private static final int MOST_PERIODS = 10_000_000;

  /** Antithetic pairs are kept if they have at most this share of the variance of two paths. */
  private static final double HELPFUL = 0.8;

  /** Its place among the figures, before the metrics. */
  private static final int COST = 0;

  private final Problem problem;
  private final Controller decisions;
  private final Function<EvaluationPaths, Outcome> simulator;
  private final double work;

  /** Takes what runs the decisions along a plan. It is asked for some plans more than once. */
  public TestSizing(
      Problem problem,
      Controller decisions,
      Engine engine,
      Function<EvaluationPaths, Outcome> simulator) {
    this.problem = problem;
    this.decisions = decisions;
    this.simulator = simulator;
    work = engine.slowness() * ClosedLoop.work(problem, decisions);
  }

  /**
   * The plan with longer paths, and fewer unless their number is stated, until the figure settles
   * or a run would pass the budget.
   */
  public EvaluationPaths settled(EvaluationPaths first, EvaluationSpec spec, double budget) {
    Horizon horizon = problem.horizon();
    if (horizon.isFinite() || !first.source().canRedraw() || spec.periods() != null) {
      return first;
    }
    int least = Math.min(first.paths(), spec.paths() != null ? first.paths() : LEAST_PATHS);
    int longest = (int) Math.min(MOST_PERIODS, budget / work / least);
    int needed =
        horizon.isAverage() || problem.canStop()
            ? 0
            : horizon.periodsThatMatter(EvaluationPaths.TEST_TRUNCATION);
    EvaluationPaths plan =
        Math.min(needed, longest) > first.periods()
            ? lengthened(first, Math.min(needed, longest), least, spec)
            : first;
    int growth = horizon.isAverage() ? 4 : 2;
    Set<Integer> open = new HashSet<>(canSettle());
    Outcome outcome = simulator.apply(plan);
    for (List<Integer> wanting = wanting(open, outcome);
        !wanting.isEmpty() && plan.periods() <= longest / growth;
        wanting = wanting(open, outcome)) {
      EvaluationPaths longer = lengthened(plan, growth * plan.periods(), least, spec);
      try {
        outcome = simulator.apply(longer);
      } catch (RunFailedException overflow) {
        return plan;
      }
      List<Settling> figures = outcome.settling();
      open.removeIf(figure -> figures.get(figure).growsWithoutLimit());
      if (!open.contains(COST)) {
        return first;
      }
      if (Collections.disjoint(open, wanting)) {
        return plan;
      }
      plan = longer;
    }
    return plan;
  }

  /** The figures that longer paths can settle. A total of a metric on endless paths only grows. */
  private List<Integer> canSettle() {
    List<Metric> metrics = problem.objective().metrics();
    boolean ends = problem.horizon().isAverage() || problem.canStop();
    return IntStream.rangeClosed(COST, metrics.size())
        .filter(figure -> figure == COST || ends || metrics.get(figure - 1).per() != null)
        // Among many elements some always seem to drift.
        .filter(figure -> figure == COST || !metrics.get(figure - 1).element())
        .boxed()
        .toList();
  }

  private static List<Integer> wanting(Set<Integer> figures, Outcome outcome) {
    return figures.stream()
        .filter(each -> outcome.settling().get(each).needsLongerPaths())
        .toList();
  }

  private EvaluationPaths lengthened(
      EvaluationPaths plan, int periods, int least, EvaluationSpec spec) {
    long paths =
        Math.max(least, (long) plan.paths() * plan.periods() / periods / LEAST_PATHS * LEAST_PATHS);
    if (!problem.horizon().isAverage()) {
      return plan.resized((int) paths, periods, 0);
    }
    int whole = new Seasons(problem, List.of(decisions)).inHalves(periods);
    return plan.resized((int) paths, whole, Objects.requireNonNullElse(spec.warmup(), periods / 5));
  }

  /**
   * The plan with antithetic images if they help, and with the paths that a sharp interval needs.
   */
  public EvaluationPaths sharpened(EvaluationPaths first, EvaluationSpec spec) {
    if (!first.source().canRedraw()
        || spec.paths() != null
        || spec.interval() != EvaluationSpec.Kind.STUDENT) {
      return first;
    }
    Outcome plain = simulator.apply(first);
    if (plain.settling().get(COST).isUnsettled()
        || shortfall(plain, spec) <= 1
        || affordable(plain) < 2 * first.paths()) {
      return first;
    }
    EvaluationPaths plan = first;
    if (Antithetic.applies(problem)) {
      double paired =
          simulator.apply(first.withImages()).sample().standardError()
              / plain.sample().standardError();
      plan = 2 * paired * paired < HELPFUL ? first.withImages() : first;
    }
    Outcome outcome = simulator.apply(plan);
    double paths = Math.min(affordable(outcome), 1.1 * plan.paths() * shortfall(outcome, spec));
    return paths < 1.5 * plan.paths()
        ? plan
        : plan.resized((int) paths / LEAST_PATHS * LEAST_PATHS, plan.periods(), plan.warmup());
  }

  /** How many times more paths the aim would take, or a verdict on each requirement. */
  private double shortfall(Outcome outcome, EvaluationSpec spec) {
    double half = outcome.sample().interval(spec.confidence()).halfWidth();
    double most = half > 0 ? Math.pow(half / (PRECISION * outcome.sample().estimate()), 2) : 0;
    Objective objective = problem.objective();
    for (Target target : objective.targets()) {
      Interval reached =
          outcome.measures().sample(objective, target.metric()).interval(spec.confidence());
      if (Attainment.of(target, reached) == Attainment.NOT_DECIDED && reached.halfWidth() > 0) {
        most = Math.max(most, Math.pow(2 * reached.halfWidth() / target.tolerance(), 2));
      }
    }
    return most;
  }

  private double affordable(Outcome outcome) {
    double fitting =
        Math.min(
            MOST_PATHS, 2.0 * EvaluationPaths.MOST_STATE_VALUES / Evaluator.rowsPerPath(problem));
    return Math.min(fitting, Budget.MORE_PATHS / work / outcome.periodsRun());
  }
}
