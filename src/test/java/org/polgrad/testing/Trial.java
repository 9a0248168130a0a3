package org.polgrad.testing;

import java.util.Random;
import java.util.stream.DoubleStream;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.Pathwise;
import org.polgrad.model.policy.Features;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Horizon;
import org.polgrad.simulate.Window;

/** One batch's mean cost and pathwise gradient, with no scaling. */
public record Trial(double cost, double[] gradient) {
  public static final int PERIODS = 11;

  /** Runs whole paths, or cut windows whose last periods do not learn. */
  public static Trial run(
      PolicyModel model, double[] weights, Engine engine, int paths, int tail, double progress) {
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(weights);
      Horizon horizon = model.problem().horizon();
      int periods =
          horizon.isFinite() && tail == 0
              ? horizon.periods()
              : horizon.isFinite() ? horizon.periods() - 1 : PERIODS;
      Window window =
          new Window(periods, periods - tail, tail > 0, Scale.unit(model.problem().state().size()));
      Estimator estimator =
          Pathwise.estimator(model, unscaled(model, window), paths, workspace, engine.precision());
      double cost = estimator.estimate(7, 0, progress);
      return new Trial(tail > 0 ? estimator.estimate(8, 1, progress) : cost, workspace.gradient());
    }
  }

  public static Trial run(PolicyModel model, double[] weights, Engine engine) {
    return run(model, weights, engine, 5, 0, 1);
  }

  public static Calibration unscaled(PolicyModel model, Window window) {
    Scaling value =
        new Scaling(
            Scale.unit(
                org.polgrad.core.graph.Nodes.concat(
                        Features.standard(model.problem(), model.spec()))
                    .size()),
            Scale.unit(1));
    return new Calibration(
        model.unitScaling(),
        value,
        window,
        1,
        new double[] {1},
        new double[model.problem().state().size()],
        false);
  }

  public static double[] randomWeights(PolicyModel model, long seed) {
    Random random = new Random(seed);
    return DoubleStream.generate(() -> 0.3 * random.nextGaussian())
        .limit(model.weightCount())
        .toArray();
  }
}
