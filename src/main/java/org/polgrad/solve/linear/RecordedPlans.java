package org.polgrad.solve.linear;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.engine.Engine;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Foresight;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;

/**
 * The linear programs that measure a policy on recorded rows, where the problem has them and they
 * are quick.
 */
public final class RecordedPlans {
  /** A day of hours, or two years of months. */
  public static final int USUAL_PERIODS = 24;

  /** The most decisions in all the programs along a plan: about ten seconds' work. */
  private static final double MOST_DECISIONS = 200_000;

  private RecordedPlans() {}

  /** The least cost along some paths, for someone who knows all their rows. */
  public static Optional<Hindsight.Bound> hindsight(Problem problem, EvaluationPaths paths) {
    return ifQuick(problem, paths, 1, () -> new Hindsight(problem, problem.place()).along(paths));
  }

  /** The rolling plan, and its costs along some paths. */
  public record Rolling(Controller policy, EvaluationPaths paths, CostSample costs) {}

  /**
   * Takes the paths for a policy, since a plan that reads further ahead than another must end
   * sooner.
   */
  public static Optional<Rolling> rolling(
      Problem problem, Function<Controller, EvaluationPaths> pathsFor, Engine engine) {
    return ifQuick(
        problem,
        pathsFor.apply(Controller.of(List.of())),
        periods(problem),
        () -> {
          Controller policy =
              new Lookahead(problem, problem.place(), periods(problem), Forecasts.NONE)
                  .controller();
          EvaluationPaths paths = pathsFor.apply(policy);
          return new Foresight(problem).leak(concat(policy.roots()), "the plan").isEmpty()
              ? new Rolling(
                  policy,
                  paths,
                  Evaluator.evaluate(problem, policy, paths, engine, "the plan").sample())
              : null;
        });
  }

  /** The length of each plan. */
  public static int periods(Problem problem) {
    return problem.horizon().isFinite()
        ? Math.min(USUAL_PERIODS, problem.horizon().periods())
        : USUAL_PERIODS;
  }

  /** Nobody asked for these, so a problem that has no linear program is no error. */
  private static <T> Optional<T> ifQuick(
      Problem problem, EvaluationPaths paths, int periods, Supplier<@Nullable T> program) {
    double decisions =
        (double) paths.paths()
            * (paths.warmup() + paths.periods())
            * periods
            * problem.decision().size();
    try {
      return paths.source().canRedraw()
              || !problem.objective().isMeanOnly()
              || decisions > MOST_DECISIONS
          ? Optional.empty()
          : Optional.ofNullable(program.get());
    } catch (BadInputException | RunFailedException notLinear) {
      return Optional.empty();
    }
  }
}
