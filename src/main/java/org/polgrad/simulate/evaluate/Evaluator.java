package org.polgrad.simulate.evaluate;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.CostTerm;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.Runner;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;

/** Runs one policy along a plan, as often as its weights change. */
public final class Evaluator {
  public static final String SETTINGS = "'evaluation.paths'";

  /** An engine runs about so many paths side by side, until the last of them stops. */
  private static final int TILE = 64;

  private final Horizon horizon;
  private final Node time;
  private final EvaluationPaths plan;
  private final Runner runner;
  private final Batch batch;
  private final int worstRow;

  /** Below zero if paths cannot stop. */
  private final int aliveRow;

  private final boolean onceThrough;
  private final List<Decision> whole;
  private final DrawCheck draws;
  private final Objective objective;

  /**
   * The tally's row of the multipliers' penalty, after which the metrics' terms stand, and then
   * their late parts.
   */
  private final int penaltyRow;

  /** The terms of the cost that it adds up apart, in the tally's last rows. */
  private final List<CostTerm> breakdown;

  public Evaluator(
      Problem problem, Controller decisions, EvaluationPaths plan, Workspace workspace) {
    this(problem, decisions, plan, workspace, List.of());
  }

  private Evaluator(
      Problem problem,
      Controller decisions,
      EvaluationPaths plan,
      Workspace workspace,
      List<CostTerm> breakdown) {
    this.breakdown = breakdown;
    this.horizon = problem.horizon();
    this.time = problem.time();
    this.plan = plan;
    onceThrough = plan.source().isOnePath();
    ClosedLoop loop = ClosedLoop.along(plan, problem, decisions, false);
    List<Carry> carries =
        new ArrayList<>(
            loop.carries(Nodes.ONE, plan.source().canRedraw() ? Nodes.ZERO : problem.time()));
    whole = problem.decisions().stream().filter(each -> each.integer() && each.size() > 0).toList();
    Node worst = input("worst violation, largest magnitude, and fractions", 2 + whole.size());
    Node magnitude = problem.largest(Requirement::magnitude);
    Node fractions = concat(whole, each -> sum(abs(sub(each.input(), round(each.input())))));
    Node latest = loop.whileAlive(loop.close(concat(problem.violation(), magnitude, fractions)));
    carries.add(new Carry(worst, Nodes.ZERO, max(worst, latest)));
    draws = new DrawCheck(loop);
    carries.addAll(draws.carries());
    Node clock = input("counted periods", 1);
    carries.add(new Carry(clock, constant(-plan.warmup()), add(clock, Nodes.ONE)));
    // A running product of float32 discounts near 1 would drift by tenths of a percent.
    Node weight =
        horizon.discount() < 1 ? exp(mul(relu(clock), Math.log(horizon.discount()))) : Nodes.ONE;
    Node tally = onceThrough ? loop.cost() : mul(weight, loop.cost());
    if (!horizon.isFinite() && !onceThrough) {
      tally =
          where(
              atMost(constant(0, plan.periods() - latePeriods(), 0), clock),
              concat(tally, tally, square(tally)),
              Nodes.ZERO);
    }
    Node last = horizon.isFinite() ? mul(weight, loop.terminal()) : Nodes.ZERO;
    objective = problem.objective();
    penaltyRow = tally.size();
    Node penalty = mul(weight, loop.close(objective.penalty()));
    Node counts = mul(loop.alive(), atMost(Nodes.ZERO, clock));
    Node terms = concat(penalty, loop.close(objective.terms()));
    Node isLate = atMost(constant(plan.periods() - latePeriods()), clock);
    Node lateTerms =
        horizon.isFinite() || onceThrough
            ? zeros(0)
            : where(isLate, loop.close(objective.terms()), Nodes.ZERO);
    Node extras =
        objective.metrics().isEmpty()
            ? zeros(0)
            : where(counts, concat(terms, lateTerms), Nodes.ZERO);
    Node byTerm = loop.close(concat(breakdown, CostTerm::each));
    Node lastByTerm = mul(weight, loop.whileAlive(loop.close(concat(breakdown, CostTerm::last))));
    Scan scan =
        new Scan(
            carries,
            concat(
                tally,
                extras,
                where(counts, onceThrough ? byTerm : mul(weight, byTerm), Nodes.ZERO)),
            concat(
                fill(last, tally.size()),
                zeros(extras.size()),
                horizon.isFinite() ? lastByTerm : zeros(breakdown.size())),
            loop.running(),
            null);
    runner = new Runner(scan, workspace, plan.paths(), plan.warmup() + plan.periods(), SETTINGS);
    batch = runner.batch;
    if (onceThrough) {
      batch.traced();
    }
    worstRow = scan.rowOf(worst);
    aliveRow = problem.canStop() ? scan.rowOf(loop.alive()) : -1;
  }

  /** The least that an evaluation keeps of each path: its state and clock twice, and its costs. */
  public static double rowsPerPath(Problem problem) {
    return 2.0 * (problem.state().size() + 4) + 3 + 10 * problem.objective().metrics().size();
  }

