package org.polgrad.gradient;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.polgrad.expr.Source;
import org.polgrad.policy.PolicyModel;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/**
 * How the gradient reaches each decision.
 *
 * @param method never auto
 * @param scored the decisions that get no pathwise gradient
 * @param reasons for each decision, its way and why
 */
public record Route(Method method, Set<Decision> scored, Map<String, String> reasons) {
  /**
   * With more weights than this, two measurements say too little, and a score function does better.
   */
  private static final int MOST_PERTURBED_WEIGHTS = 200;

  /** Checks a stated method against the problem and the policy, or picks one from their graph. */
  public static Route choose(
      Method asked, Tuning tuning, Place place, PolicyModel model, List<Jumps.Jump> jumps) {
    Applicability.require(asked, tuning, place, model);
    Problem problem = model.problem();
    Optional<Source> step =
        asked == Method.AUTO
                && model.isFormula()
                && model.weightCount() > 0
                && model.weightCount() <= MOST_PERTURBED_WEIGHTS
            ? Stream.concat(Jumps.inFormula(model).stream(), jumps.stream().map(Jumps.Jump::source))
                .findFirst()
            : Optional.empty();
    if (step.isPresent()) {
      Map<String, String> same = new LinkedHashMap<>();
      problem
          .decisions()
          .forEach(
              decision ->
                  same.put(
                      decision.name(),
                      "spsa, because "
                          + (problem.isBlackBox()
                              ? "the simulator has no derivative"
                              : "the formula's parameters meet a jump in " + step.get())));
      return new Route(Method.SPSA, Set.copyOf(problem.decisions()), same);
    }
    Set<Decision> scored = new LinkedHashSet<>();
    Map<String, String> reasons = new LinkedHashMap<>();
    for (Decision decision : problem.decisions()) {
      Optional<Source> jump =
          jumps.stream()
              .filter(each -> each.decision().equals(decision))
              .map(Jumps.Jump::source)
              .findFirst();
      boolean score =
          asked == Method.AUTO ? decision.isCategorical() || jump.isPresent() : !asked.isPathwise();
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

  /** Whether some decision's gradient flows back through later periods. */
  public boolean hasPathwisePart(Problem problem) {
    return scored.size() < problem.decisions().size();
  }
}
