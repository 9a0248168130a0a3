package org.polgrad.learn.search;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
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
final class Referee {
  /** A small part of a run, and enough for paired differences of a few tenths of a percent. */
  private static final int STEPS = 1_000_000;

  /** A level or a tail takes this many times more, since no pairing makes it sharp. */
  private static final int SHARP = 3;

  /** Validation paths of a long-run average are four times this long, so that slow drift shows. */
  private static final int WINDOW = 1000;

  /** The most operations of one policy's run, if paths must be longer. */
  private static final double LENGTH_BUDGET = TestSizing.LENGTH_BUDGET / 8;

  private static final ImprovementTest.Effort GATE = new ImprovementTest.Effort(1, 0.3, 0.95);

  /** A policy passes if single decisions would gain less than this, in percent. */
  private static final double NEGLIGIBLE = 0.3;

  /** The standard errors of a lead that luck does not explain. */
  private static final double CLEAR = 3;

  private final Problem problem;
  private final Engine engine;
  private final Dataset.Part part;
  private EvaluationPaths paths;
  private final IdentityHashMap<FrozenPolicy, Optional<Outcome>> costs = new IdentityHashMap<>();

  /** Takes the config's own policy, whose rows of data all others meet too. */
  Referee(Problem problem, PolicyModel model, Engine engine, Use use, long seed) {
    this.problem = problem;
    this.engine = engine;
    Objective objective = problem.objective();
    int steps = objective.isMeanOnly() || !objective.penalty().isAll(0) ? STEPS : SHARP * STEPS;
    PathSource source = PathSource.of(problem);
    part = model.isFormula() ? Dataset.Part.TRAINING : Dataset.Part.VALIDATION;
    paths =
        model.isFormula()
            ? source.training(use, model.untrained(), steps, WINDOW, seed)
            : source.validation(use, model.untrained(), steps, WINDOW, seed);
  }

  private Optional<CostSample> sample(@Nullable FrozenPolicy policy) {
    return policy == null
        ? Optional.empty()
        : costs.computeIfAbsent(policy, this::simulate).map(Outcome::sample);
  }

  Optional<Measures> measures(FrozenPolicy policy) {
    return costs.computeIfAbsent(policy, this::simulate).map(Outcome::measures);
  }

  /** Lengthens the paths if this policy's cost settles slowly. No policy may have been run yet. */
  void settleOn(@Nullable FrozenPolicy policy) {
    if (policy == null || problem.isBlackBox() || !problem.horizon().isAverage()) {
      return;
    }
    Controller decisions = Freezer.thaw(policy, problem);
    Map<EvaluationPaths, Outcome> outcomes = new HashMap<>();
    Function<EvaluationPaths, Outcome> simulator =
        plan ->
            outcomes.computeIfAbsent(
                plan, absent -> Evaluator.run(problem, decisions, plan, engine));
    paths =
        new TestSizing(problem, decisions, engine, simulator)
            .settled(paths, EvaluationSpec.open(problem.place()), LENGTH_BUDGET);
    Optional.ofNullable(outcomes.get(paths))
        .ifPresent(outcome -> costs.put(policy, usable(outcome)));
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
    return usable(Evaluator.run(problem, decisions, paths, engine));
  }

  /** Infinite for no policy, and for one that is not finite or comes to an infeasible state. */
  double cost(@Nullable FrozenPolicy policy) {
    return sample(policy).map(CostSample::estimate).orElse(Double.POSITIVE_INFINITY);
  }

  /**
   * Whether one policy is better than another by a share of the other's cost, and by a standard
   * error.
   */
  boolean beats(@Nullable FrozenPolicy one, @Nullable FrozenPolicy other, double share) {
    return leads(one, other, share, 1);
  }

  /** The same by so many standard errors that luck is no explanation. */
  boolean clearlyBeats(@Nullable FrozenPolicy one, @Nullable FrozenPolicy other, double share) {
    return leads(one, other, share, CLEAR);
  }

  private boolean leads(
      @Nullable FrozenPolicy one, @Nullable FrozenPolicy other, double share, double errors) {
    if (sample(one).isEmpty() || sample(other).isEmpty()) {
      return sample(one).isPresent();
    }
    CostSample saving = sample(other).orElseThrow().minus(1, sample(one).orElseThrow());

    return saving.estimate() > Math.max(share * Math.abs(cost(other)), saving.margin(errors));
  }

  /** Whether the improvement test finds nothing to speak of. */
  boolean passes(@Nullable FrozenPolicy policy, Scale units, double leniency) {
    double cost = cost(policy);
    if (policy == null
        || ImprovementTest.obstacle(problem).isPresent()
        || cost == 0
        || !Double.isFinite(cost)) {
      return false;
    }
    Controller own = Freezer.thaw(policy, problem);
    Improvement found = ImprovementTest.run(problem, own, units, paths, cost, GATE, engine);
    return found.percent() < leniency * NEGLIGIBLE
        && found.interval().high() < leniency * Improvement.THRESHOLD;
  }
}
