package org.polgrad.simulate.improve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Measures for how many periods a changed decision changes the costs, path by path. The mean change
 * would say less: a thin, long tail, such as the loss of a seat that was sold too early, drowns in
 * noise, and a rollout that misses it favours every short-sighted decision.
 */
final class EffectLength {
  private static final int STATES = 32;
  private static final int ALTERNATIVES = 3;
  private static final int DRAWS = 2;
  private static final int SHORTEST = 4;

  /** A longer effect shows when the score's two lengths disagree. */
  private static final int LONGEST = 256;

  /** The share of the absolute change in cost that must count in full. */
  private static final double SEEN = 0.9;

  private EffectLength() {}

  static int of(DeviationRollouts rollouts, List<DeviationRollouts.Contest> contests) {
    List<DeviationRollouts.Contest> few = new ArrayList<>();
    for (int i = 0; i < contests.size(); i += Math.max(1, contests.size() / STATES)) {
      List<Deviation> all = contests.get(i).deviations();
      few.add(
          new DeviationRollouts.Contest(
              contests.get(i).visit(), all.subList(0, Math.min(ALTERNATIVES, all.size()))));
    }
    // Each deviation counts alike, whatever its size.
    double[] shares = new double[LONGEST];
    for (double[] changes : rollouts.changesByPeriod(few, DRAWS, LONGEST)) {
      double total = Arrays.stream(changes).limit(LONGEST).sum();
      for (int i = 0;
          Double.isFinite(total) && total > 0 && i < Math.min(LONGEST, changes.length);
          i++) {
        shares[i] += changes[i] / total;
      }
    }
    double wanted = SEEN * Arrays.stream(shares).sum();
    int length = 0;
    for (double seen = 0; seen < wanted; length++) {
      seen += shares[length];
    }
    return Math.max(SHORTEST, length);
  }
}
