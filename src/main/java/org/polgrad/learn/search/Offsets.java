package org.polgrad.learn.search;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.List;
import java.util.Optional;
import org.polgrad.core.graph.Node;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/**
 * Training with noise keeps a decision a few deviations clear of a jump, which the policy without
 * noise has no need of. This moves each such decision by the constant that does best.
 */
final class Offsets {
  /** The steps fall from the first to the last of these, in spreads, by this factor each. */
  private static final double LONGEST = 1.0 / 8;

  private static final double SHORTEST = 1.0 / 600;
  private static final double FACTOR = 4;
  private static final int MOST_DECISIONS = 3;

  private Offsets() {}

  /** The run's policy with its noisy decisions moved; empty if it has none, or none gains. */
  static Optional<FrozenPolicy> tuned(RecipeRun run, Algorithm algorithm, Referee paths) {
    Problem problem = run.recipe().model().problem();
    List<Decision> noisy =
        problem.decisions().stream()
            .filter(each -> !each.isCategorical() && !algorithm.differentiates(each))
            .limit(MOST_DECISIONS)
            .toList();
    FrozenPolicy best = requireNonNull(run.policy());
    for (Decision decision : best.scaling() == null ? List.<Decision>of() : noisy) {
      for (double step = LONGEST; step >= SHORTEST; step /= FACTOR) {
        FrozenPolicy start = best;
        best = walk(run, start, decision, -step, paths);
        best = best.equals(start) ? walk(run, start, decision, step, paths) : best;
      }
    }
    return Optional.of(best).filter(moved -> !moved.equals(run.policy()));
  }

  private static FrozenPolicy walk(
      RecipeRun run, FrozenPolicy from, Decision decision, double step, Referee paths) {
    PolicyModel model = run.recipe().model();
    Node mask =
        concat(
            model.problem().decisions(),
            each -> fill(constant(each.equals(decision) ? step : 0), each.width()));
    FrozenPolicy best = from;
    for (int count = 0; count < FACTOR; count++) {
      Scaling scaling = requireNonNull(best.scaling());
      Scale moved =
          new Scale(scaling.decisions().restore(mask).values(), scaling.decisions().spread());
      FrozenPolicy next =
          Freezer.freeze(model, new Scaling(scaling.features(), moved), run.warm().weights());
      if (!paths.beats(next, best, 0)) {
        break;
      }
      best = next;
    }
    return best;
  }
}
