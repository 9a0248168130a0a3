package org.polgrad.simulate.improve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.random.KeyedRandom;

/**
 * Finds the best alternative in each state by successive halving, and then scores it on fresh
 * draws, so that luck in the pick is no gain.
 *
 * @param picking the rollouts that pick, which may lean on a learned value
 * @param rollouts those that score, which meet real costs alone
 * @param periods those that count in full for the pick
 */
record Race(
    DeviationRollouts picking,
    DeviationRollouts rollouts,
    Alternatives alternatives,
    int periods,
    int scoredPeriods) {
  /** The most alternatives of a state that go on after each stage. */
  private static final int[] SURVIVORS = {6, 3, 1, 1};

  /** The share of the work that goes to each stage, and to the score. */
  private static final double SHARE = 0.2;

  /** An alternative this many standard errors behind the policy's own decision drops out. */
  private static final double BEHIND = 1.5;

  /** Fewer draws say nothing of their own error. */
  private static final int LEAST_DRAWS = 4;

  private static final int LEAST_STATES = 32;

  /** A rollout costs this many periods more than its length, to set it up. */
  private static final int OVERHEAD = 2;

  /**
   * What a state's best alternative gains.
   *
   * @param score on fresh draws; null if no alternative led
   * @param claimed on the draws that picked it, which overstates it
   * @param rareGain what one draw could have added to an alternative that changed no cost, or zero
   */
  record Outcome(Visit visit, @Nullable Deviation score, double claimed, double rareGain) {}

  /** Takes the path-periods to spend. */
  List<Outcome> run(List<DeviationRollouts.Contest> entered, double steps, KeyedRandom random) {
    List<DeviationRollouts.Contest> all = affordable(entered, steps, random.nextOpen());
    double[] rareGains = new double[all.size()];
    for (int stage = 0; stage < SURVIVORS.length; stage++) {
      sample(picking, all, SHARE * steps, periods);
      if (stage == 0 && rollouts.isRandom()) {
        Arrays.setAll(rareGains, i -> rareGain(all.get(i).deviations()));
      }
      for (DeviationRollouts.Contest contest : all) {
        List<Deviation> left = contest.deviations();
        left.removeIf(each -> each.failed() || each.gain() + BEHIND * each.error() <= 0);
        left.sort(Comparator.comparingDouble(each -> -each.gain()));
        Optional<double[]> joint = stage == 0 ? joint(contest) : Optional.empty();
        left.subList(Math.min(SURVIVORS[stage], left.size()), left.size()).clear();
        joint.map(Deviation::new).ifPresent(left::add);
      }
    }
    List<Outcome> outcomes = new ArrayList<>();
    for (DeviationRollouts.Contest contest : all) {
      Deviation best = contest.deviations().isEmpty() ? null : contest.deviations().remove(0);
      Deviation score =
          best != null && best.gain() > best.error() ? new Deviation(best.decision) : null;
      Stream.ofNullable(score).forEach(contest.deviations()::add);
      double claimed = best == null ? 0 : Math.max(0, best.gain());
      outcomes.add(new Outcome(contest.visit(), score, claimed, rareGains[outcomes.size()]));
    }
    sample(rollouts, all, SHARE * steps, scoredPeriods);
    return outcomes;
  }

  /**
   * An alternative that changed no cost may matter only on a rare draw. The median of what the
   * state's other alternatives changed stands for what it would change then.
   */
  private static double rareGain(List<Deviation> tried) {
    double[] sizes =
        tried.stream().filter(each -> !each.failed()).mapToDouble(Deviation::size).toArray();
    double[] changes = Arrays.stream(sizes).filter(size -> size > 0).sorted().toArray();
    return changes.length == 0 || changes.length == sizes.length
        ? 0
        : changes[changes.length / 2] / tried.get(0).draws();
  }

  /** An even part of the states, few enough for the first stage to take its least draws. */
  private List<DeviationRollouts.Contest> affordable(
      List<DeviationRollouts.Contest> all, double steps, double offset) {
    double needed =
        all.stream().mapToDouble(each -> steps(each, periods)).sum()
            * (rollouts.isRandom() ? LEAST_DRAWS / SHARE : 2);
    int count = (int) Math.max(LEAST_STATES, Math.min(1, steps / needed) * all.size());
    return IntStream.range(0, count)
        .mapToObj(i -> all.get((int) ((i + offset) * all.size() / count)).copy())
        .toList();
  }

  /** Gains in different elements add up, so all the changes that lead are also tried at once. */
  private Optional<double[]> joint(DeviationRollouts.Contest contest) {
    List<double[]> leading =
        contest.deviations().stream()
            .filter(each -> each.gain() > each.error())
            .map(each -> each.decision)
            .toList();
    return alternatives.feasible(
        contest.visit(), Alternatives.combine(contest.visit().decision(), leading), leading);
  }

  private void sample(
      DeviationRollouts used, List<DeviationRollouts.Contest> all, double steps, int full) {
    List<DeviationRollouts.Contest> open =
        all.stream().filter(each -> !each.deviations().isEmpty()).toList();
    double each = open.stream().mapToDouble(contest -> steps(contest, full)).sum();
    used.run(open, rollouts.isRandom() ? (int) Math.max(LEAST_DRAWS, steps / each) : 1, full);
  }

  /** The path-periods of one draw of a contest. */
  private double steps(DeviationRollouts.Contest contest, int full) {
    return (1.0 + contest.deviations().size())
        * (OVERHEAD + rollouts.length(full, contest.visit().time()));
  }
}
