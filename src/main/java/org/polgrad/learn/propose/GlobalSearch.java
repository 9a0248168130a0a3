package org.polgrad.learn.propose;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.sub;

import java.util.List;
import org.polgrad.learn.algorithm.CrossEntropy;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.Network;
import org.polgrad.model.policy.PolicyModel;

/**
 * The cross-entropy method on a rule or a linear policy, which crosses ridges that stop a gradient.
 */
record GlobalSearch() implements Proposer {
  /** It ranks points by large differences, which few paths show. */
  private static final int BATCH = 32;

  @Override
  public Stage stage() {
    return Stage.RIVAL;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    TrainingSpec spec = traits.spec();
    PolicyModel own = traits.own().model();
    boolean fits =
        own.isFormula()
            ? traits.isOpen() && (!traits.isSmooth() || isBoxed(own))
            : traits.variesNetwork() && traits.policy().isFormOpen();
    if (!fits || spec.states("estimator") || spec.states("batch") || spec.statesGradient()) {
      return List.of();
    }
    Recipe search = traits.using(CrossEntropy.TYPE);
    PolicyModel model =
        own.isFormula()
            ? own
            : search.model().with(search.model().spec().with(Network.LINEAR, List.of()));
    Recipe recipe = search.with(model).with(search.spec().with(spec.paths().with(BATCH, null, 1)));
    return model.weightCount() > CrossEntropy.MOST_WEIGHTS
        ? List.of()
        : List.of(
            traits.trained(
                recipe.named(own.isFormula() ? "global search" : "global search, linear")));
  }

  private static boolean isBoxed(PolicyModel model) {
    return model.body().parameters().stream()
        .allMatch(each -> finite(sub(constant(each.max()), constant(each.min()))).isAll(1));
  }
}
