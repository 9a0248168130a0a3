package org.polgrad.baseline;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.solve.finite.ExactSolver;

/** What dynamic programming found, and how far that may be from the problem's optimum. */
final class FiniteOptimum implements Baseline.Solved {
  private static final double NEGLIGIBLE_ON_A_GRID = 0.01;

  /**
   * The solver's bracket has closed at this share of the value, and an error beyond the second is
   * warned of.
   */
  private static final double CLOSED = 1e-6;

  private static final double COARSE = 0.01;

  private final ExactSolver solver;
  private final ExactSolver.Value best;
  private final List<String> bindingEnds;
  private final double gridError;
  private final boolean hasTerms;

  /**
   * The optimal policy where it must be simulated: to measure an approximation or metrics, or to
   * check draws.
   */
  private final @Nullable Controller simulated;

  FiniteOptimum(Problem problem, ExactSolver solver) {
    this.solver = solver;
    best = solver.optimum();
    bindingEnds = solver.bindingEnds();
    gridError = solver.gridError();
    hasTerms = problem.objective().breakdown().size() > 1;
    boolean varying =
        problem.scope().parameterRules().values().stream().anyMatch(rules -> !rules.isEmpty());
    simulated =
        (solver.isApproximate() || varying || !problem.objective().metrics().isEmpty())
                && solver.hasSmallTable()
            ? solver.optimalPolicy()
            : null;
  }

  @Override
  public Optional<Score> score(Scoring test) {
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("states", (double) solver.states());
    figures.put("errorBound", best.error());
    figures.put("truncation", best.clamped() + solver.cut());
    boolean open = best.error() > CLOSED * Math.max(Math.abs(best.cost()), CLOSED);
    if (open) {
      test.warnings()
          .accept(
              Text.format(
                  "the solver of '%s' did not converge, so its value is known only to within %s."
                      + " Maybe the state mixes very slowly; a discount or narrower ranges would"
                      + " help.",
                  test.name(), Text.number(best.error(), 3)));
    }
    boolean confined = warnOfRanges(test);
    if (hasTerms && simulated == null && !confined && solver.hasSmallTable()) {
      test.simulator()
          .observe(solver.optimalPolicy(), test.paths().smaller(), Scoring.subject(test.name()));
    }
    double error = best.error() + approximation(test);
    String exact = open ? "bracket on the optimum over" : "exact optimum over";
    String finite = confined ? "optimum within the stated ranges, over" : exact;
    String kind = solver.isApproximate() ? "approximate optimum, on a grid of" : finite;
    String note = Text.format("%s %,d states", kind, solver.states());
    Interval interval =
        open || solver.isApproximate()
            ? Interval.around(best.cost(), error).times(test.sign())
            : null;
    Scoring.Tested policy = test.policy();
    if (policy == null) {
      return test.known(best.cost(), interval, null, note, figures);
    }
    ExactSolver.Value own =
        solver
            .valueOf(policy.decisions())
            .filter(value -> value.clamped() <= negligible())
            .orElse(null);
    if (own == null || isCoarse(error)) {
      Gap sampled = policy.gapTo(best.cost(), test.confidence());
      double half = (sampled.interval().high() - sampled.percent()) / 100 * Math.abs(best.cost());
      Gap gap =
          Gap.of(
              policy.sample().estimate() - best.cost(),
              Interval.around(0, half + error),
              best.cost());
      return test.known(
          best.cost(),
          interval,
          gap,
          note + (own == null ? "; the policy leaves them, so its gap is sampled" : ""),
          figures);
    }
    figures.put("policyObjective", test.sign() * own.cost());
    Gap gap =
        Gap.of(own.cost() - best.cost(), Interval.around(0, own.error() + error), best.cost());
    return test.known(
        best.cost(),
        interval,
        gap,
        note + "; there the policy has " + Text.number(test.sign() * own.cost()),
        figures);
  }

  private double negligible() {
    return solver.isApproximate() ? NEGLIGIBLE_ON_A_GRID : ExactSolver.NEGLIGIBLE;
  }

  private boolean isCoarse(double error) {
    return error > COARSE * Math.abs(best.cost());
  }

  private boolean warnOfRanges(Scoring test) {
    String ends = bindingEnds.isEmpty() ? "them" : Text.list(bindingEnds);
    if (best.clamped() > negligible()) {
      test.warnings()
          .accept(
              Text.format(
                  "the optimal policy of '%s' reaches the end of a state's range or of a decision's"
                      + " limit, with probability %s, so its value may be off. Maybe widen %s.",
                  test.name(), Text.number(Math.min(1, best.clamped()), 2), ends));
    } else if (!bindingEnds.isEmpty()) {
      test.warnings()
          .accept(
              Text.format(
                  "the states' ranges hold the optimum of '%s' back, and a policy that leaves them"
                      + " may do better. Maybe widen %s.",
                  test.name(), ends));
    }
    return best.clamped() > negligible() || !bindingEnds.isEmpty();
  }

  /**
   * The error of grids and quantiles: how the value moves on other grids, or how far its own policy
   * is from it on the real draws, whichever is more.
   */
  private double approximation(Scoring test) {
    CostSample real =
        simulated == null
            ? null
            : test.simulate(
                simulated, solver.isApproximate() ? test.paths() : test.paths().smaller());
    if (!solver.isApproximate()) {
      return 0;
    }
    double miss = real == null ? 0 : Math.abs(real.estimate() - best.cost());
    double noise = real == null ? 0 : real.interval(test.confidence()).high() - real.estimate();
    if (isCoarse(Math.max(gridError, miss - noise))) {
      test.warnings()
          .accept(
              Text.format(
                  "the grids or quantiles of '%s' are too coarse: its value may be off by %s. Maybe"
                      + " use more 'points', or fewer continuous draws.",
                  test.name(), Text.number(Math.max(gridError, miss), 3)));
    }
    return Math.max(gridError, miss + noise);
  }

  @Override
  public Optional<Controller> controller() {
    return Optional.ofNullable(solver.isApproximate() ? simulated : null);
  }

  @Override
  public Optional<Controller> teacher() {
    return Optional.of(solver.optimalPolicy());
  }

  @Override
  public List<State> readsBeyond(Information information) {
    return information.unseen();
  }

  @Override
  public boolean usesRanges() {
    return true;
  }

  @Override
  public Optional<Inputs.Rule> optimum(Problem problem) {
    return Optional.of(solver::optimalDecision);
  }

  @Override
  public Baseline.Solved online() {
    return new KnownCost(
        best.cost(), null, solver.isApproximate() ? "approximate optimum" : "exact optimum");
  }
}
