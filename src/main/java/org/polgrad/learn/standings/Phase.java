package org.polgrad.learn.standings;

import java.util.List;
import java.util.Optional;
import org.polgrad.simulate.Budget;

/** One step of the search. */
public interface Phase {
  /** A run of fewer updates says nothing, so a large problem overdraws the budget. */
  int LEAST_UPDATES = 100;

  void run(Standings standings, Budget budget);

  /** Each candidate gets so many updates, or what fits in a share of the budget. */
  static Phase trials(List<Candidate> candidates, int updates, double share) {
    return (standings, budget) -> {
      for (Candidate candidate : candidates) {
        if (standings.isOpen()) {
          standings.advance(
              candidate, affordable(updates, standings.trainee(), budget.allowance(share)), budget);
        }
      }
    };
  }

  /** The best trained candidate gets so many more, if they can help. */
  static Phase training(int updates, double share) {
    return (standings, budget) -> {
      List<Candidate> best =
          standings.trainee().filter(Standings.Row::canGoOn).map(Standings.Row::candidate).stream()
              .toList();
      trials(best, updates, share).run(standings, budget);
    };
  }

  private static int affordable(int updates, Optional<Standings.Row> like, double operations) {
    double fitting =
        like.map(row -> operations / row.work() * row.effort()).orElse((double) updates);
    return (int) Math.min(updates, Math.max(LEAST_UPDATES, fitting));
  }
}
