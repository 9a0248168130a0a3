package org.polgrad.simulate.improve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.polgrad.model.problem.Horizon;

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

  /**
   * The periods that are looked at. A finite horizon up to this long is rolled out to its end, and
   * a longer effect that never pauses shows when the score's two lengths disagree.
   */
  private static final int USUAL_LOOK = 256;

  /** Where the state has changed and the cost has not yet, the look is this long. */
  private static final int LONG_LOOK = 4096;

  /** The share of the absolute change in cost that must count in full. */
  private static final double SEEN = 0.9;

  /** The share of the deviations in which a late effect is no accident. */
  private static final double COMMON = 0.2;

  private EffectLength() {}

  static int of(
      Horizon horizon, DeviationRollouts rollouts, List<DeviationRollouts.Contest> contests) {
    if (horizon.isFinite() && horizon.periods() <= USUAL_LOOK) {
      return horizon.periods();
    }
    List<DeviationRollouts.Contest> few = new ArrayList<>();
    for (int i = 0; i < contests.size(); i += Math.max(1, contests.size() / STATES)) {
      List<Deviation> all = contests.get(i).deviations();
      few.add(
          new DeviationRollouts.Contest(
              contests.get(i).visit(), all.subList(0, Math.min(ALTERNATIVES, all.size()))));
    }
    // A change that stays in the state meets whatever comes later, the terminal cost above all.
    if (horizon.isFinite()) {
      List<DeviationRollouts.Effect> early = rollouts.effects(few, DRAWS, USUAL_LOOK / 3);
      if (early.stream().filter(DeviationRollouts.Effect::lingers).count()
          > COMMON * early.size()) {
        return horizon.periods();
      }
    }
    List<DeviationRollouts.Effect> effects = rollouts.effects(few, DRAWS, USUAL_LOOK);
    return effects.stream().filter(EffectLength::isPending).count() > COMMON * effects.size()
        ? covering(rollouts.effects(few, 1, LONG_LOOK), LONG_LOOK)
        : covering(effects, USUAL_LOOK);
  }

  /** Whether the cost has stopped changing for a while, and yet more is to come. */
  private static boolean isPending(DeviationRollouts.Effect effect) {
    double[] changes = effect.changes();
    return changes.length > USUAL_LOOK
        && Arrays.stream(changes, USUAL_LOOK / 2, USUAL_LOOK).sum() == 0
        && (effect.lingers() || Arrays.stream(changes).skip(USUAL_LOOK).sum() > 0);
  }

  private static int covering(List<DeviationRollouts.Effect> effects, int look) {
    // Each deviation counts alike, whatever its size.
    double[] shares = new double[look];
    for (DeviationRollouts.Effect effect : effects) {
      double[] changes = effect.changes();
      double total = Arrays.stream(changes).limit(look).sum();
      for (int i = 0;
          Double.isFinite(total) && total > 0 && i < Math.min(look, changes.length);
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
