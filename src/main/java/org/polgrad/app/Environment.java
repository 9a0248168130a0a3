package org.polgrad.app;

import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Place;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.engine.simd.SimdEngine;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.simulate.probe.Trace;
import org.polgrad.simulate.step.Episodes;
import org.polgrad.simulate.step.Observation;

/** A config as an environment for another trainer, which stays open between its steps. */
public final class Environment implements AutoCloseable {
  /** Decisions are tried this many spreads about their centre, for so many periods at most. */
  private static final double REACH = 1.5;

  private static final int PROBED_PERIODS = 100;

  /** One decision as an action, with the ends of a box for its elements. */
  public record Action(
      String name, List<String> columns, List<String> choices, double[] low, double[] high) {}

  private final OpenJob job;
  private final Engine exact = new SimdEngine(Precision.FLOAT64, 1);
  public final Observation observation;
  public final Episodes episodes;
  public final List<Action> actions;

  /** Takes the most periods of an episode, if those are stated. */
  public Environment(
      Config config, Hardware hardware, int paths, @Nullable Integer periods, Listener listener) {
    if (paths < 1 || (periods != null && periods < 1)) {
      throw Place.of(paths < 1 ? "paths" : "periods")
          .error("the value is " + (paths < 1 ? paths : periods), "It must be at least 1.");
    }
    Job stated = Job.withoutBaselines(config);
    stated.requireNoLeak(stated.model().untrained());
    Problem problem = stated.problem();
    observation = Observation.permitted(problem, stated.policy());
    job = new OpenJob(stated, new Warnings(listener), hardware, 0, false);
    try {
      if (!problem.objective().isMeanOnly()) {
        job.warnings.add(
            "an environment's reward is that of one period, so it leaves out the config's risk and"
                + " requirements.");
      }
      Scale units = job.scales().decisions();
      Engine engine = problem.needsDjl() ? job.engines.main() : exact;
      episodes = new Episodes(problem, observation, paths, periods, units.spread(), engine);
      Trace trace = probe(units);
      actions = problem.decisions().stream().map(each -> action(each, trace)).toList();
    } catch (RuntimeException error) {
      job.close();
      exact.close();
      throw error;
    }
  }

  private Trace probe(Scale units) {
    Problem problem = job.problem;
    Controller noisy =
        ProbeRollouts.noisyConstants(
            problem, constant(units.centre()), mul(constant(units.spread()), REACH));
    long key = Use.PROBES.key(job.training.seed());
    List<Node> watched =
        problem.decisions().stream()
            .flatMap(each -> Stream.of(each.input(), end(each, each.min()), end(each, each.max())))
            .distinct()
            .toList();
    try (Workspace workspace = job.engines.probing().open(List.of())) {
      ProbeRollouts probes = new ProbeRollouts(problem, clock -> noisy, watched, workspace, key);
      return probes.run(Math.min(PROBED_PERIODS, probes.longest()));
    }
  }

  private static Node end(Decision decision, @Nullable Node bound) {
    return bound == null ? decision.input() : fill(bound, decision.size());
  }

  /**
   * Most trainers need finite bounds. One that moves is taken at its widest. Where there is none,
   * the range of the probes' decisions is widened by half.
   */
  private static Action action(Decision decision, Trace trace) {
    List<double[]> taken = trace.points(decision.input());
    List<double[]> mins =
        decision.min() == null ? List.of() : trace.points(end(decision, decision.min()));
    List<double[]> maxes =
        decision.max() == null ? List.of() : trace.points(end(decision, decision.max()));
    double[] low = new double[decision.size()];
    double[] high = new double[decision.size()];
    List<String> columns = new ArrayList<>();
    for (int i = 0; i < decision.size(); i++) {
      double least = finiteAt(taken, i).min().orElse(0);
      double most = finiteAt(taken, i).max().orElse(0);
      double margin = most > least ? (most - least) / 2 : 1;
      low[i] = finiteAt(mins, i).min().orElse(least - margin);
      high[i] = finiteAt(maxes, i).max().orElse(most + margin);
      columns.add(decision.value().element(decision.name(), i));
    }
    return new Action(decision.name(), columns, decision.choiceNames(), low, high);
  }

  private static DoubleStream finiteAt(List<double[]> points, int element) {
    return points.stream().mapToDouble(point -> point[element]).filter(Double::isFinite);
  }

  public double discount() {
    return job.problem.horizon().discount();
  }

  @Override
  public void close() {
    episodes.close();
    exact.close();
    job.close();
  }
}
