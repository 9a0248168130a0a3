package org.polgrad.app.compare;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.polgrad.app.job.OpenJob;
import org.polgrad.core.graph.Node;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.simd.SimdEngine;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.Interval;

/**
 * Finds what one more unit of each constant is worth. By the envelope theorem the best objective
 * changes, to first order, as that of the best policy does when it is left as it is and only kept
 * on its limits. That change is measured by paired differences, which also see jumps.
 */
final class Sensitivities {
  /** A step is this share of the constant. It takes in what nearly binds. */
  private static final double STEP = 0.02;

  /**
   * The path-periods of a first try, and the half-width that more are taken for, as a share of the
   * figure.
   */
  private static final int FIRST_STEPS = 60_000;

  private static final double PRECISION = 0.015;
  private static final int LEAST_PATHS = 32;
  private static final int FINER = 4;

  private final Perturbations runs;
  private final Problem problem;
  private final EvaluationPaths test;
  private final double confidence;

  /** The most path-periods of one run. */
  private final double affordable;

  private Sensitivities(OpenJob job, Perturbations runs, EvaluationPaths test, double affordable) {
    this.runs = runs;
    this.problem = job.problem;
    this.test = test;
    this.confidence = job.evaluation.confidence();
    this.affordable = affordable;
  }

  static List<Worth> of(OpenJob job, FrozenPolicy policy, Comparison.Findings findings) {
    Problem problem = job.problem;
    Map<String, Double> constants = job.stated.scalarConstants();
    Result.Training training = findings.result().training();
    double[] multipliers = training == null ? new double[0] : training.multipliers();
    boolean priced =
        requireNonNull(findings.result().policy()).measured().requirements().stream()
            .noneMatch(each -> Double.isNaN(each.price()));
    List<Worth> all = new ArrayList<>();
    if (!priced || constants.isEmpty()) {
      constants.forEach(
          (name, value) ->
              all.add(
                  new Worth(
                      name,
                      value,
                      null,
                      "it needs the price of each requirement, which is not known")));
      return all;
    }
    Engine usual = job.engines.probing();
    try (Engine wide =
        findings.precision() != usual.precision() && findings.precision() == Precision.FLOAT64
            ? new SimdEngine(Precision.FLOAT64, 1)
            : null) {
      Engine engine = wide != null ? wide : usual;
      double work = engine.slowness() * ClosedLoop.work(problem, Freezer.thaw(policy, problem));
      Perturbations runs =
          new Perturbations(job.stated, policy, multipliers, findings.plan(), engine);
      Sensitivities finder =
          new Sensitivities(
              job, runs, findings.plan(), Budget.SENSITIVITY / work / constants.size());
      constants.forEach((name, value) -> all.add(finder.worth(name, value)));
    }
    return all;
  }

  /**
   * The first of the test's paths. They keep their length unless even a few would take too long.
   */
  private EvaluationPaths plan(double steps) {
    int length = test.warmup() + test.periods();
    if (!test.source().canRedraw()) {
      return (double) test.paths() * length > affordable ? test.once() : test;
    }
    double share =
        problem.horizon().isAverage() ? Math.min(1, FINER * affordable / LEAST_PATHS / length) : 1;
    int periods = Math.max(Math.min(test.periods(), 200), (int) (share * test.periods()));
    int paths =
        Math.max(
            LEAST_PATHS, (int) (Math.min(steps, affordable) / length) / LEAST_PATHS * LEAST_PATHS);
    return test.resized(
        Math.min(test.paths(), paths),
        periods,
        (int) ((long) test.warmup() * periods / test.periods()));
  }