  /** Runs a policy that has no open weights, and checks nothing. */
  public static Outcome run(
      Problem problem, Controller decisions, EvaluationPaths plan, Engine engine) {
    try (Workspace workspace = engine.open(List.of())) {
      return new Evaluator(problem, decisions, plan, workspace).run();
    }
  }

  /** Evaluates a policy that has no open weights. A non-finite result is an error. */
  public static Outcome evaluate(
      Problem problem, Controller decisions, EvaluationPaths plan, Engine engine, String subject) {
    return evaluate(problem, decisions, plan, 0, engine, subject);
  }

  /** The same for paths that are part of a larger plan, from the given one on. */
  public static Outcome evaluate(
      Problem problem,
      Controller decisions,
      EvaluationPaths plan,
      int firstPath,
      Engine engine,
      String subject) {
    return plan.problems(problem).stream()
        .map(each -> checked(each, decisions, plan, firstPath, engine, subject))
        .reduce(Outcome::meanWith)
        .orElseThrow();
  }

  private static Outcome checked(
      Problem problem,
      Controller decisions,
      EvaluationPaths plan,
      int firstPath,
      Engine engine,
      String subject) {
    try (Workspace workspace = engine.open(List.of())) {
      List<CostTerm> terms = problem.objective().breakdown();
      Evaluator evaluator =
          new Evaluator(problem, decisions, plan, workspace, terms.size() > 1 ? terms : List.of());
      evaluator.batch.firstPath = firstPath;
      Outcome outcome = evaluator.run();
      evaluator.draws.require(evaluator.runner, subject, Set.of());
      evaluator.requireWhole(subject);
      if (!Double.isFinite(outcome.sample().estimate())) {
        throw new RunFailedException(
            "the test of "
                + subject
                + " failed: "
                + evaluator.fault(Map.of(), engine.precision()).orElse("its cost overflows."));
      }
      return outcome;
    }
  }

  /**
   * Refuses a draw whose parameters are out of range on some paths, whatever is decided. It is for
   * a bound, which has no policy to run.
   */
  public static void requireValidDraws(
      Problem problem, EvaluationPaths plan, Engine engine, String subject) {
    Controller idle =
        Controller.of(problem.decisions().stream().map(each -> zeros(each.size())).toList());
    try (Workspace workspace = engine.open(List.of())) {
      Evaluator evaluator = new Evaluator(problem, idle, plan, workspace);
      if (!evaluator.draws.carries().isEmpty()) {
        evaluator.run();
        evaluator.draws.require(evaluator.runner, subject, problem.movedByDecisions());
      }
    }
  }

  /** The error that a few short paths under random decisions would meet in a draw, if any. */
  public static Optional<String> invalidDraw(Problem problem, Controller decisions, Engine engine) {
    int periods = Math.min(TILE, problem.horizon().periodsThatMatter(0.01));
    try (Workspace workspace = engine.open(List.of())) {
      Evaluator evaluator =
          new Evaluator(
              problem, decisions, EvaluationPaths.drawn(problem, TILE, periods, 0, 0), workspace);
      if (!evaluator.draws.carries().isEmpty()) {
        evaluator.run();
        evaluator.draws.require(evaluator.runner, "random decisions", Set.of());
      }
      return Optional.empty();
    } catch (BadInputException invalid) {
      return Optional.ofNullable(invalid.getMessage());
    }
  }

  public Outcome run() {
    if (!plan.source().canRedraw()) {
      runner.set(time, 0, IntStream.range(0, plan.paths()).mapToDouble(plan::firstTime).toArray());
    }
    runner.run(plan.key());
    double worst = largest(worstRow);
    boolean infeasible = worst > Requirement.TOLERANCE * largest(worstRow + 1);
    List<CostSample> samples = new ArrayList<>(List.of(sample(0, true)));
    IntStream.range(0, 2 * objective.metrics().size())
        .forEach(i -> samples.add(sample(penaltyRow + 1 + i, false)));
    int rows = runner.scan.tally().size();
    Measures measures =
        new Measures(
            samples,
            IntStream.range(rows - breakdown.size(), rows)
                .mapToObj(row -> sample(row, true))
                .toList());
    boolean endless = !horizon.isFinite() && plan.source().canRedraw();
    List<Settling> settling = new ArrayList<>();
    settling.add(endless ? costSettling(measures.costs()) : Settling.complete(measures.costs()));
    for (int i = 0; i < objective.metrics().size(); i++) {
      CostSample level = measures.sample(objective, i);
      settling.add(endless ? metricSettling(i, level) : Settling.complete(level));
    }
    boolean totalled = horizon.isFinite() || (endless && !horizon.isAverage());
    if (!totalled) {
      CostSample costs = measures.costs();
      return new Outcome(
          costs, measures, worst, infeasible, settling, costs.costs().length, batch.periods);
    }
    double[] totals = batch.tallyRow(0);
    double[] penalties =
        objective.metrics().isEmpty() ? new double[totals.length] : batch.tallyRow(penaltyRow);
    CostSample sample = plan.sample(objective.risk().contributions(totals, penalties));
    double tail = objective.risk().tailPaths(totals) / plan.repeats();
    return new Outcome(sample, measures, worst, infeasible, settling, tail, periodsRun());
  }

