package org.polgrad.learn.standings;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.simulate.Budget;

/**
 * Tests the best trained policy, and lets the verdict choose the next step. With nothing to gain it
 * ends. A small gain gets more of the same training, until that reaches a plateau. A large gain, or
 * one that training cannot collect, gives the rivals their turn.
 */
public record Refinement(List<Candidate> rivals) implements Phase {
  private static final int TRIAL_UPDATES = 300;

  /** A rival's trial, and any longer run, as shares of the budget. */
  private static final double TRIAL_SHARE = 0.04;

  private static final double RUN_SHARE = 0.4;

  /** A trial that trails by this share of the cost will not catch up. */
  private static final double HOPELESS = 0.15;

  /**
   * The test can miss gains in a noisy problem, so its silence ends training only if that promises
   * less than this.
   */
  private static final double UNSEEN = 0.003;

  @Override
  public void run(Standings standings, Budget budget) {
    Judge judge = standings.judge();
    standings.trainee().map(Standings.Row::policy).ifPresent(judge::settleOn);
    for (boolean challenged = false; standings.isOpen(); ) {
      Standings.Row best = standings.trainee().orElse(null);
      Judge.Verdict verdict =
          best == null ? Judge.Verdict.MUCH : judge.test(requireNonNull(best.policy()));
      // However large the problem, the best candidate is not cut off before one full run.
      boolean early = best != null && best.isShort();
      boolean canGoOn = best != null && best.canGoOn() && (early || hasRoom(budget));
      boolean doubted =
          (verdict != Judge.Verdict.NOTHING && verdict != Judge.Verdict.UNCLEAR)
              || isOutdone(standings);
      if (doubted
          && !challenged
          && (!canGoOn
              || (!early && verdict == Judge.Verdict.MUCH)
              || budget.shareAfter(0) > RUN_SHARE)) {
        challenged = true;
        challenge(standings, budget);
      } else if (best != null
          && canGoOn
          && (verdict != Judge.Verdict.NOTHING || best.promise() > UNSEEN)) {
        Phase.training(
                Math.max(Standings.FULL_RUN, best.effort()),
                early ? Double.POSITIVE_INFINITY : RUN_SHARE)
            .run(standings, budget);
      } else {
        return;
      }
    }
  }

  /** A given rule that is far ahead proves a gain that a noisy test cannot show. */
  private static boolean isOutdone(Standings standings) {
    return standings
        .leader()
        .filter(row -> row.candidate().tie() == Candidate.Preference.GIVEN)
        .filter(row -> isHopeless(standings.trainee().orElse(null), row, standings.judge()))
        .isPresent();
  }

  private static boolean isHopeless(
      Standings.@Nullable Row trailing, Standings.@Nullable Row leading, Judge judge) {
    double least = judge.cost(leading == null ? null : leading.policy());
    return judge.cost(trailing == null ? null : trailing.policy())
        > least + HOPELESS * Math.abs(least);
  }

  /** Whether enough is left for a run that could show a gain. */
  public static boolean hasRoom(Budget budget) {
    return budget.shareAfter(0) < 1 - 2 * TRIAL_SHARE;
  }

  /** A trial is too short to pass the leader, so the best one that is not hopeless goes on. */
  private void challenge(Standings standings, Budget budget) {
    Phase.trials(rivals, TRIAL_UPDATES, TRIAL_SHARE).run(standings, budget);
    Judge judge = standings.judge();

    List<Candidate> finalist =
        standings.rows().stream()
            .filter(row -> rivals.contains(row.candidate()) && row.canGoOn() && hasRoom(budget))
            .filter(row -> !isHopeless(row, standings.trainee().orElse(null), judge))
            .min(Comparator.comparingDouble(row -> judge.cost(row.policy())))
            .map(Standings.Row::candidate)
            .stream()
            .toList();
    fullRun(finalist).run(standings, budget);
  }

  /** The run in which a candidate that trails may yet pass the leader. */
  public static Phase fullRun(List<Candidate> candidates) {
    return Phase.trials(candidates, Standings.FULL_RUN, RUN_SHARE / 2);
  }
}
