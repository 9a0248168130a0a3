package org.polgrad.bench;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.EstimatorContext;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.learn.calibrate.Calibrator;
import org.polgrad.learn.calibrate.DecisionScaleSearch;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.testing.Fixtures;

/** Pathwise against REINFORCE on lost sales: the gradient's noise, and the time to a 1% gap. */
public final class EstimatorComparison {
  private static final double OPTIMUM = 6.8359;
  private static final int SAMPLES = 200;

  private EstimatorComparison() {}

  public static void main(String[] args) {
    System.out.println(
        "| Estimator | Variance ÷ squared mean | Updates to 1% | Seconds to 1% |\n"
            + "|---|--:|--:|--:|");
    for (String estimator : List.of("pathwise", "reinforce")) {
      double noise = relativeVariance(estimator);
      double[] seconds = new double[5];
      int updates = 25;
      while (updates < 20_000 && medianGap(estimator, updates, seconds) > 1) {
        updates *= 2;
      }
      System.out.println(
          Text.format(
              "| %s | %.4f | %d | %.2f |",
              estimator, noise, updates, Arrays.stream(seconds).sorted().toArray()[2]));
    }
  }

  private static double medianGap(String estimator, int updates, double[] seconds) {
    return IntStream.range(0, seconds.length)
        .mapToDouble(
            seed -> {
              Result result =
                  Fixtures.train(
                      Fixtures.shipped(
                          "lost-sales",
                          "baselines=null",
                          "evaluation.paths=2048",
                          "training={estimator: "
                              + estimator
                              + ", updates: "
                              + updates
                              + ", seed: "
                              + (seed + 1)
                              + "}"));
              seconds[seed] = result.training().seconds();
              return 100 * (result.policy().objective() / OPTIMUM - 1);
            })
        .sorted()
        .toArray()[2];
  }

  /** Of the policy's gradient at the initial weights, on 128 paths of 48 periods. */
  private static double relativeVariance(String method) {
    Config config =
        Fixtures.shipped("lost-sales", "training={window: 48, estimator: " + method + "}");
    PolicyModel model = Fixtures.model(config);
    Trainables trainables =
        new Trainables(
            model, config.training().estimator().choose(model, List.of()).algorithm(), null);
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32);
        Workspace workspace = engine.open(trainables.parameterNodes())) {
      workspace.setWeights(trainables.initialWeights(1));
      Calibration units =
          new Calibrator(
                  trainables,
                  config.training().paths(),
                  engine,
                  DecisionScaleSearch.run(model.problem(), engine, 1, step -> {}),
                  1,
                  0)
              .first(trainables.initialWeights(1), 0, 0);
      Estimator estimator =
          trainables
              .algorithm()
              .estimator(
                  new EstimatorContext(trainables, units, 128, workspace, engine.precision()));
      double[][] gradients = new double[model.weightCount()][SAMPLES];
      for (int sample = -50; sample < SAMPLES; sample++) {
        estimator.estimate(sample, sample + 50, 0);
        double[] gradient = workspace.gradient();
        for (int i = 0; sample >= 0 && i < gradients.length; i++) {
          gradients[i][sample] = gradient[i];
        }
      }
      List<CostSample> each = Arrays.stream(gradients).map(CostSample::independent).toList();
      return each.stream()
              .mapToDouble(sample -> SAMPLES * Math.pow(sample.standardError(), 2))
              .sum()
          / each.stream().mapToDouble(sample -> Math.pow(sample.estimate(), 2)).sum();
    }
  }
}