  private Settling costSettling(CostSample costs) {
    if (!horizon.isAverage()) {
      return new Settling(costs, null, 0, lateShare(0, 1));
    }
    double squares = batch.meanTally(2) / plan.periods();
    double variance = squares - Math.pow(costs.estimate(), 2);
    // A smaller variance is lost in the rounding of the squares.
    double memory =
        variance > 1e-5 * squares && batch.paths > 1
            ? batch.paths * Math.pow(costs.standardError(), 2) / variance
            : 0;
    return new Settling(costs, drift(0, 1), memory, 0);
  }

  /** A metric is not discounted. So a total needs paths that have ended, and a rate must settle. */
  private Settling metricSettling(int metric, CostSample level) {
    int sum = penaltyRow + 1 + 2 * metric;
    int late = sum + 2 * objective.metrics().size();
    boolean ratio = objective.metrics().get(metric).per() != null;
    if (aliveRow >= 0) {
      int from = aliveRow * batch.paths;
      double alive = Arrays.stream(batch.carried, from, from + batch.paths).average().orElseThrow();
      return new Settling(level, null, 0, alive);
    }
    if (!ratio) {
      return horizon.isAverage()
          ? new Settling(level, drift(sum, late), 0, 0)
          : new Settling(level, null, 0, lateShare(sum, late));
    }
    double per = batch.meanTally(sum + 1) / plan.periods();
    double[] change = drift(sum, late).minus(level.estimate(), drift(sum + 1, late + 1)).costs();
    return new Settling(
        level,
        CostSample.independent(Arrays.stream(change).map(each -> each / per).toArray()),
        0,
        0);
  }

  /** For each path, the mean of its late periods less that of the others. */
  private CostSample drift(int totalRow, int lateRow) {
    double[] totals = batch.tallyRow(totalRow);
    double[] drift = batch.tallyRow(lateRow);
    int early = plan.periods() - latePeriods();
    Arrays.setAll(drift, i -> drift[i] / latePeriods() - (totals[i] - drift[i]) / early);
    return CostSample.independent(drift);
  }

  private double lateShare(int totalRow, int lateRow) {
    return batch.meanTally(lateRow) == 0
        ? 0
        : Math.abs(batch.meanTally(lateRow))
            / CostSample.independent(batch.tallyRow(totalRow)).magnitude();
  }

  /** A row of the tally: per period for a long-run average, and otherwise as a path's total. */
  private CostSample sample(int row, boolean discounted) {
    double[] totals = batch.tallyRow(row);
    if (!onceThrough) {
      return plan.sample(
          IntStream.range(0, totals.length)
              .mapToDouble(path -> totals[path] / (horizon.isAverage() ? plan.counted(path) : 1))
              .toArray());
    }
    double factor = horizon.isAverage() || discounted ? 1 : plan.periods();
    CostSample periods =
        plan.sample(
            IntStream.range(plan.warmup() * batch.paths, batch.periods * batch.paths)
                .mapToDouble(i -> factor * batch.traced(i / batch.paths, row, i % batch.paths))
                .toArray());
    return discounted ? periods : new CostSample(periods.costs(), true, 1);
  }

  /** Time stands still on a path that has stopped. */
  private double periodsRun() {
    int at = runner.scan.rowOf(time) * batch.paths;
    double sum = 0;
    for (int first = 0; first < batch.paths; first += TILE) {
      int end = Math.min(batch.paths, first + TILE);
      sum +=
          (end - first)
              * (1 + Arrays.stream(batch.carried, at + first, at + end).max().orElseThrow());
    }
    return Math.min(batch.periods, sum / batch.paths);
  }

  private void requireWhole(String subject) {
    for (int i = 0; i < whole.size(); i++) {
      if (largest(worstRow + 2 + i) > Requirement.TOLERANCE) {
        Decision decision = whole.get(i);
        throw decision.error(
            subject + " gives '" + decision.name() + "' values that are not whole numbers",
            "Maybe it was trained without 'integer'; train on this config, with it as"
                + " 'training.start'.");
      }
    }
  }

  /** Why the last run was not finite. */
  public Optional<String> fault(Map<Node, double[]> weights, Precision precision) {
    return runner.fault(weights, precision);
  }

  private double largest(int row) {
    return Arrays.stream(batch.carried, row * batch.paths, (row + 1) * batch.paths)
        .max()
        .orElseThrow();
  }

  /**
   * The last periods, which are also summed apart: half of an average's, a quarter of a total's.
   */
  private int latePeriods() {
    return plan.periods() / (horizon.isAverage() ? 2 : 4);
  }
}
