package org.polgrad.learn.standings;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.paths.CostSample;

/** Each candidate's best policy so far, and the only place that says which one leads. */
public final class Standings {
  /** Training is on a plateau once more of it promises less than this share of the objective. */
  private static final double PLATEAU = 0.0015;

  static final int FULL_RUN = 1000;

  private static final double ROUNDING = 1e-5;

  /**
   * A candidate's record.
   *
   * @param effort the ordinary updates that its own amount to
   * @param promise the share of the objective that more work may still gain; NaN if there can be
   *     none
   */
  public record Row(
      Candidate candidate,
      @Nullable FrozenPolicy policy,
      int updates,
      int effort,
      double work,
      double promise) {
    /** Whether it has had less than one full run, which is too little to show a plateau. */
    public boolean isShort() {
      return effort < FULL_RUN;
    }

    public boolean canGoOn() {
      return !Double.isNaN(promise) && (isShort() || promise > PLATEAU);
    }
  }

  private final Judge judge;
  private final BooleanSupplier interrupted;
  private final Consumer<FrozenPolicy> newLeader;
  private final Map<Candidate, Row> rows = new LinkedHashMap<>();
  private @Nullable Row leader;
  private @Nullable Row trainee;
  private boolean solved;

  /**
   * Takes what says that the user or the clock has ended the search, and what hears of each new
   * leader.
   */
  public Standings(Judge judge, BooleanSupplier interrupted, Consumer<FrozenPolicy> newLeader) {
    this.judge = judge;
    this.interrupted = interrupted;
    this.newLeader = newLeader;
  }

  public Judge judge() {
    return judge;
  }

  public List<Row> rows() {
    return List.copyOf(rows.values());
  }

  public Optional<Row> leader() {
    return Optional.ofNullable(leader);
  }

  /** The leader among the candidates that are trained. */
  public Optional<Row> trainee() {
    return Optional.ofNullable(trainee);
  }

  /**
   * Whether the search may go on: nothing has interrupted it, and the leader is not known to be
   * optimal.
   */
  public boolean isOpen() {
    return !solved && !interrupted.getAsBoolean();
  }

  /** Gives a candidate so many updates, charges for them, and ranks the result. */
  public void advance(Candidate candidate, int updates, Budget budget) {
    Fit.Attempt attempt = candidate.fit().advance(updates);
    budget.spend(attempt.work());
    Row before = rows.getOrDefault(candidate, new Row(candidate, null, 0, 0, 0, 0));
    FrozenPolicy made = attempt.policy();
    // A later policy has learned from more paths than validation has, so luck must not unseat it.
    FrozenPolicy kept =
        made == null || leads(before.policy(), made, judge) ? before.policy() : made;
    double promise =
        kept == null
            ? Double.NaN
            : switch (attempt.outlook()) {
              case OPENING -> Double.POSITIVE_INFINITY;
              case OPEN -> promise(before, kept, attempt.effort());
              case FINAL, OPTIMAL -> Double.NaN;
            };
    Row row =
        new Row(
            candidate,
            kept,
            before.updates() + attempt.updates(),
            before.effort() + attempt.effort(),
            before.work() + attempt.work(),
            promise);
    rows.put(candidate, row);
    if (kept == null) {
      return;
    }
    if (candidate.tie() == Candidate.Preference.TRAINED && displaces(row, trainee, judge)) {
      trainee = row;
    }
    if (displaces(row, leader, judge)) {
      leader = row;
      solved = attempt.outlook() == Fit.Outlook.OPTIMAL;
      newLeader.accept(kept);
    }
  }

  /**
   * A gap that shrinks as 1 / effort leaves this much after a gain. Noise may hide part of the
   * gain.
   */
  private double promise(Row before, FrozenPolicy after, int updates) {
    CostSample earlier = Optional.ofNullable(before.policy()).flatMap(judge::sample).orElse(null);
    CostSample later = judge.sample(after).orElse(null);
    if (earlier == null || later == null) {
      return before.effort() > 0 && later == null ? 0 : Double.POSITIVE_INFINITY;
    }
    CostSample gain = earlier.minus(1, later);
    return (gain.estimate() + gain.margin(0.5))
        / (Math.abs(later.estimate()) + Double.MIN_NORMAL)
        * before.effort()
        / updates;
  }

  /** Whether a challenger takes a holder's place: by leading it, or on a tie by being preferred. */
  public static boolean displaces(Row challenger, @Nullable Row holder, Judge judge) {
    if (holder == null || holder.candidate().equals(challenger.candidate())) {
      return true;
    }
    return challenger.candidate().tie().compareTo(holder.candidate().tie()) > 0
        ? !leads(holder.policy(), challenger.policy(), judge)
        : leads(challenger.policy(), holder.policy(), judge);
  }

  /** Whether one policy costs less than another by more than luck, and by more than rounding. */
  public static boolean leads(
      @Nullable FrozenPolicy one, @Nullable FrozenPolicy other, Judge judge) {
    Optional<CostSample> own = Optional.ofNullable(one).flatMap(judge::sample);
    Optional<CostSample> theirs = Optional.ofNullable(other).flatMap(judge::sample);
    return own.isPresent()
        && theirs
            .map(
                each ->
                    each.minus(1 + ROUNDING * Math.signum(own.get().estimate()), own.get())
                        .isBeyondLuck())
            .orElse(true);
  }
}
