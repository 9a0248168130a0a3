package org.polgrad.app.check;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Job;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.simulate.ClosedLoop;

/** Checks a GPU's gradient against the CPU's, and times both by the size of network and batch. */
public record GpuTrial(Engine cpu, Engine gpu) {
  public static final List<Integer> WIDTHS = List.of(32, 128, 512);
  public static final List<Integer> BATCHES = List.of(128, 2048, 16_384);

  private static final String INVENTORY =
      """
      problem:
        state: {stock: 0, coming: {size: 3}}
        decisions: {order: {min: 0}}
        exogenous: {demand: '%s'}
        cost: max(stock - demand, 0) + 9 * max(demand - stock, 0)
        next: {stock: 'max(stock - demand, 0) + coming[0]', coming: 'concat(coming[1:], order)'}
        horizon: infinite
      policy: {hidden: [%d, %<d], features: [stock, coming]}
      """;

  /** For these draws libtorch compiles kernels at run time, which has failed in some archives. */
  private static final String VARYING_DEMAND = "poisson(4 + t / 16) + binomial(t, 0.05)";

  private static final int PERIODS = 20;
  private static final double SECONDS_OF_ROUNDS = 0.5;

  /** Float32 sums in another order differ by less than this share. */
  private static final double AGREEMENT = 1e-3;

  private record Timed(double[] gradient, double millis) {}

  /** Says how closely one gradient agrees. A disagreement is an error. */
  public String agreement() {
    PolicyModel model = model(VARYING_DEMAND, 32);
    double[] expected = requireNonNull(time(model, cpu, 2048, 0)).gradient();
    double[] found = requireNonNull(time(model, gpu, 2048, 0)).gradient();
    double error =
        IntStream.range(0, expected.length)
                .mapToDouble(i -> Math.abs(expected[i] - found[i]))
                .max()
                .orElseThrow()
            / Arrays.stream(expected).map(Math::abs).max().orElseThrow();
    if (!(error < AGREEMENT)) {
      throw new RunFailedException(
          Text.format(
              "the gradient on %s differs from the CPU's by %.1e. Maybe use --device cpu, and"
                  + " report this.",
              gpu.device(), error));
    }
    return Text.format("agrees with the CPU's to %.1e", error);
  }

  /** Gives the lines of a table as they are measured. */
  public void table(List<Integer> widths, List<Integer> batches, Consumer<String> lines) {
    String layout = "%-8s %7s %10s %10s %10s";
    lines.accept("Milliseconds for one gradient over " + PERIODS + " periods of an inventory");
    lines.accept(Text.format(layout, "network", "paths", "CPU", "GPU", "CPU / GPU"));
    for (int width : widths) {
      PolicyModel model = model("poisson(5)", width);
      for (int paths : batches) {
        Timed host = time(model, cpu, paths, SECONDS_OF_ROUNDS);
        Timed card = time(model, gpu, paths, SECONDS_OF_ROUNDS);
        String ratio =
            host == null || card == null ? "" : Text.format("%.2f", host.millis() / card.millis());
        lines.accept(Text.format(layout, "2 x " + width, paths, cell(host), cell(card), ratio));
      }
    }
  }

  private static String cell(@Nullable Timed timed) {
    return timed == null ? "too large" : Text.format("%.1f", timed.millis());
  }

  private static PolicyModel model(String demand, int width) {
    String yaml = Text.format(INVENTORY, demand, width);
    return Job.of(ConfigLoader.parse(yaml, "doctor", List.of())).model();
  }

  /** The fastest of at least two rounds; null if it would take over half of the memory. */
  private static @Nullable Timed time(PolicyModel model, Engine engine, int paths, double seconds) {
    Scan scan = scan(model);
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(
          Arrays.stream(model.body().initialWeights(1))
              .map(weight -> weight == 0 ? -0.001 : weight)
              .toArray());
      Workspace.Rollout rollout = workspace.lower(scan);
      if (rollout.memoryShare(paths, PERIODS) > 0.5) {
        return null;
      }
      double least = Double.POSITIVE_INFINITY;
      double spent = 0;
      for (int round = 0; round < 2 || spent < 1000 * seconds; round++) {
        long began = System.nanoTime();
        rollout.run(new Batch(scan, paths, PERIODS, 1));
        double millis = (System.nanoTime() - began) / 1e6;
        least = Math.min(least, millis);
        spent += millis;
      }
      return new Timed(workspace.gradient(), least);
    }
  }

  private static Scan scan(PolicyModel model) {
    Scaling scaling =
        new Scaling(
            Scale.unit(model.body().features().size()),
            new Scale(new double[] {4.5}, new double[] {1}));
    ClosedLoop loop =
        new ClosedLoop(
            model.problem(), Controller.of(model.relaxed(scaling, Nodes.ZERO).proposals()), false);
    Node cost = loop.cost();
    return new Scan(
        loop.carries(Nodes.ONE, Nodes.ZERO),
        cost,
        Nodes.ZERO,
        null,
        new Scan.Loss(cost, Nodes.ZERO, List.of()));
  }
}