  private Worth worth(String name, double value) {
    // A share or a discount near 1 matters by what it lacks of 1.
    double step =
        STEP
            * (value == 0
                ? 1
                : value > 0 && value < 1 ? Math.min(value, 1 - value) : Math.abs(value));
    double unit = Math.max(1, Math.rint(step));
    boolean counts = value == 0 || Math.abs(value) >= 1;
    step = step > 0.4 ? unit : step;
    double near = value + step;
    double below = value - step;
    double far = value + unit;
    Problem changed =
        runs.with(name, near)
            .or(() -> runs.with(name, below))
            .or(() -> runs.with(name, far))
            .orElse(null);
    if (changed == null) {
      return new Worth(name, value, null, "it sets a size or the horizon");
    }
    if (!runs.changes(changed, Perturbations::everything)
        && !(counts
            && runs.with(name, far)
                .filter(other -> runs.changes(other, Perturbations::everything))
                .isPresent())) {
      return new Worth(name, value, new Measures.Estimate(0, Interval.around(0, 0)), "");
    }
    if (!runs.isFollowed(name) && runs.changes(changed, Sensitivities::limitsOfChoices)) {
      return new Worth(
          name, value, null, "it limits a choice; give it a range, so that the policy follows it");
    }
    boolean limitsWholes =
        runs.changes(changed, Problem::violation)
            && problem.decisions().stream().anyMatch(Decision::integer);
    Optional<Worth> smooth =
        counts && limitsWholes ? Optional.empty() : derivative(name, value, step, counts);
    return smooth
        .or(() -> counts ? difference(name, value, unit) : Optional.empty())
        .orElse(new Worth(name, value, null, "the objective has no derivative in it"));
  }

  private static Node limitsOfChoices(Problem problem) {
    return concat(
        problem.decisions().stream().filter(Decision::isCategorical).toList(),
        each -> concat(each.requirements(), Requirement::excess));
  }

  /** Empty if a small step meets a jump, or can only have missed one. */
  private Optional<Worth> derivative(String name, double value, double step, boolean counts) {
    Perturbations.Slopes slopes = runs.slopes(name, value, step, plan(FIRST_STEPS)).orElse(null);
    if (slopes == null || slopes.fractional() || (counts && step < 1 && slopes.steepest() == 0)) {
      return Optional.empty();
    }
    if (!slopes.disagree()) {
      return sharpened(name, value, step, slopes).map(each -> worth(name, value, each, false, ""));
    }
    // Under a shorter step a curve's two slopes come together, a kink's stay apart, and a jump's
    // grow.
    return runs.slopes(name, value, step / FINER, plan(FIRST_STEPS))
        .filter(finer -> finer.steepest() > 0 && finer.steepest() < 2 * slopes.steepest())
        .map(
            finer -> {
              boolean kink = finer.disagree() && finer.steepest() > slopes.steepest() / 2;
              return worth(
                  name,
                  value,
                  finer,
                  kink,
                  kink ? "more and less of it differ, and the interval covers both" : "");
            });
  }

  private Optional<Worth> difference(String name, double value, double unit) {
    return runs.slopes(name, value, unit, plan(FIRST_STEPS))
        .flatMap(slopes -> sharpened(name, value, unit, slopes))
        .map(
            slopes ->
                worth(
                    name,
                    value,
                    slopes,
                    true,
                    "from whole steps up and down, and the interval covers both"));
  }

  private Optional<Perturbations.Slopes> sharpened(
      String name, double value, double step, Perturbations.Slopes first) {
    CostSample central = first.central();
    double shortfall =
        Math.pow(central.interval(confidence).halfWidth() / (PRECISION * central.estimate()), 2);
    EvaluationPaths few = plan(FIRST_STEPS);
    EvaluationPaths more =
        plan(
            Math.pow(2, Math.ceil(Math.log(shortfall) / Math.log(2)))
                * few.paths()
                * (few.warmup() + few.periods()));
    return shortfall > 1 && more.paths() > few.paths()
        ? runs.slopes(name, value, step, more)
        : Optional.of(first);
  }

  private Worth worth(
      String name, double value, Perturbations.Slopes slopes, boolean coversBoth, String note) {
    CostSample central = slopes.central();
    Interval interval = central.interval(confidence);
    if (coversBoth) {
      Interval up = slopes.up().interval(confidence);
      Interval down = slopes.down().interval(confidence);
      interval = new Interval(Math.min(up.low(), down.low()), Math.max(up.high(), down.high()));
    }
    double sign = problem.sign();
    return new Worth(
        name,
        value,
        new Measures.Estimate(sign * central.estimate() + 0.0, interval.times(sign)),
        slopes.steepest() == 0 ? "" : note);
  }
}
