package org.polgrad.learn.propose;

import java.util.List;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.policy.SharedNetwork;
import org.polgrad.model.problem.Decision;

/** One small network that like items share. */
record SharedBody() implements Proposer {
  /** With fewer items, sharing saves little. */
  private static final int LEAST_ITEMS = 4;

  @Override
  public Stage stage() {
    return Stage.OPENING;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    PolicySpec policy = traits.policy();
    int items = traits.problem().decisions().stream().mapToInt(Decision::size).max().orElse(0);
    if (!traits.variesNetwork()
        || !policy.isFormOpen()
        || policy.features() != null
        || traits.problem().isDecentralised()
        || items < LEAST_ITEMS
        || traits.problem().visibleStates().stream()
            .noneMatch(state -> state.size() > 0 && state.size() % items == 0)) {
      return List.of();
    }
    Recipe own = traits.own();
    return List.of(
        traits.trained(
            "shared body",
            () ->
                own.with(
                    own.model().with(policy.with(SharedNetwork.TYPE, policy.hidden()).small()))));
  }
}
