package org.polgrad.baseline;

import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.CostSample;

/** A solved baseline whose cost needs no sampling, with the optimal policy if that is known. */
record KnownCost(double cost, @Nullable Controller policy, String note) implements Baseline.Solved {
  @Override
  public Optional<Controller> controller() {
    return Optional.ofNullable(policy);
  }

  @Override
  public Optional<Score> score(Scoring test) {
    Scoring.Tested tested = test.policy();
    Gap gap = tested == null ? null : tested.gapTo(cost, test.confidence());
    if (tested != null && policy != null) {
      CostSample excess = tested.sample().minus(1, test.simulate(policy));
      gap = Gap.of(excess.estimate(), excess.interval(test.confidence()), cost);
    }
    return test.known(cost, null, gap, note, Map.of());
  }

  @Override
  public Optional<Inputs.Rule> optimum(Problem problem) {
    return controller().map(own -> own.rule(problem));
  }

  /** A number from elsewhere is taken to be of the problem as it is stated. */
  @Override
  public boolean seeksOnlyTheMean() {
    return policy != null;
  }
}
