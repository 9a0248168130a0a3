package org.polgrad.engine.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.polgrad.bench.Throughput;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Trial;

@Tag("vectors")
class SimdEngineTest {
  @ParameterizedTest
  @CsvSource({"lost-sales, 2500", "warehouse, 200"})
  void anyNumberOfThreadsGivesTheSameBits(String name, int paths) {
    PolicyModel model = Fixtures.model(Fixtures.shipped(name));
    double[] weights = Trial.randomWeights(model, 1);
    List<Trial> trials = new ArrayList<>();
    for (int threads : new int[] {1, 2, 5}) {
      try (Engine engine = new SimdEngine(Precision.FLOAT32, threads)) {
        trials.add(Trial.run(model, weights, engine, paths, 3, 0));
      }
    }
    for (Trial trial : trials) {
      assertThat(trial.cost()).isEqualTo(trials.get(0).cost());
      assertThat(trial.gradient()).isEqualTo(trials.get(0).gradient());
    }
  }

  /** Until the JIT has compiled every kernel, vectors are objects; the steady state comes after. */
  @Test
  void theSteadyStateAllocatesNothing() {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (Throughput job = new Throughput(Fixtures.shipped("lost-sales"), "simd", 128, 20, 1)) {
      long least = Long.MAX_VALUE;
      for (int round = 0; round < 200 && least > 0; round++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 100; i++) {
          job.update();
        }
        least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
      }
      assertThat(least).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(
      names = {
        "EXP",
        "LOG",
        "TANH",
        "SIGMOID",
        "SOFTPLUS",
        "SIN",
        "COS",
        "ROUND",
        "FLOOR",
        "SQRT",
        "RELU"
      })
  void kernelsAreAccurateToFloat32(Op op) {
    Random random = new Random(3);
    float[] special = {
      0, 0.5f, -0.5f, 1.5f, 2.5f, -2.5f, 1, 1e-20f, 100, -100, 8388607.5f, Float.NaN
    };
    float[] memory = new float[2 * 4096];
    for (int i = 0; i < 4096; i++) {
      memory[i] =
          i < special.length
              ? special[i]
              : (float) (random.nextGaussian() * Math.pow(10, random.nextInt(6) - 3));
    }
    int rows = 4096 / Lanes.WIDTH;
    int[] out = new Slot(Slot.FIXED, rows, rows).places();
    ElementKernels.of(op)
        .run(memory, Operands.of(out, new Slot(Slot.FIXED, 0, rows).places()).get(0));
    boolean periodic = op == Op.SIN || op == Op.COS;
    for (int i = 0; i < 4096; i++) {
      float expected = (float) Arithmetic.apply(op, memory[i], 0, 0);
      if (!Float.isFinite(expected)) {
        assertThat(memory[4096 + i]).as("%s(%s)", op, memory[i]).isEqualTo((Float) expected);
      } else if (!periodic || Math.abs(memory[i]) < 1e5) {
        assertThat(memory[4096 + i])
            .as("%s(%s)", op, memory[i])
            .isCloseTo(expected, within(1e-6f * (periodic ? 1 : Math.abs(expected)) + 1e-37f));
      }
    }
  }
}
