package org.polgrad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTest {
  private static Policy load(String name) throws IOException {
    return Policy.load(Path.of("checkpoints", name + ".safetensors"));
  }

  @Test
  void namesArraysAndBatchesGiveTheSameOrders() throws IOException {
    Policy policy = load("lost-sales");
    assertThat(policy.inputs())
        .containsExactly("stock", "pipeline[0]", "pipeline[1]", "pipeline[2]");
    assertThat(policy.outputs()).containsExactly("order");
    for (Map<String, ?> state :
        List.<Map<String, ?>>of(
            Map.of("stock", 3, "pipeline", new int[] {5, 4, 6}, "note", "x"),
            Map.of("stock", 3.0, "pipeline", List.of(5, 4.0, 6L)),
            Map.of("stock", 3, "pipeline[0]", 5, "pipeline[1]", 4, "pipeline[2]", 6))) {
      assertThat(policy.decide(state).number("order")).isEqualTo(6);
    }
    assertThat(policy.decide(new double[][] {{3, 5, 4, 6}, {30, 5, 5, 5}}))
        .isDeepEqualTo(new double[][] {{6}, {0}});
  }

  @Test
  void aChoiceComesByNameAndByIndex() throws IOException {
    Policy policy = load("fixed-cost");
    assertThat(policy.choices("place")).containsExactly("wait", "order");
    assertThat(policy.decide(Map.of("stock", 0)).choice("place")).isEqualTo("order");
    assertThat(policy.decide(new double[] {20})[0]).isZero();
    assertThat(policy.decide(Map.of("stock", 20)).toString()).startsWith("{place=wait, quantity=");
  }

  @Test
  void samplingFollowsTheProbabilities() {
    Policy coin =
        Experiment.parse(
                "{problem: {decisions: {side: {choices: [a, b]}}, cost: side, horizon: 1}, policy:"
                    + " {decisions: {side: '[0, log(3)]'}}}")
            .train();
    Random random = new Random(1);
    assertThat(
            DoubleStream.generate(() -> coin.sample(Map.of(), random).number("side"))
                .limit(4000)
                .average()
                .orElseThrow())
        .isCloseTo(0.75, within(0.025));
    assertThat(coin.decide(Map.of()).choice("side")).isEqualTo("b");
  }

  @Test
  void mistakesAreNamed() throws IOException {
    Policy policy = load("lost-sales");
    assertThatThrownBy(() -> policy.decide(Map.of("stock", 3)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("'pipeline[0]' is missing");
    assertThatThrownBy(() -> policy.decide(Map.of("stock", 3, "pipeline", new double[2])))
        .hasMessageContaining("3 numbers");
    assertThatThrownBy(() -> policy.decide(new double[3]))
        .hasMessageContaining("3 elements, not 4");
    assertThatThrownBy(() -> policy.decide(new double[] {1, Double.NaN, 1, 1}))
        .hasMessageContaining("'pipeline[0]' is NaN");
    assertThatThrownBy(() -> policy.decide(new double[4], new double[2]))
        .hasMessageContaining("2 elements, not 1");
    assertThatThrownBy(() -> policy.choices("ordre")).hasMessageContaining("'order'");
    assertThatThrownBy(() -> load("none")).isInstanceOf(NoSuchFileException.class);
  }

  @Test
  void manyThreadsGetWhatOneDoes() throws IOException {
    Policy policy = load("lost-sales");
    Random random = new Random(2);
    double[][] states =
        Stream.generate(() -> random.ints(4, 0, 9).asDoubleStream().toArray())
            .limit(20_000)
            .toArray(double[][]::new);
    assertThat(Stream.of(states).parallel().map(policy::decide).toArray(double[][]::new))
        .isDeepEqualTo(policy.decide(states));
  }

  @ParameterizedTest
  @ValueSource(strings = {"lost-sales", "fixed-cost", "budget-newsvendor"})
  void aDecisionAllocatesNothing(String name) throws IOException {
    Policy policy = load(name);
    double[] state = new double[policy.inputs().size()];
    double[] decision = policy.decide(state);
    com.sun.management.ThreadMXBean meter =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    long before = meter.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 20_000; i++) {
      policy.decide(state, decision);
    }
    assertThat((meter.getCurrentThreadAllocatedBytes() - before) / 20_000).isZero();
  }

  @Test
  void aSavedCopyLoadsFromAStream(@TempDir Path folder) throws IOException {
    load("lost-sales").save(folder.resolve("copy"));
    try (InputStream in = Files.newInputStream(folder.resolve("copy"))) {
      assertThat(Policy.load(in).decide(new double[] {3, 5, 4, 6})).containsExactly(6);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lost-sales", "fixed-cost", "budget-newsvendor"})
  void aDjlPredictorAgrees(String name) throws Exception {
    Policy policy = load(name);
    Random random = new Random(3);
    double[][] states =
        Stream.generate(() -> random.ints(policy.inputs().size(), 0, 12).asDoubleStream().toArray())
            .limit(30)
            .toArray(double[][]::new);
    try (ai.djl.Model model = DjlPolicy.model(policy);
        ai.djl.inference.Predictor<double[][], double[][]> predictor = DjlPolicy.predictor(model)) {
      double[][] decisions = predictor.predict(states);
      for (int row = 0; row < states.length; row++) {
        assertThat(decisions[row]).containsExactly(policy.decide(states[row]), within(1e-8));
      }
    }
  }

  @Test
  void aDjlBlockRunsInFloat32AndLeavesNoTensorBehind() throws IOException {
    ai.djl.nn.Block block = DjlPolicy.block(load("lost-sales"));
    try (NDManager manager = NDManager.newBaseManager()) {
      NDList input = new NDList(manager.create(new float[][] {{3, 5, 4, 6}, {30, 5, 5, 5}}));
      assertThat(
              block
                  .forward(new ai.djl.training.ParameterStore(), input, false)
                  .head()
                  .toFloatArray())
          .containsExactly(6, 0);
      assertThat(manager.getManagedArrays()).hasSize(2);
    }
  }
}
