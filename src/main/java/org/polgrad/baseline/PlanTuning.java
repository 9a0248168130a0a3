package org.polgrad.baseline;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleBounds;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.BOBYQAOptimizer;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.StatedParameters;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.solve.linear.Lookahead;

/**
 * Tunes the parameters of a rolling plan on fixed training paths, by Powell's BOBYQA. Each period
 * of each trial is a linear program, so it takes a method that needs few trials and no gradient.
 */
final class PlanTuning {
  /** The periods of all the programs that are solved: about half a minute's work. */
  private static final double PLANNED_PERIODS = 1e6;

  private static final int FIRST_TRIALS = 20;
  private static final int TRIALS_PER_PARAMETER = 8;

  /**
   * The path-periods of a trial. The most are reached where states recur, so that plans are
   * remembered.
   */
  private static final int LEAST_STEPS = 256;

  private static final int MOST_STEPS = 200_000;

  /** The first step and the last, in a parameter's range or, with none, in twice its size. */
  private static final double FIRST_STEP = 0.2;

  private static final double LAST_STEP = 1e-3;

  private final double[] start;
  private final double[] min;
  private final double[] max;
  private final double[] units;
  private double[] best;
  private double least = Double.POSITIVE_INFINITY;

  private PlanTuning(StatedParameters parameters) {
    start = parameters.initial();
    min = Parameter.join(parameters.all(), Parameter::min);
    max = Parameter.join(parameters.all(), Parameter::max);
    units =
        IntStream.range(0, start.length)
            .mapToDouble(
                i ->
                    Double.isFinite(max[i] - min[i])
                        ? max[i] - min[i]
                        : 2 * Math.max(1, Math.abs(start[i])))
            .toArray();
    best = start;
  }

  /** The values that cost least, which are the first ones unless a trial beats them. */
  static double[] of(
      Problem problem,
      Lookahead plan,
      int periods,
      StatedParameters parameters,
      long seed,
      Engine engine) {
    PlanTuning tuning = new PlanTuning(parameters);
    int trials = FIRST_TRIALS + TRIALS_PER_PARAMETER * tuning.start.length;
    int programs = (int) Math.max(LEAST_STEPS, PLANNED_PERIODS / periods / trials);
    Controller policy = plan.controller();
    EvaluationPaths all =
        PathSource.of(problem).training(Use.LOOKAHEAD, policy, MOST_STEPS, MOST_STEPS / 8, seed);
    boolean finite = problem.horizon().isFinite();
    try (Workspace workspace =
        engine.open(parameters.all().stream().map(Parameter::node).toList())) {
      workspace.setWeights(tuning.start);
      new Evaluator(problem, policy, all.cutTo(programs, finite), workspace).run();
      int solved = plan.forgetPlans().orElse(programs);
      // Where most plans were remembered, far more periods cost no more programs.
      int steps =
          solved * 4 < programs
              ? (int) Math.min(MOST_STEPS, (double) programs * programs / solved / 2)
              : programs;
      Evaluator paths = new Evaluator(problem, policy, all.cutTo(steps, finite), workspace);
      return tuning.search(
          trials,
          values -> {
            plan.forgetPlans();
            workspace.setWeights(values);
            return paths.run().sample().estimate();
          });
    }
  }

  private double[] search(int trials, ToDoubleFunction<double[]> cost) {
    // The method needs two dimensions, and room in each, so a fixed or missing one is free and has
    // no effect.
    int size = Math.max(2, start.length);
    Function<double[], double[]> inUnits =
        ends ->
            IntStream.range(0, size)
                .mapToDouble(
                    i ->
                        i < start.length && units[i] > 0
                            ? (ends[i] - start[i]) / units[i]
                            : ends == min ? -1 : 1)
                .toArray();
    double first = offer(start, cost.applyAsDouble(start));
    MultivariateFunction objective =
        steps -> {
          double[] values =
              IntStream.range(0, start.length)
                  .mapToDouble(
                      i -> Math.max(min[i], Math.min(max[i], start[i] + units[i] * steps[i])))
                  .toArray();
          double found = offer(values, cost.applyAsDouble(values));
          return Double.isFinite(found) ? found : first + Math.abs(first) + 1;
        };
    try {
      new BOBYQAOptimizer(2 * size + 1, FIRST_STEP, LAST_STEP)
          .optimize(
              new MaxEval(trials),
              new ObjectiveFunction(objective),
              GoalType.MINIMIZE,
              new InitialGuess(new double[size]),
              new SimpleBounds(inUnits.apply(min), inUnits.apply(max)));
    } catch (MathIllegalStateException outOfTrialsOrOfDigits) {
      return best;
    }
    return best;
  }

  private double offer(double[] values, double cost) {
    if (cost < least) {
      least = cost;
      best = values;
    }
    return cost;
  }
}
