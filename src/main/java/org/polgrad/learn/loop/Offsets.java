package org.polgrad.learn.loop;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.List;
import java.util.function.Function;
import org.polgrad.core.graph.Node;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Decision;
import org.polgrad.simulate.paths.CostSample;

/**
 * Training with noise keeps a decision a few deviations clear of a jump, which the policy without
 * noise has no need of. This moves each such decision by the constant that does best on validation.
 */
final class Offsets {
  /** The steps fall from the first to the last of these, in spreads, by this factor each. */
  private static final double LONGEST = 1.0 / 8;

  private static final double SHORTEST = 1.0 / 600;
  private static final int FACTOR = 4;
  private static final int MOST_DECISIONS = 3;

  private Offsets() {}

  /** Takes the validation costs of some weights under the found policy's scaling. */
  static Selection.Candidate of(
      Selection.Candidate found, Trainables trainables, Function<double[], CostSample> costs) {
    PolicyModel model = trainables.model();
    Scaling scaling = found.scaling();
    double[] weights = found.weights();
    List<Decision> noisy =
        model.problem().decisions().stream()
            .filter(each -> !each.isCategorical() && trainables.scored().contains(each))
            .limit(MOST_DECISIONS)
            .toList();
    CostSample least = noisy.isEmpty() ? null : costs.apply(weights);
    for (Decision decision : noisy) {
      Node own =
          concat(
              model.problem().decisions(),
              each -> fill(constant(each.equals(decision) ? 1 : 0), each.width()));
      for (double size = LONGEST; size >= SHORTEST; size /= FACTOR) {
        for (double step : new double[] {-size, size}) {
          Scale moved =
              new Scale(
                  scaling.decisions().restore(mul(own, step)).values(),
                  scaling.decisions().spread());
          for (int count = 0; count < FACTOR; count++) {
            double[] next =
                model.body().rescale(weights, new Scaling(scaling.features(), moved), scaling);
            CostSample sample = costs.apply(next);
            if (!requireNonNull(least).minus(1, sample).isBeyondLuck()) {
              break;
            }
            weights = next;
            least = sample;
          }
        }
      }
    }
    return new Selection.Candidate(found.update(), found.cost(), scaling, weights);
  }
}
