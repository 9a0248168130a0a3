package org.polgrad.engine.djl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.graph.Nodes.square;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.distribution.Normal;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.core.torch.Torch;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.Pathwise;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.optimizer.Clipping;
import org.polgrad.learn.optimizer.Optimizer;
import org.polgrad.learn.optimizer.Stepsize;
import org.polgrad.learn.optimizer.UpdateRule;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.RandomProblems;
import org.polgrad.testing.Trial;

class DjlEngineTest {
  private static final String DECAY =
      "{problem: {state: {s: 1}, decisions: {x: {}}, exogenous: {w: \"normal(1, 0.1)\"}, cost:"
          + " \"max(s * 0.98, 0.1)^1.5 / 3\", next: {s: 0.98 * s * w + x}, horizon: 200}, policy:"
          + " {parameters: {p: 0}, decisions: {x: p}}}";

  /** A tensor that borrows a Java buffer turns to garbage when that is collected and reused. */
  @Test
  void aCollectionBetweenForwardAndBackwardChangesNothing() {
    Node weight = param("p", 1);
    Node state = input("s", 1);
    Node draw = add(Nodes.ONE, mul(noise(new Normal(), 1, "w"), 0.1));
    Node scale = knob("scale", 1);
    Node cost = mul(scale, square(state));
    Scan scan =
        new Scan(
            List.of(new Carry(state, Nodes.ONE, add(mul(mul(state, 0.98), draw), weight))),
            cost,
            Nodes.ZERO,
            null,
            new Scan.Loss(cost, Nodes.ZERO, List.of()));
    List<double[]> gradients = new ArrayList<>();
    List<ByteBuffer> litter = new ArrayList<>();
    for (Runnable between : List.<Runnable>of(() -> {}, () -> collectAndLitter(litter))) {
      try (Engine engine = new DjlEngine(-1, Precision.FLOAT32, 2);
          Workspace workspace = engine.open(List.of(weight))) {
        Batch batch = new Batch(scan, 4, 200, 1);
        batch.knobs.put(scale, new double[] {0.5});
        new AutogradRollout((DjlWorkspace) workspace, scan).run(batch, between);
        gradients.add(workspace.gradient());
      }
    }
    assertThat(litter).isNotEmpty();
    assertThat(gradients.get(0)[0]).isGreaterThan(1);
    assertThat(gradients.get(1)).isEqualTo(gradients.get(0));
  }

  private static void collectAndLitter(List<ByteBuffer> litter) {
    System.gc();
    LockSupport.parkNanos(100_000_000);
    for (int i = 0; i < 20_000; i++) {
      ByteBuffer buffer = ByteBuffer.allocateDirect(i % 100 == 0 ? 3200 : 4 << i % 4);
      while (buffer.hasRemaining()) {
        buffer.put((byte) 0x7F);
      }
      litter.add(buffer);
    }
  }

  @Test
  void nativeMemoryIsFlatOverTenThousandUpdates() throws IOException {
    PolicyModel model = Fixtures.model(Fixtures.config(DECAY, "problem.horizon=2"));
    try (Engine engine = new DjlEngine(-1, Precision.FLOAT32, 2);
        Workspace workspace = engine.open(model.parameterNodes())) {
      Estimator estimator =
          Pathwise.estimator(
              model,
              Trial.unscaled(model, new Window(2, 2, false, Scale.unit(1))),
              2048,
              workspace,
              engine.precision());
      UpdateRule rule =
          new UpdateRule(
              Optimizer.ADAM,
              Stepsize.of(Stepsize.Rule.CONSTANT),
              new double[] {1},
              1,
              new double[] {-1},
              new double[] {1});
      Workspace.Stepper stepper = workspace.lower(rule.graph());
      Tensors tensors = ((DjlWorkspace) workspace).tensors;
      int alive = 0;
      long resident = 0;
      for (int update = 0; update < 11_000; update++) {
        estimator.estimate(update, update, 0);
        stepper.step(rule.knobs(1e-3, Clipping.limited(stepper.measure(), 1)));
        alive = update == 1000 ? tensors.count() : alive;
        resident = update == 1000 ? residentOutsideHeap() : resident;
      }
      assertThat(tensors.count()).isEqualTo(alive);
      // One leaked tensor per update would come to 80 MB.
      assertThat(residentOutsideHeap() - resident).isLessThan(50L << 20);
    }
  }

  /** The resident size of the C heap and other anonymous mappings, where Linux tells it. */
  private static long residentOutsideHeap() throws IOException {
    Path maps = Path.of("/proc/self/smaps");
    long total = 0;
    boolean counted = false;
    for (String line : Files.exists(maps) ? Files.readAllLines(maps) : List.<String>of()) {
      // A heap of 2 GB with compressed pointers lies below 4 GB, where nothing else does.
      if (line.matches("[0-9a-f]+-[0-9a-f]+ .*")) {
        counted = line.indexOf('-') > 8;
      }
      if (counted && line.startsWith("Anonymous:")) {
        total += 1024 * Long.parseLong(line.replaceAll("\\D", ""));
      }
    }
    return total;
  }

  @Test
  void evaluationLeavesNoTensorBehind() {
    PolicyModel model = Fixtures.model(Fixtures.config(DECAY));
    try (Engine engine = new DjlEngine(-1, Precision.FLOAT32, 2);
        Workspace workspace = engine.open(model.parameterNodes())) {
      Evaluator evaluator =
          new Evaluator(
              model.problem(),
              model.untrained(),
              EvaluationPaths.drawn(model.problem(), 16, 200, 0, 1),
              workspace);
      int before = ((DjlWorkspace) workspace).tensors.count();
      evaluator.run();
      assertThat(((DjlWorkspace) workspace).tensors.count()).isEqualTo(before);
    }
  }

  @Test
  void aTensorOfAnotherTypeIsRefused() {
    try (Engine engine = new DjlEngine(-1, Precision.FLOAT32, 2);
        Workspace workspace = engine.open(List.of())) {
      Tensors tensors = ((DjlWorkspace) workspace).tensors;
      Node x = input("x", 1);
      TensorProgram program = new TensorProgram(tensors, List.of(square(x)), node -> false);
      assertThatThrownBy(
              () -> program.run(new HashMap<>(Map.of(x, tensors.doubles(new double[1], 1, 1))), 1))
          .hasMessageContaining("not float32 on cpu");
    }
  }

  /** Runs wherever there is a GPU and libtorch for CUDA; docs/commands.md says how. */
  @Test
  void aGpuAgreesWithTheCpu() {
    assumeTrue(
        GpuSetup.find().obstacle(0).isEmpty() && Torch.load(2).hasCapability("CUDA"), "no GPU");
    for (int seed = 0; seed < 20; seed++) {
      PolicyModel model = Fixtures.model(Fixtures.config(RandomProblems.yaml(seed, false)));
      double[] weights = Trial.randomWeights(model, seed);
      Trial onGpu = Trial.run(model, weights, new DjlEngine(0, Precision.FLOAT64, 2));
      assertThat(
              Fixtures.relativeError(
                  onGpu.gradient(),
                  Trial.run(model, weights, new DjlEngine(-1, Precision.FLOAT64, 2)).gradient()))
          .isLessThan(1e-8);
    }
    Result result =
        new Request.Train(
                Fixtures.shipped("lqr", "training.updates=300", Fixtures.QUICK_TEST),
                new Hardware("cuda", "djl", 2),
                null,
                true)
            .run(Listener.NONE)
            .result();
    assertThat(result.baselines().get(0).gap().percent()).isLessThan(1);
  }
}
