package org.polgrad.train;

import static org.polgrad.expr.Nodes.concat;

import java.util.Objects;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.expr.Graphs;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Method;
import org.polgrad.policy.Scale;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Horizon;
import org.polgrad.problem.Problem;
import org.polgrad.simulation.Rows;
import org.polgrad.simulation.Window;

/** Decides how training cuts time, from the estimator's needs and the problem's memory. */
final class WindowChoice {
  /** A finite horizon up to this long is one window. */
  static final int LONGEST_WHOLE_PATH = 1024;

  /** A critic stands in for what follows a cut, so REINFORCE needs no long windows. */
  private static final int CRITIC_WINDOW = 32;

  private static final int CRITIC_WHOLE_PATH = 128;

  /** A tail of this many mean cycles sees nearly every cycle end. */
  private static final int TAIL_CYCLES = 4;

  private static final int LONGEST_TAIL = 2000;

  /**
   * A cost that is only measured, or a sample that always starts afresh, has no tail: it must be
   * long enough for its ends not to matter.
   */
  private static final int MEASURED_WINDOW = 256;

  private static final int ONLINE_MEASURED_WINDOW = 1000;
  private static final int ONLINE_WINDOW = 64;

  private final Learner learner;
  private final TrainingSpec spec;
  private final Problem problem;
  private final @Nullable Integer stated;
  private final int longest;
  private final Scale states;

  WindowChoice(Learner learner, TrainingSpec spec, int longest, Scale states) {
    this.spec = spec;
    this.learner = learner;
    this.problem = learner.model().problem();
    this.stated = spec.window();
    this.longest = longest;
    this.states = states;
  }

  static int onlinePeriods(Method method, TrainingSpec spec) {
    return Objects.requireNonNullElse(
        spec.window(), method.isDerivativeFree() ? ONLINE_MEASURED_WINDOW : ONLINE_WINDOW);
  }

  /** A window that starts afresh each time. */
  Window fresh(int periods) {
    return new Window(periods, periods, false, states);
  }

  Window overCycles(double meanCycle) {
    int tail = (int) Math.min(LONGEST_TAIL, Math.ceil(TAIL_CYCLES * meanCycle));
    return cut(Objects.requireNonNullElse(stated, 4 * tail), tail);
  }

  /**
   * The usual choice.
   *
   * @param leastTail the periods that a decision needs to do any good
   * @param memory measures the periods within which most of its effect shows
   */
  Window choose(boolean young, int leastTail, IntSupplier memory) {
    Horizon horizon = problem.horizon();
    Method method = learner.route().method();
    if (spec.online()) {
      int periods = onlinePeriods(method, spec);
      return new Window(
          periods,
          periods,
          true,
          states,
          problem.data() == null
              ? 0
              : Rows.whole(problem, learner.model().acting(Scaling.none(learner.model()))).first());
    }
    if (method.isDerivativeFree() || spec.sample() != null) {
      if (horizon.isFinite()) {
        return fresh(horizon.periods());
      }
      int usual = Math.max(MEASURED_WINDOW, 8 * leastTail);
      Window window =
          cut(
              Objects.requireNonNullElse(
                  stated,
                  horizon.isAverage()
                      ? usual
                      : Math.min(LONGEST_WHOLE_PATH, horizon.periodsThatMatter(1e-3))),
              method.isDerivativeFree() ? 0 : leastTail);
      return new Window(window.periods(), window.learning(), spec.sample() == null, states);
    }
    if (method == Method.FORWARD && horizon.isFinite()) {
      return fresh(horizon.periods());
    }
    boolean criticAlone = learner.critic() != null && !learner.route().hasPathwisePart(problem);
    boolean whole =
        horizon.isFinite()
            && horizon.periods()
                <= Objects.requireNonNullElse(
                    stated, criticAlone ? CRITIC_WHOLE_PATH : LONGEST_WHOLE_PATH);
    if (criticAlone) {
      return whole
          ? fresh(horizon.periods())
          : cut(Objects.requireNonNullElse(stated, Math.max(CRITIC_WINDOW, 2 * leastTail)), 0);
    }
    // Short windows are cheap, and keep a young policy out of the local optima of long rollouts.
    if (young
        && stated == null
        && learner.route().hasPathwisePart(problem)
        && !learner.model().isFormula()
        && (!whole || horizon.periods() > 4 * leastTail)) {
      return cut(2 * leastTail, leastTail);
    }
    if (whole) {
      return fresh(horizon.periods());
    }
    int tail = memory.getAsInt();
    return cut(
        Objects.requireNonNullElse(stated, 4 * tail), method == Method.ALL_ACTIONS ? 0 : tail);
  }

  private Window cut(int wanted, int tail) {
    int periods = Math.min(longest, wanted);
    // With no state that a decision can move, nothing comes after a decision's own period.
    boolean lingers =
        problem.decisions().stream()
            .anyMatch(
                decision ->
                    Graphs.reads(concat(problem.nextState(), problem.stop()), decision.input()));
    return new Window(periods, periods - (lingers ? Math.min(tail, periods / 2) : 0), true, states);
  }
}
