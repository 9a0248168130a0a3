package org.polgrad.learn.propose;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.polgrad.core.random.Use;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.Trainer;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Fit;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.Demonstrations;
import org.polgrad.solve.linear.RecordedPlans;

/**
 * On recorded rows, a network that first imitates the rolling linear program, if that leads on
 * validation.
 */
record PlanImitation() implements Proposer {
  /**
   * Imitation loses a little, so a plan must lead by this share of the cost to be worth learning
   * from.
   */
  private static final double LEAD = 0.05;

  /** Each example is a linear program. */
  private static final int EXAMPLES = 2048;

  @Override
  public Stage stage() {
    return Stage.RIVAL;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    Recipe own = traits.own().named("imitated plan");
    if (!traits.isOpen()
        || traits.isSimulated()
        || own.model().isFormula()
        || !traits.isSmooth()
        || !traits.readsWholeState()) {
      return List.of();
    }
    Fit fit =
        updates ->
            leadingPlan(traits, soFar)
                .map(
                    plan ->
                        Demonstrations.of(
                            traits.problem(),
                            plan,
                            EXAMPLES,
                            own.model(),
                            own.scales().decisions(),
                            own.spec().seed(),
                            traits.engine()))
                .map(
                    examples ->
                        Start.Warm.of(Trainer.imitate(own.model(), traits.setup(), examples, null)))
                .map(warm -> new RecipeFit(traits.runs(), () -> own, warm, false).advance(updates))
                .orElse(Fit.Attempt.NONE);
    return List.of(new Candidate(own.name(), Candidate.Preference.TRAINED, fit));
  }

  /**
   * Hindsight is one program and the plan is many, so the plan is run only if hindsight leaves it
   * room to lead.
   */
  private static Optional<Controller> leadingPlan(Traits traits, Standings soFar) {
    Problem problem = traits.problem();
    double best = soFar.judge().cost(soFar.leader().map(Standings.Row::policy).orElse(null));
    Predicate<CostSample> leads =
        costs -> costs.estimate() + LEAD * Math.abs(costs.estimate()) < best;
    Function<Controller, EvaluationPaths> paths =
        reader ->
            PathSource.of(problem).validation(Use.CANDIDATES, reader, 0, 0, traits.spec().seed());
    return RecordedPlans.hindsight(problem, paths.apply(traits.own().model().untrained()))
        .filter(bound -> leads.test(bound.costs()))
        .flatMap(bound -> RecordedPlans.rolling(problem, paths, traits.engine()))
        .filter(plan -> leads.test(plan.costs()))
        .map(RecordedPlans.Rolling::policy);
  }
}
