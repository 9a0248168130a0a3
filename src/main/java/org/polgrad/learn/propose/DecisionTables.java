package org.polgrad.learn.propose;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Fit;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.solve.finite.RegionPlanner;

/** Dynamic programming on the whole-numbered states around those that the best network visits. */
record DecisionTables() implements Proposer {
  @Override
  public Stage stage() {
    return Stage.EXACT;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    TrainingSpec spec = traits.spec();
    Problem problem = traits.problem();
    if (!traits.policy().stated().isEmpty()
        || spec.states("estimator")
        || spec.statesGradient()
        || !traits.isSimulated()
        || !traits.readsWholeState()
        || problem.visibleStates().size() < problem.states().size()
        || traits.own().model().isFormula()
        || !problem.objective().isMeanOnly()
        || !problem.decisions().stream().allMatch(each -> each.integer() || each.isCategorical())) {
      return List.of();
    }
    Set<RecipeRun> tried = Collections.newSetFromMap(new IdentityHashMap<>());
    Fit fit =
        updates ->
            traits
                .bestRun(soFar)
                .filter(run -> !run.recipe().model().squashes() && tried.add(run))
                .flatMap(run -> around(run, traits))
                .orElse(Fit.Attempt.NONE);
    return List.of(new Candidate("dynamic programming", Candidate.Preference.EXACT, fit));
  }

  private static Optional<Fit.Attempt> around(RecipeRun run, Traits traits) {
    FrozenPolicy network = requireNonNull(run.policy());
    PolicyModel model = run.recipe().model();
    return new RegionPlanner(traits.problem(), traits.engine(), traits.spec().seed())
        .around(Freezer.thaw(network, traits.problem()))
        .map(
            found ->
                new Fit.Attempt(
                    Freezer.freeze(
                        model.overriddenBy(found.list()),
                        requireNonNull(network.scaling()),
                        run.warm().weights()),
                    0,
                    0,
                    0,
                    found.contained() ? Fit.Outlook.OPTIMAL : Fit.Outlook.FINAL));
  }
}
