package org.polgrad.bench;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Hardware;
import org.polgrad.engine.Engines;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Algorithm;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.EstimatorContext;
import org.polgrad.learn.algorithm.HeadCredit;
import org.polgrad.learn.algorithm.Pathwise;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.learn.calibrate.Calibrator;
import org.polgrad.learn.calibrate.DecisionScaleSearch;
import org.polgrad.learn.optimizer.Clipping;
import org.polgrad.learn.optimizer.Optimizer;
import org.polgrad.learn.optimizer.Stepsize;
import org.polgrad.learn.optimizer.UpdateRule;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.simulate.Window;

/**
 * Prints the steady training throughput of one engine, in path-periods a second. Every period
 * learns, by head credit if there are choices and otherwise pathwise. Noise, clipping and the Adam
 * step are included.
 *
 * <p>Arguments: config, engine, paths, periods, threads, seconds, then key=value settings.
 */
public final class Throughput implements AutoCloseable {
  private static final int MOST_SECONDS_TO_COMPILE = 10;
  private static final int IDLE_MILLISECONDS = 100;

  private final Engines engines;
  private final Workspace workspace;
  private final Estimator estimator;
  private final UpdateRule rule;
  private final Workspace.Stepper stepper;
  private int update;

  public Throughput(Config config, String engine, int paths, int periods, int threads) {
    // The peers' network: three layers on the plain state.
    PolicyModel model =
        new PolicyModel(ProblemCompiler.compile(config.problem()), config.policy().plain());
    Precision precision = config.training().precision();
    engines =
        new Hardware("cpu", engine, threads)
            .open(model.weightCount(), paths, false, precision, notice -> {});
    Algorithm algorithm =
        model.problem().decisions().get(0).isCategorical() ? new HeadCredit(0.9) : new Pathwise();
    Trainables trainables = new Trainables(model, algorithm, null);
    double[] weights = trainables.initialWeights(1);
    Calibration units =
        new Calibrator(
                trainables,
                config.training().paths(),
                engines.probing(),
                DecisionScaleSearch.run(model.problem(), engines.probing(), 1, step -> {}),
                config.training().seed(),
                0)
            .first(weights, 0, 0);
    workspace = engines.main().open(trainables.parameterNodes());
    workspace.setWeights(weights);
    Window window = new Window(periods, periods, true, units.window().states());
    estimator =
        algorithm.estimator(
            new EstimatorContext(trainables, units.with(window), paths, workspace, precision));
    List<Parameter> parameters = trainables.parameters();
    rule =
        new UpdateRule(
            Optimizer.ADAM,
            Stepsize.of(Stepsize.Rule.CONSTANT),
            new double[] {1},
            units.costUnit(),
            Parameter.join(parameters, Parameter::min),
            Parameter.join(parameters, Parameter::max));
    stepper = workspace.lower(rule.graph());
  }

  public Workspace workspace() {
    return workspace;
  }

  public void update() {
    estimator.estimate(update, update++, 0);
    stepper.step(rule.knobs(1e-3, Clipping.limited(stepper.measure(), 1)));
  }

  /** Runs of some work per second: the median of five spans after a warm-up as long as all five. */
  public static double rate(Runnable work, double seconds) {
    span(work, seconds / 2);
    return DoubleStream.generate(() -> span(work, seconds / 10)).limit(5).sorted().toArray()[2];
  }

  /** The peers compile before they are timed. So this waits for a second in which the JIT idles. */
  private static void compile(Runnable work) {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    for (int second = 0; second < MOST_SECONDS_TO_COMPILE; second++) {
      long before = jit.getTotalCompilationTime();
      span(work, 1);
      if (jit.getTotalCompilationTime() - before < IDLE_MILLISECONDS) {
        return;
      }
    }
  }

  private static double span(Runnable work, double seconds) {
    long began = System.nanoTime();
    int runs = 0;
    do {
      work.run();
      runs++;
    } while (System.nanoTime() - began < seconds * 1e9);
    return runs / ((System.nanoTime() - began) / 1e9);
  }

  @Override
  public void close() {
    workspace.close();
    engines.close();
  }

  public static void main(String[] args) {
    Config config =
        ConfigLoader.load(
            Path.of(args[0]), Stream.of(args).skip(6).map(ConfigLoader.Setting::parse).toList());
    int paths = Integer.parseInt(args[2]);
    int periods = Integer.parseInt(args[3]);
    try (Throughput job =
        new Throughput(config, args[1], paths, periods, Integer.parseInt(args[4]))) {
      compile(job::update);
      System.out.println(
          Math.round(rate(job::update, Double.parseDouble(args[5])) * paths * periods));
    }
  }
}
