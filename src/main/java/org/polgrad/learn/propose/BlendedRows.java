package org.polgrad.learn.propose;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.polgrad.core.random.Use;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.data.Blends;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.SeriesBlends;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Seasons;

/**
 * More to learn from than a short record holds: made-up copies of its rows, and windows of them
 * read by their shape.
 */
record BlendedRows() implements Proposer {
  @Override
  public Stage stage() {
    return Stage.OPENING;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    Problem problem = traits.problem();
    Recipe own = traits.own();
    if (!traits.isOpen()
        || traits.isSimulated()
        || own.model().isFormula()
        || problem.isBlackBox()) {
      return List.of();
    }
    Dataset data = problem.data();
    long key = Use.BLENDS.key(traits.spec().seed());
    if (PathSource.of(problem).isUneven()) {
      SeriesBlends copies = new SeriesBlends(data, requireNonNull(data.panel()));
      return blended(
          traits, copies.areWorthwhile(), () -> copies.extended(key), traits.policy().small());
    }
    // Made-up rows shift t, by whole seasons and whole paths.
    long season = new Seasons(problem, List.of(own.model().untrained())).whole(1);
    long stride = ArithmeticUtils.lcm(season, Math.max(1L, problem.horizon().periods()));
    Blends blends = new Blends(data, (int) Math.min(stride, data.rows()));
    return blended(
        traits,
        blends.areWorthwhile(),
        () -> blends.extended(key),
        traits.policy().with(PolicySpec.DefaultFeatures.RELATIVE));
  }

  private static List<Candidate> blended(
      Traits traits, boolean worthwhile, Supplier<Dataset> rows, PolicySpec policy) {
    Supplier<Recipe> recipe =
        () -> traits.own().with(new PolicyModel(traits.problem().on(rows.get()), policy));
    return worthwhile
        ? List.of(
            traits.trained("blended rows", recipe, !PathSource.of(traits.problem()).isUneven()))
        : List.of();
  }
}
