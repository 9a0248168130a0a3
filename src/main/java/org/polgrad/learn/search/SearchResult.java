package org.polgrad.learn.search;

import java.util.List;
import org.polgrad.learn.loop.Trained;
import org.polgrad.learn.standings.Candidate;

/**
 * What a search over recipes found.
 *
 * @param trained its policy and counts, with the learning curve of the run that gave the policy
 * @param stopped converged, updates or seconds
 * @param winner the name of the candidate whose policy it is
 * @param kind whether that one was given, trained or solved for
 * @param multipliers those of the requirements, if they were searched for
 */
public record SearchResult(
    Trained trained,
    String stopped,
    List<Tried> candidates,
    String winner,
    Candidate.Preference kind,
    double[] multipliers) {
  /** A recipe or a rule, all its updates, and its best objective on the common validation paths. */
  public record Tried(String name, int updates, double validation) {}
}
