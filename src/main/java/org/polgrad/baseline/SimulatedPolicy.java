package org.polgrad.baseline;

import java.util.List;
import java.util.Optional;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.FrozenPolicy;

/** A solved baseline that is a policy, whose cost the test paths tell. */
public record SimulatedPolicy(
    Controller policy, List<FrozenPolicy.Weights> parameters, String note, boolean usesRanges)
    implements Baseline.Solved {
  @Override
  public Optional<Controller> controller() {
    return Optional.of(policy);
  }

  @Override
  public Optional<Score> score(Scoring test) {
    return test.paired(test.simulate(policy), parameters, note);
  }
}
