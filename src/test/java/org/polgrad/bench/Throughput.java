package org.polgrad.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.polgrad.config.Config;
import org.polgrad.config.ConfigLoader;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.gradient.Calibration;
import org.polgrad.gradient.Estimator;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Method;
import org.polgrad.gradient.Pathwise;
import org.polgrad.gradient.Route;
import org.polgrad.gradient.Setup;
import org.polgrad.gradient.Tuning;
import org.polgrad.optimizer.Clipping;
import org.polgrad.optimizer.Optimizer;
import org.polgrad.optimizer.Stepsize;
import org.polgrad.optimizer.UpdateRule;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.problem.ProblemCompiler;
import org.polgrad.run.Hardware;
import org.polgrad.simulation.Window;
import org.polgrad.train.Calibrator;
import org.polgrad.train.Engines;
import org.polgrad.train.Pilot;

/**
 * Prints the steady training throughput of one engine, in path-periods a second. Every period
 * learns, and noise, clipping and the Adam step are included.
 *
 * <p>Arguments: config, engine, paths, periods, threads, seconds, then key=value settings.
 */
public final class Throughput implements AutoCloseable {
  private final Engines engines;
  private final Workspace workspace;
  private final Estimator estimator;
  private final UpdateRule rule;
  private final Workspace.Stepper stepper;
  private int update;

  public Throughput(Config config, String engine, int paths, int periods, int threads) {
    PolicyModel model = new PolicyModel(ProblemCompiler.compile(config.problem()), config.policy());
    Precision precision = config.training().precision();
    engines =
        new Hardware("cpu", engine, threads)
            .open(model.weightCount(), false, precision, notice -> {});
    double[] weights = model.body().initialWeights(1);
    Calibration units =
        new Calibrator(
                new Learner(
                    model,
                    Route.choose(
                        Method.PATHWISE,
                        Tuning.DEFAULT,
                        model.problem().place(),
                        model,
                        List.of())),
                config.training(),
                engines.scout(),
                Pilot.run(model.problem(), engines.scout(), 1))
            .first(weights, 0);
    workspace = engines.main().open(model.parameterNodes());
    workspace.setWeights(weights);
    Window window = new Window(periods, periods, true, units.window().states());
    estimator = new Pathwise(new Setup(model, units.with(window), paths, workspace, precision));
    List<Parameter> parameters = model.body().parameters();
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

  public void update() {
    estimator.estimate(update, update++, 0);
    stepper.step(rule.knobs(1e-3, Clipping.limited(stepper.measure(), 1)));
  }

  /** Runs of some work per second: the median of five spans after a warm-up as long as all five. */
  public static double rate(Runnable work, double seconds) {
    span(work, seconds / 2);
    return DoubleStream.generate(() -> span(work, seconds / 10)).limit(5).sorted().toArray()[2];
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
      System.out.println(
          Math.round(rate(job::update, Double.parseDouble(args[5])) * paths * periods));
    }
  }
}
