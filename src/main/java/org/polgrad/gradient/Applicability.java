package org.polgrad.gradient;

import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.finite;
import static org.polgrad.expr.Nodes.sub;

import java.util.List;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/** Refuses a method that cannot train a policy on its problem. */
final class Applicability {
  private static final int MOST_FORWARD_WEIGHTS = 500;
  private static final int MOST_MODELLED_WEIGHTS = 8;
  private static final int MOST_GRID_POINTS = 10_000;
  private static final String FIX = "Maybe use 'estimator: auto'.";

  private Applicability() {}

  static void require(Method asked, Tuning tuning, Place place, PolicyModel model) {
    Problem problem = model.problem();
    for (Decision decision : problem.decisions()) {
      if (asked.isPathwise() && decision.isCategorical()) {
        throw new BadInputException(
            place, "'" + decision.name() + "' is categorical, so it has no pathwise gradient", FIX);
      }
      if (asked == Method.ALL_ACTIONS && !decision.isCategorical()) {
        throw new BadInputException(
            place, "all-actions sums over choices, and '" + decision.name() + "' is numeric", FIX);
      }
    }
    if (asked.isPathwise() && problem.isBlackBox()) {
      throw new BadInputException(place, "a Simulator has no pathwise gradient", FIX);
    }
    if (asked == Method.REGENERATIVE
        && (!problem.horizon().isAverage() || problem.data() != null)) {
      throw new BadInputException(
          place,
          "regenerative estimates a long-run average on simulated paths",
          "It needs 'horizon: infinite' with no discount and no data. " + FIX);
    }
    if (asked == Method.FORWARD
        && (problem.needsDjl() || model.spec().type() == PolicySpec.Type.BLOCK)) {
      throw new BadInputException(
          place, "forward cannot differentiate code written on DJL arrays", FIX);
    }
    int weights = model.weightCount();
    int most =
        switch (asked) {
          case FORWARD -> MOST_FORWARD_WEIGHTS;
          case FIBONACCI -> 1;
          case KNOWLEDGE_GRADIENT -> MOST_MODELLED_WEIGHTS;
          case MONTE_CARLO -> (int) (Math.log(MOST_GRID_POINTS + 0.5) / Math.log(tuning.points()));
          default -> Integer.MAX_VALUE;
        };
    if (weights > most) {
      throw new BadInputException(
          place,
          Text.word(asked) + " takes at most " + most + " weight(s), and the policy has " + weights,
          "Maybe use a 'formula' policy with fewer, or 'estimator: auto'.");
    }
    int stated = tuning.perturbation().length;
    if (stated > 1 && stated != weights) {
      throw new BadInputException(
          place,
          "'perturbation' has " + stated + " sizes, and the policy has " + weights + " weights",
          "Maybe give one size for all.");
    }
    for (Parameter parameter :
        asked.isSearch() ? model.body().parameters() : List.<Parameter>of()) {
      if (!finite(sub(constant(parameter.max()), constant(parameter.min()))).isAll(1)) {
        throw new BadInputException(
            place,
            Text.word(asked)
                + " searches a box, and '"
                + parameter.node().name()
                + "' lacks a bound",
            "Maybe write it like {initial: 5, min: 0, max: 50}.");
      }
    }
  }
}
