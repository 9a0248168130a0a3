package org.polgrad.app.check;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Job;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.engine.simd.Processor;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.policy.Scaling;
import org.polgrad.simulate.ClosedLoop;

/** What the machine offers, why a GPU can or cannot be used, and how one compares with the CPU. */
public final class Doctor {
  private static final String INVENTORY =
      """
      problem:
        state: {stock: 0, coming: {size: 3}}
        decisions: {order: {min: 0}}
        exogenous: {demand: poisson(5)}
        cost: max(stock - demand, 0) + 9 * max(demand - stock, 0)
        next: {stock: 'max(stock - demand, 0) + coming[0]', coming: 'concat(coming[1:], order)'}
        horizon: infinite
      """;

  private static final int PATHS = 8192;
  private static final int PERIODS = 50;
  private static final int ROUNDS = 7;

  /** Float32 sums in another order differ by less than this share. */
  private static final double AGREEMENT = 1e-3;

  private Doctor() {}

  /** Pairs of a heading and its text. */
  public static List<Map.Entry<String, String>> describe(GpuSetup gpus) {
    List<String> cards =
        gpus.cards().stream()
            .map(card -> card.name() + " (compute capability " + card.capability() + ")")
            .toList();
    Map<String, String> lines = new LinkedHashMap<>();
    Object[] java =
        Stream.of("java.vm.name", "java.version", "os.arch").map(System::getProperty).toArray();
    lines.put(
        "java",
        Text.format("%s %s on %s, ", java) + Runtime.getRuntime().availableProcessors() + " cores");
    lines.put(
        "vectors",
        Processor.hasVectors()
            ? Processor.vectorBits() + " bits"
            : "none: this Java lacks the module jdk.incubator.vector, so training is several times"
                + " slower. Maybe use a full JDK");
    lines.put("fma", Processor.hasFma() ? "yes" : "no, so training is somewhat slower");
    lines.put("driver", gpus.driver().isEmpty() ? "none found" : gpus.driver());
    String runtime = "CUDA " + gpus.runtimeVersion();
    lines.put("runtime", gpus.runtime() == 0 ? "no CUDA runtime that sees a GPU" : runtime);
    lines.put("card", cards.isEmpty() ? "none found" : Text.list(cards));
    lines.put("libtorch", libtorch(gpus));
    Optional<String> obstacle = gpus.obstacle(0).map(each -> each.cause() + ". " + each.fix());
    lines.put("gpu", obstacle.map(text -> "not usable: " + text).orElse("usable"));
    return List.copyOf(lines.entrySet());
  }

  private static String libtorch(GpuSetup gpus) {
    GpuSetup.Libtorch own = gpus.libtorch();
    if (own == null) {
      return gpus.obstacle(0).isEmpty()
          ? "for CUDA; DJL downloads it on first use, a few GB"
          : "the one for the CPU that comes with Polgrad";
    }
    String plain = own.present() ? ", for the CPU" : ", where there is none";
    return own.folder() + (own.cuda() ? ", with CUDA" : plain);
  }

  /** Takes one gradient on both engines, and times them. A disagreement is an error. */
  public static String compare(Engine cpu, Engine gpu) {
    PolicyModel model = Job.of(ConfigLoader.parse(INVENTORY, "doctor", List.of())).model();
    Timed first = time(model, cpu);
    Timed second = time(model, gpu);
    double error =
        IntStream.range(0, first.gradient().length)
                .mapToDouble(i -> Math.abs(first.gradient()[i] - second.gradient()[i]))
                .max()
                .orElseThrow()
            / Arrays.stream(first.gradient()).map(Math::abs).max().orElseThrow();
    if (!(error < AGREEMENT)) {
      throw new RunFailedException(
          Text.format(
              "the gradient on %s differs from the CPU's by %.1e. Maybe use --device cpu, and"
                  + " report this.",
              gpu.device(), error));
    }
    return Text.format(
        "agrees with the CPU's to %.1e. For %,d paths of %d periods it takes %.1f ms on %s, and"
            + " %.1f ms with simd",
        error, PATHS, PERIODS, second.millis(), gpu.device(), first.millis());
  }

  private record Timed(double[] gradient, double millis) {}

  private static Timed time(PolicyModel model, Engine engine) {
    Scaling scaling =
        new Scaling(
            Scale.unit(model.body().features().size()),
            new Scale(new double[] {4.5}, new double[] {1}));
    ClosedLoop loop =
        new ClosedLoop(
            model.problem(), Controller.of(model.relaxed(scaling, Nodes.ZERO).proposals()), false);
    Node cost = loop.cost();
    Scan scan =
        new Scan(
            loop.carries(Nodes.ONE, Nodes.ZERO),
            cost,
            Nodes.ZERO,
            null,
            new Scan.Loss(cost, Nodes.ZERO, List.of()));
    try (Workspace workspace = engine.open(model.parameterNodes())) {
      workspace.setWeights(
          Arrays.stream(model.body().initialWeights(1))
              .map(weight -> weight == 0 ? -0.001 : weight)
              .toArray());
      Workspace.Rollout rollout = workspace.lower(scan);
      double least = Double.POSITIVE_INFINITY;
      for (int round = 0; round < ROUNDS; round++) {
        long began = System.nanoTime();
        rollout.run(new Batch(scan, PATHS, PERIODS, 1));
        least = Math.min(least, (System.nanoTime() - began) / 1e6);
      }
      return new Timed(workspace.gradient(), least);
    }
  }
}
