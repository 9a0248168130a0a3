package org.polgrad.run;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Baseline;
import org.polgrad.evaluate.Gap;
import org.polgrad.evaluate.Interval;
import org.polgrad.evaluate.Plan;
import org.polgrad.evaluate.Sample;
import org.polgrad.expr.Node;
import org.polgrad.finite.ExactSolver;
import org.polgrad.finite.PacPlanner;
import org.polgrad.hindsight.Hindsight;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.support.Text;

/** Compares a policy with each kind of baseline, on the test paths or exactly. */
final class BaselineScores {
  /** Leaving the stated ranges more often than this can change the digits that are shown. */
  private static final double NEGLIGIBLE = 1e-6;

  private static final double NEGLIGIBLE_ON_A_GRID = 0.01;

  /** The policy under test, its costs, and the interval that its row shows. */
  record Tested(List<Node> decisions, Sample sample, Interval interval) {}

  private final Study study;
  private final double sign;
  private final double confidence;
  private final Plan plan;
  private final @Nullable Tested policy;
  private final BiFunction<List<Node>, String, Sample> test;

  BaselineScores(
      Study study,
      Plan plan,
      @Nullable Tested policy,
      BiFunction<List<Node>, String, Sample> test) {
    this.study = study;
    this.sign = study.problem.sign();
    this.confidence = study.config.evaluation().confidence();
    this.plan = plan;
    this.policy = policy;
    this.test = test;
  }

  Optional<Result.Score> score(String name, Baseline baseline) {
    if (baseline instanceof Baseline.Skipped skipped) {
      study.warn("the baseline '" + name + "' is left out. " + skipped.reason());
      return Optional.empty();
    }
    if (baseline instanceof Baseline.Rule rule) {
      return Optional.of(
          paired(
              name,
              test.apply(rule.decisions(), "the baseline '" + name + "'"),
              rule.parameters(),
              rule.note(),
              Map.of()));
    }
    if (baseline instanceof Baseline.Known known) {
      return Optional.of(known(name, known));
    }
    if (baseline instanceof Baseline.Exact exact) {
      return Optional.of(exact(name, exact.solver(), exact.optimum()));
    }
    if (baseline instanceof Baseline.Certified certified) {
      return Optional.of(certified(name, certified.plan()));
    }
    Hindsight.Bound bound = ((Baseline.PerfectInformation) baseline).hindsight().along(plan);
    String paths =
        plan.rows() == null && bound.costs().costs().length < plan.paths()
            ? ", on the first " + bound.costs().costs().length + " paths"
            : "";
    return Optional.of(
        paired(
            name,
            bound.costs(),
            List.of(),
            "perfect-information bound" + (bound.relaxed() ? ", by an LP relaxation" : "") + paths,
            Map.of()));
  }

  private Result.Score paired(
      String name,
      Sample own,
      List<FrozenPolicy.Weights> parameters,
      String note,
      Map<String, Double> figures) {
    Gap gap =
        policy == null
            ? null
            : Gap.paired(policy.sample().first(own.costs().length), own, confidence);
    return new Result.Score(
        name,
        sign * own.estimate(),
        own.interval(confidence).times(sign),
        gap,
        parameters,
        note,
        figures);
  }

  private Result.Score known(String name, Baseline.Known known) {
    Gap gap = policy == null ? null : sampledGap(policy, known.cost());
    if (policy != null && !known.decisions().isEmpty()) {
      Sample excess =
          policy.sample().minus(1, test.apply(known.decisions(), "the baseline '" + name + "'"));
      gap = Gap.of(excess.estimate(), excess.interval(confidence), known.cost());
    }
    return new Result.Score(
        name, sign * known.cost(), null, gap, List.of(), known.note(), Map.of());
  }

  private Gap sampledGap(Tested tested, double base) {
    return Gap.of(tested.sample().estimate() - base, tested.sample().interval(confidence), base);
  }

  private Result.Score exact(String name, ExactSolver solver, ExactSolver.Value optimum) {
    double negligible = solver.isApproximate() ? NEGLIGIBLE_ON_A_GRID : NEGLIGIBLE;
    String note =
        (solver.isApproximate() ? "approximate optimum, on a grid of " : "exact optimum over ")
            + Text.format("%,d states", solver.states());
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("states", (double) solver.states());
    figures.put("errorBound", optimum.error());
    figures.put("truncation", optimum.clamped() + solver.cut());
    if (optimum.clamped() > negligible) {
      study.warn(
          "the optimal policy of '"
              + name
              + "' reaches the end of a state's range or of a decision's limit, with probability "
              + Text.number(Math.min(1, optimum.clamped()), 2)
              + ", so its value may be off. Maybe widen them.");
    }
    Gap gap = null;
    if (policy != null) {
      Optional<ExactSolver.Value> own =
          solver.valueOf(policy.decisions()).filter(value -> value.clamped() <= negligible);
      gap =
          own.isPresent()
              ? Gap.of(
                  own.get().cost() - optimum.cost(),
                  Interval.around(0, own.get().error() + optimum.error()),
                  optimum.cost())
              : sampledGap(policy, optimum.cost());
      own.ifPresent(value -> figures.put("policyObjective", sign * value.cost()));
      note +=
          own.map(value -> "; there the policy has " + Text.number(sign * value.cost()))
              .orElse("; the policy leaves them, so its gap is sampled");
    }
    return new Result.Score(name, sign * optimum.cost(), null, gap, List.of(), note, figures);
  }

  /** The gap's interval runs from the best case for the policy to the worst. */
  private Result.Score certified(String name, PacPlanner.Plan found) {
    Gap gap = null;
    if (policy != null) {
      double toPercent = 100 / Math.abs(found.estimate());
      gap =
          new Gap(
              (policy.sample().estimate() - found.estimate()) * toPercent,
              new Interval(
                      policy.interval().low() - found.optimum().high(),
                      policy.interval().high() - found.optimum().low())
                  .times(toPercent));
    }
    double planned = sign * test.apply(found.decisions(), "the baseline '" + name + "'").estimate();
    return new Result.Score(
        name,
        sign * found.estimate(),
        found.optimum().times(sign),
        gap,
        List.of(),
        Text.format(
            "the optimum, from %,d calls; the planner's policy has %s",
            found.calls(), Text.number(planned)),
        new TreeMap<>(Map.of("calls", (double) found.calls(), "plannerObjective", planned)));
  }
}
