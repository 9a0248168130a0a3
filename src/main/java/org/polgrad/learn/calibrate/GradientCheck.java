package org.polgrad.learn.calibrate;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Sampler;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.Pathwise;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.Window;

/** Compares an engine's pathwise gradient with central differences, along random directions. */
public final class GradientCheck {
  public static final double TOLERANCE = 1e-3;

  private static final int DIRECTIONS = 5;
  private static final int PATHS = 32;
  private static final int MOST_PERIODS = 64;
  private static final double STEP = 1e-6;

  /** Moves the weights off their start, where a zero output layer hides the rest. */
  private static final double SHAKE = 0.03;

  private GradientCheck() {}

  /** The median relative difference. The engine should be float64. */
  public static double run(PolicyModel stated, Calibration calibration, Engine engine, long seed) {
    // An untrained policy may come to states where paths are chaotic, which a fault would not wait
    // for.
    double error = run(stated, calibration, MOST_PERIODS, engine, seed);
    return error > TOLERANCE ? run(stated, calibration, MOST_PERIODS / 4, engine, seed) : error;
  }

  private static double run(
      PolicyModel stated, Calibration calibration, int most, Engine engine, long seed) {
    // A risk's threshold follows the paths, which differences would see and the gradient does not.
    PolicyModel model = new PolicyModel(stated.problem().withoutRisk(), stated.spec());
    int periods = Math.min(most, calibration.window().periods());
    Sampler normal = Sampler.normal(new KeyedRandom(Use.CHECK_DIRECTIONS.key(seed)));
    double[] units = fill(constant(calibration.stepUnits()), model.weightCount()).values();
    double[] weights = model.body().initialWeights(Use.POLICY_WEIGHTS.key(seed));
    Arrays.setAll(weights, i -> weights[i] + SHAKE * units[i] * normal.draw());
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      Window window = new Window(periods, periods, false, calibration.window().states());
      Estimator estimator =
          Pathwise.estimator(model, calibration.with(window), PATHS, workspace, engine.precision());
      long key = Use.CHECK_PATHS.key(seed);
      workspace.setWeights(weights);
      double cost = estimator.estimate(key, 0, 1);
      if (!Double.isFinite(cost)) {
        throw new RunFailedException(
            "a trial rollout failed: " + estimator.fault().orElse("its cost overflows."));
      }
      double[] gradient = workspace.gradient();
      double[] errors = new double[DIRECTIONS];
      for (int trial = 0; trial < DIRECTIONS; trial++) {
        double[] direction =
            Arrays.stream(units).map(unit -> STEP * unit * normal.draw()).toArray();
        double predicted =
            IntStream.range(0, weights.length).mapToDouble(i -> gradient[i] * direction[i]).sum();
        double measured = 0;
        for (int sign : new int[] {1, -1}) {
          workspace.setWeights(
              IntStream.range(0, weights.length)
                  .mapToDouble(i -> weights[i] + sign * direction[i])
                  .toArray());
          measured += sign * estimator.estimate(key, 0, 1) / 2;
        }
        // The cost's own rounding is the floor of what a difference can show.
        errors[trial] =
            Math.abs(predicted - measured)
                / (Math.max(Math.abs(predicted), Math.abs(measured))
                    + 1e-11 * Math.abs(cost)
                    + Double.MIN_NORMAL);
      }
      Arrays.sort(errors);
      return errors[DIRECTIONS / 2];
    }
  }
}
