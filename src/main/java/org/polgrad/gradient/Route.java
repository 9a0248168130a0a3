package org.polgrad.gradient;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.polgrad.expr.Source;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/**
 * How the gradient reaches each decision.
 *
 * @param method never auto
 * @param scored the decisions that get a score-function gradient; the others get a pathwise one
 * @param reasons for each decision, its way and why
 */
public record Route(Method method, Set<Decision> scored, Map<String, String> reasons) {
  /** Checks a stated method against the problem, or picks one from the graph. */
  public static Route choose(Method asked, Place place, Problem problem, List<Jumps.Jump> jumps) {
    requireApplicable(asked, place, problem);
    Set<Decision> scored = new LinkedHashSet<>();
    Map<String, String> reasons = new LinkedHashMap<>();
    for (Decision decision : problem.decisions()) {
      Optional<Source> jump =
          jumps.stream()
              .filter(each -> each.decision().equals(decision))
              .map(Jumps.Jump::source)
              .findFirst();
      boolean score =
          asked == Method.AUTO
              ? decision.isCategorical() || jump.isPresent()
              : asked != Method.PATHWISE;
      if (score) {
        scored.add(decision);
      }
      String why =
          decision.isCategorical()
              ? "it is categorical"
              : problem.isBlackBox()
                  ? "the simulator has no derivative"
                  : jump.map(source -> "it meets a jump in " + source)
                      .orElse("its way to the cost is continuous");
      reasons.put(
          decision.name(),
          asked == Method.AUTO
              ? (score ? "reinforce" : "pathwise") + ", because " + why
              : Text.word(asked) + ", as the config asks");
    }
    return new Route(
        asked != Method.AUTO ? asked : scored.isEmpty() ? Method.PATHWISE : Method.REINFORCE,
        scored,
        reasons);
  }

  private static void requireApplicable(Method asked, Place place, Problem problem) {
    String fix = "Maybe use 'estimator: auto'.";
    for (Decision decision : problem.decisions()) {
      if (asked == Method.PATHWISE && decision.isCategorical()) {
        throw new BadInputException(
            place, "'" + decision.name() + "' is categorical, so it has no pathwise gradient", fix);
      }
      if (asked == Method.ALL_ACTIONS && !decision.isCategorical()) {
        throw new BadInputException(
            place, "all-actions sums over choices, and '" + decision.name() + "' is numeric", fix);
      }
    }
    if (asked == Method.PATHWISE && problem.isBlackBox()) {
      throw new BadInputException(place, "a Simulator has no pathwise gradient", fix);
    }
    if (asked == Method.REGENERATIVE
        && (!problem.horizon().isAverage() || problem.data() != null)) {
      throw new BadInputException(
          place,
          "regenerative estimates a long-run average on simulated paths",
          "It needs 'horizon: infinite' with no discount and no data. " + fix);
    }
  }

  /** Whether some decision's gradient flows back through later periods. */
  public boolean hasPathwisePart(Problem problem) {
    return scored.size() < problem.decisions().size();
  }
}
