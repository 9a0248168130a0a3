package org.polgrad.baseline;

import java.util.List;
import java.util.Optional;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.State;

/**
 * A baseline that reads more than the policy may. It shows what that knowledge is worth, and is
 * neither a rival nor a policy to save.
 */
public record BetterInformed(Baseline.Solved inner, List<State> read) implements Baseline.Solved {
  /** The baseline itself, if it keeps to what the policy may read. */
  public static Baseline.Solved marked(Baseline.Solved solved, Information information) {
    List<State> read = solved.readsBeyond(information);
    return read.isEmpty() ? solved : new BetterInformed(solved, read);
  }

  @Override
  public Optional<Score> score(Scoring test) {
    String note =
        "a bound, since it reads "
            + Text.list(read.stream().map(State::name).toList())
            + " where the policy may not";
    return inner.score(test).map(score -> score.noting(List.of(note)));
  }

  @Override
  public Optional<Controller> controller() {
    return inner.controller();
  }

  @Override
  public Optional<Controller> teacher() {
    return inner.teacher();
  }

  @Override
  public int mostExamples() {
    return inner.mostExamples();
  }

  @Override
  public boolean seeksOnlyTheMean() {
    return inner.seeksOnlyTheMean();
  }

  @Override
  public Baseline.Solved judgedBy(String note) {
    return new BetterInformed(inner.judgedBy(note), read);
  }

  @Override
  public boolean usesRanges() {
    return inner.usesRanges();
  }

  @Override
  public boolean isAttainable() {
    return false;
  }

  @Override
  public Baseline.Solved online() {
    return new BetterInformed(inner.online(), read);
  }
}
