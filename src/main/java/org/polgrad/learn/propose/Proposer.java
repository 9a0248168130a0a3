package org.polgrad.learn.propose;

import java.util.List;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;

/**
 * Names the candidates of one kind that fit a problem. None changes anything that the config
 * states.
 */
public interface Proposer {
  List<Proposer> ALL =
      List.of(
          new Starts(),
          new SharedBody(),
          new BlendedRows(),
          new DecisionTables(),
          new OtherGradients(),
          new SpreadStarts(),
          new GlobalSearch(),
          new PlanImitation());

  /** When its candidates get their turn. */
  enum Stage {
    /** Short trials before the first long run. */
    OPENING,
    /** Whenever a better network may have made the problem small enough to solve. */
    EXACT,
    /** Only if the leader's test leaves a doubt. */
    RIVAL
  }

  Stage stage();

  /** A candidate may read the standings when its turn comes. */
  List<Candidate> propose(Traits traits, Standings soFar);
}
