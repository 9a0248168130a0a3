package org.polgrad.learn.search;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Jumps;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.simulate.ClosedLoop;

/** The operations that a search may spend, and what its runs cost. */
final class Budget {
  /** The operations after which no further run begins: about half a minute on two cores. */
  private static final double OPERATIONS = 2.2e11;

  /** A gradient costs about this many forward passes, and with a critic half as much again. */
  private static final double BACKWARD = 3.5;

  private static final double WITH_CRITIC = 1.5 * BACKWARD;

  /** The first run counts for at most this share, so that a slow failure leaves room for others. */
  private static final double FIRST_RUN = 0.3;

  private static final int LEAST_UPDATES = 200;

  private final double operations;
  private final TrainingSpec spec;
  private final List<Jumps.Jump> jumps;
  private final Map<String, Double> perStep = new HashMap<>();

  /** A device that takes a larger batch is taken to be as much faster. */
  Budget(TrainingSpec spec, List<Jumps.Jump> jumps, int batchFactor) {
    this.operations = OPERATIONS * batchFactor;
    this.spec = spec;
    this.jumps = jumps;
  }

  /** The share that these runs leave. With a stated time, the clock alone sets the limit. */
  double left(List<RecipeRun> runs) {
    double[] shares =
        runs.stream().mapToDouble(run -> run.steps() * sharePerStep(run.recipe())).toArray();
    shares[0] = Math.min(shares[0], FIRST_RUN);
    return spec.seconds() != null ? Double.POSITIVE_INFINITY : 1 - Arrays.stream(shares).sum();
  }

  /**
   * So many updates of a recipe, or fewer if they would take more than a share, judged by a run.
   */
  int affordable(RecipeRun made, Recipe recipe, int updates, double share) {
    double steps = (double) made.steps() / Math.max(1, made.updates());
    // Another recipe's short trial never comes to the long windows that this run may have measured.
    double each =
        (made.recipe().equals(recipe) ? steps : recipe.trialSteps(steps)) * sharePerStep(recipe);
    return (int) Math.max(LEAST_UPDATES, Math.min(updates, share / each));
  }

  Algorithm algorithm(Recipe recipe) {
    return spec.with(recipe.settings(), null).estimator().choose(recipe.model(), jumps).algorithm();
  }

  private double sharePerStep(Recipe recipe) {
    return perStep.computeIfAbsent(
        recipe.name(),
        absent -> {
          double forward = ClosedLoop.work(recipe.model().problem(), recipe.model().untrained());
          Algorithm used = algorithm(recipe);
          return forward
              * (used.isDerivativeFree() ? 1 : used.hasCritic() ? WITH_CRITIC : BACKWARD)
              / operations;
        });
  }
}
