package org.polgrad.learn.propose;

import java.util.List;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;

/** A start near each bound, since the middle of a range can lie in a poor valley. */
record Starts() implements Proposer {
  /** The share of the way to a bound. On it, half of the proposals would have no gradient. */
  private static final double NEAR = 0.9;

  @Override
  public Stage stage() {
    return Stage.OPENING;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    return !traits.variesNetwork()
            || traits.own().scales().ranged().isEmpty()
            || traits.own().model().squashes()
        ? List.of()
        : List.of(
            from(traits, "from the lower bounds", -NEAR),
            from(traits, "from the upper bounds", NEAR));
  }

  private static Candidate from(Traits traits, String name, double share) {
    Recipe own = traits.own();
    return traits.trained(
        new Recipe(name, own.model(), own.spec(), own.scales().leaning(traits.problem(), share)));
  }
}
