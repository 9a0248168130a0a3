package org.polgrad.solve.finite;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.BadInputException;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.paths.PathSource;

/** The optimum of a finite problem, and the exact value of any policy on it. */
public final class ExactSolver {
  /** Leaving the stated ranges more often than this can change the digits that are shown. */
  public static final double NEGLIGIBLE = 1e-6;

  /**
   * A model with fewer outcomes is solved again on wider ranges even if nothing hints at a need.
   */
  private static final long CHEAP = 500_000;

  /** Two solutions agree if they differ by less than this share. */
  private static final double SAME = 1e-5;

  /**
   * A policy's cost.
   *
   * @param clamped how often it leaves the stated ranges: per period for an average, else per path
   */
  public record Value(double cost, double error, double clamped) {}

  private final Problem problem;
  private final FiniteModel model;
  private @Nullable Plan plan;
  private @Nullable Chain chain;

  /** Refuses at once a problem that is not finite, or too large. */
  public ExactSolver(Problem problem, ExactSpec spec) {
    this.problem = problem;
    if (!hasOutcomes(problem)) {
      throw spec.error(
          "an exact solver needs the chance of every outcome, which data and simulators do not"
              + " give",
          "Maybe use 'hindsight' for data, or 'pac' for a simulator.");
    }
    model = new FiniteModel(problem, spec, new StateSpace(problem, spec), Effort.FULL);
  }

  static boolean hasOutcomes(Problem problem) {
    return PathSource.of(problem).canRedraw() && !problem.isBlackBox() && !problem.needsDjl();
  }

  /** Whether a grid or quantiles stand in for something continuous. */
  public boolean isApproximate() {
    return model.isApproximate();
  }

  /** The probability per period that is cut from the tails of the draws. */
  public double cut() {
    return model.cut();
  }

  /** The states that can be reached. */
  public int states() {
    return plan().states();
  }

  public Value optimum() {
    return new Value(plan().cost(), plan().error(), chain().count(Transition::clamped));
  }

  private Plan plan() {
    if (plan == null) {
      plan = Plan.optimal(model);
    }
    return plan;
  }

  private Chain chain() {
    if (chain == null) {
      Plan best = plan();
      chain =
          new Chain(
              model, (code, period) -> model.chosen(code, period, best.decision(code, period)));
    }
    return chain;
  }

  /**
   * The ends of ranges, such as {@code stock.max}, that some decision can pass, if wider ranges
   * change the optimum. Where that cannot be tried, they count if the optimal policy comes to one.
   */
  public List<String> bindingEnds() {
    Plan best = plan();
    StateSpace space = model.space;
    List<String> passed = space.passedEnds();
    if (passed.isEmpty() || space.isGridded()) {
      return List.of();
    }
    double[] onEnd =
        IntStream.range(0, space.points())
            .mapToDouble(code -> space.isOnPassedEnd(code) ? 1 : 0)
            .toArray();
    boolean pressed = chain().count(transition -> transition.expected(onEnd, 0)) > NEGLIGIBLE;
    boolean binds = pressed;
    if (pressed || model.work() < CHEAP) {
      try {
        Plan wider =
            Plan.optimal(new FiniteModel(problem, model.spec, space.widened(), Effort.QUICK));
        binds =
            Math.abs(wider.cost() - best.cost())
                > SAME * Math.abs(best.cost()) + wider.error() + best.error();
      } catch (BadInputException tooLarge) {
        binds = pressed;
      }
    }
    return binds ? passed : List.of();
  }

  /**
   * The value of a policy; empty if its chain is not finite in this space, or it runs only on DJL.
   */
  public Optional<Value> valueOf(Controller decisions) {
    if (decisions.uses(Op.TENSOR)
        || !decisions.memory().isEmpty()
        || (!problem.horizon().isFinite() && decisions.reads(problem.time()))) {
      return Optional.empty();
    }
    ThreadLocal<Inputs.Rule> rule = ThreadLocal.withInitial(() -> decisions.rule(problem));
    BiFunction<Integer, Integer, Transition> policy =
        (code, period) ->
            model.transition(code, period, rule.get().decide(model.space.decode(code), period));
    try {
      return Optional.of(new Chain(model, policy).value());
    } catch (BadInputException leavesTheSpace) {
      return Optional.empty();
    }
  }

  /** The optimal decision in the nearest state; NaN if that cannot be reached. */
  public double[] optimalDecision(double[] state, int period) {
    int code = model.space.nearest(state);
    int time = Math.min(period, plan().choices().length - 1);
    return plan().reaches(code, time)
        ? plan().decision(code, time)
        : fill(constant(Double.NaN), problem.decision().size()).values();
  }

  /** By how much the optimum moves on grids of another fineness; zero if there is no grid. */
  public double gridError() {
    ExactSpec other = model.spec.regridded();
    return other.equals(model.spec)
        ? 0
        : Math.abs(new ExactSolver(problem, other).plan().cost() - plan().cost());
  }

  /** Whether the optimal policy fits in a graph. */
  public boolean hasSmallTable() {
    return DecisionTable.fits(problem, model.space);
  }

  /** The optimal policy, as a graph. */
  public Controller optimalPolicy() {
    return DecisionTable.inGraph(problem, model.space, plan().table());
  }
}
