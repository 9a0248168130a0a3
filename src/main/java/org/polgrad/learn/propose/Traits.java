package org.polgrad.learn.propose;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.yaml.Registry;
import org.polgrad.engine.Engine;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;

/**
 * What proposers know of a problem.
 *
 * @param problem as candidates are judged on it: with no gates, and any requirements at their first
 *     price
 * @param own the config's recipe
 * @param start the weights that the config gives it to begin from
 */
public record Traits(
    Problem problem, Recipe own, Start.@Nullable Warm start, RunSequence runs, Setup setup) {
  Engine engine() {
    return setup.engines().probing();
  }

  PolicySpec policy() {
    return own.model().spec();
  }

  TrainingSpec spec() {
    return own.spec();
  }

  boolean isSimulated() {
    return PathSource.of(problem).canRedraw();
  }

  /**
   * Whether other recipes are welcome. A config that says where to start wants its own improved.
   */
  boolean isOpen() {
    return spec().start() == null && spec().imitate() == null && !problem.needsDjl();
  }

  /**
   * The same for a network on a simulated problem. A short record cannot rank many, and with many
   * items one run takes the whole budget.
   */
  boolean variesNetwork() {
    return isOpen() && !own.model().isFormula() && isSimulated() && problem.breadth() == 1;
  }

  /** Whether the policy is a function of the whole state, as what a solver makes is. */
  boolean readsWholeState() {
    return policy().memory().size() == 0 && own.model().information().isComplete();
  }

  /** Whether the config's recipe has a pathwise gradient for every decision. */
  boolean isSmooth() {
    return own.model().problem().decisions().stream().allMatch(own.algorithm()::differentiates);
  }

  /** The config's recipe under another estimator, which needs no gates. */
  Recipe using(Registry.Type<Algorithm> estimator) {
    return own.with(new PolicyModel(problem, policy().gated(List.of()).ranking(false)))
        .with(spec().with(estimator));
  }

  /** The run that gave the best trained policy so far. */
  public Optional<RecipeRun> bestRun(Standings soFar) {
    return soFar.trainee().map(Standings.Row::policy).flatMap(runs::gave);
  }

  public Candidate trained(Recipe recipe) {
    return trained(recipe.name(), () -> recipe);
  }

  /** Takes a recipe that is made when its turn comes. */
  Candidate trained(String name, Supplier<Recipe> recipe) {
    return trained(name, recipe, false);
  }

  Candidate trained(String name, Supplier<Recipe> recipe, boolean endless) {
    return new Candidate(
        name,
        Candidate.Preference.TRAINED,
        new RecipeFit(runs, () -> recipe.get().named(name), start, endless));
  }
}
