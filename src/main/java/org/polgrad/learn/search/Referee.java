package org.polgrad.learn.search;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.standings.Judge;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.value.ValueFunction;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.evaluate.TestSizing;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.improve.ImprovementTest;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.EvaluationSpec;
import org.polgrad.simulate.paths.PathSource;

/** Compares policies on common validation paths, which no run has used to pick its own best. */
final class Referee implements Judge {
  /** A small part of a run, and enough for paired differences of a few tenths of a percent. */
  private static final int STEPS = 1_000_000;

  /** A level or a tail takes this many times more, since no pairing makes it sharp. */
  private static final int SHARP = 3;

  /** Validation paths of a long-run average are four times this long, so that slow drift shows. */
  private static final int WINDOW = 1000;

  /** The most operations of one policy's run, if paths must be longer. */
  private static final double LENGTH_BUDGET = Budget.LONGER_PATHS / 8;

  private static final ImprovementTest.Effort GATE = new ImprovementTest.Effort(1, 1.2e9, 0.95);

  /** A policy passes if single decisions would gain less than this, in percent. */
  private static final double NEGLIGIBLE = 0.3;

  /**
   * A gain of this many percent is too large for more of the same training to be the first remedy.
   */
  private static final double LARGE = 3;

  private final Problem problem;
  private final Engine engine;
  private final Dataset.Part part;
  private final Setup setup;
  private final boolean testable;
  private EvaluationPaths paths;
  private final IdentityHashMap<FrozenPolicy, Verdict> verdicts = new IdentityHashMap<>();
  private final IdentityHashMap<FrozenPolicy, Optional<Outcome>> costs = new IdentityHashMap<>();

  /** Takes the config's own policy, whose rows of data all others meet too. */
  Referee(Problem problem, PolicyModel model, Setup setup, Use use) {
    this.problem = problem;
    this.setup = setup;
    this.engine = setup.engines().probing();
    long seed = setup.spec().seed();
    testable =
        !model.isFormula()
            && ImprovementTest.obstacle(
                    problem, model.information(), model.spec().memory().size() > 0)
                .isEmpty();
    Objective objective = problem.objective();
    int steps = objective.isMeanOnly() || !objective.penalty().isAll(0) ? STEPS : SHARP * STEPS;
    PathSource source = PathSource.of(problem);
    part = model.isFormula() ? Dataset.Part.TRAINING : Dataset.Part.VALIDATION;
    paths =
        model.isFormula()
            ? source.training(use, model.untrained(), steps, WINDOW, seed)
            : source.validation(use, model.untrained(), steps, WINDOW, seed);
  }

  @Override
  public Optional<CostSample> sample(FrozenPolicy policy) {
    return costs.computeIfAbsent(policy, this::simulate).map(Outcome::sample);
  }

  Optional<Measures> measures(FrozenPolicy policy) {
    return costs.computeIfAbsent(policy, this::simulate).map(Outcome::measures);
  }

  @Override
  public void settleOn(FrozenPolicy policy) {
    // A required metric is not discounted, so it may outlast the costs.
    boolean slow = problem.horizon().isAverage() || !problem.objective().targets().isEmpty();
    if (problem.isBlackBox() || !slow || sample(policy).isEmpty()) {
      return;
    }
    Controller decisions = Freezer.thaw(policy, problem);
    Map<EvaluationPaths, Outcome> outcomes =
        new HashMap<>(Map.of(paths, requireNonNull(costs.get(policy)).orElseThrow()));
    Function<EvaluationPaths, Outcome> simulator =
        plan -> outcomes.computeIfAbsent(plan, absent -> run(decisions, plan));
    EvaluationPaths longer =
        new TestSizing(problem, decisions, engine, simulator)
            .settled(paths, EvaluationSpec.open(problem.place()), LENGTH_BUDGET);
    if (!longer.equals(paths)) {
      paths = longer;
      costs.clear();
      costs.put(policy, usable(simulator.apply(paths)));
    }
  }

  private Outcome run(Controller decisions, EvaluationPaths plan) {
    Outcome outcome = Evaluator.run(problem, decisions, plan, engine);
    setup.budget().spend(ClosedLoop.work(problem, decisions) * plan.paths() * outcome.periodsRun());
    return outcome;
  }

  private static Optional<Outcome> usable(Outcome outcome) {
    return Optional.of(outcome)
        .filter(each -> Double.isFinite(each.sample().estimate()) && !each.infeasible());
  }

  private Optional<Outcome> simulate(FrozenPolicy policy) {
    Controller decisions = Freezer.thaw(policy, problem);

    // A rule may read further than the rows that the networks share.
    if (!paths.source().rows(List.of(decisions), part).covers(paths.rows())) {
      return Optional.empty();
    }
    return usable(run(decisions, paths));
  }

  @Override
  public Verdict test(FrozenPolicy policy) {
    double cost = cost(policy);
    return !testable || cost == 0 || !Double.isFinite(cost)
        ? Verdict.UNTESTED
        : verdicts.computeIfAbsent(policy, absent -> test(policy, cost));
  }

  private Verdict test(FrozenPolicy policy, double cost) {
    Improvement found =
        ImprovementTest.run(
            problem,
            Freezer.thaw(policy, problem),
            ValueFunction.of(policy, problem).orElse(null),
            setup.scales().decisions(),
            paths,
            cost,
            GATE,
            engine);
    setup.budget().spend(GATE.work());
    if (found.percent() > NEGLIGIBLE && found.interval().low() > 0) {
      return found.percent() > LARGE ? Verdict.MUCH : Verdict.SOME;
    }
    // With no noise to smooth them, valleys have walls that no single decision crosses.
    if (Graphs.find(Op.NOISE, problem.outputs()).isEmpty()
        || sample(policy).orElseThrow().standardError() == 0) {
      return Verdict.UNTESTED;
    }
    // Around a fee the gains need several decisions to change together, so none may show.
    if (setup.scales().gates().isEmpty()
        && (found.percent() < NEGLIGIBLE / 3 || found.interval().low() <= 0)
        && found.decided()) {
      return Verdict.NOTHING;
    }
    // A gradient that a jump has made noisy is not given the benefit of the doubt.
    return setup.scales().jumps().stream().anyMatch(jump -> jump.at() == null)
        ? Verdict.UNTESTED
        : Verdict.UNCLEAR;
  }
}
