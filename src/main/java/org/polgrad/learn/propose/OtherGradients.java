package org.polgrad.learn.propose;

import java.util.ArrayList;
import java.util.List;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Reinforce;
import org.polgrad.learn.algorithm.Relaxation;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.problem.Decision;

/** The gradients that the config's own does not use, each of which sees what that one can miss. */
record OtherGradients() implements Proposer {
  /** Relaxing simulates every choice. With more of them it is too slow to rival head credit. */
  private static final int FEW_CHOICES = 16;

  @Override
  public Stage stage() {
    return Stage.RIVAL;
  }

  @Override
  public List<Candidate> propose(Traits traits, Standings soFar) {
    List<Candidate> candidates = new ArrayList<>();
    if (!traits.variesNetwork() || traits.spec().states("estimator")) {
      return candidates;
    }
    Algorithm own = traits.own().algorithm();
    List<Decision> decisions = traits.problem().decisions();
    // The score function sees rare jumps and coarse whole numbers.
    if (!own.hasCritic() || decisions.stream().anyMatch(own::differentiates)) {
      candidates.add(traits.trained("reinforce", () -> traits.using(Reinforce.TYPE)));
    }
    if (own.hasCritic()
        && Relaxation.fits(traits.problem())
        && (!own.comparesChoices() || traits.problem().width() <= FEW_CHOICES)
        && traits.own().scales().jumps().isEmpty()) {
      candidates.add(traits.trained("relaxed choices", () -> traits.using(Relaxation.TYPE)));
    }
    return candidates;
  }
}
