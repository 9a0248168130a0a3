package org.polgrad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonParser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ExperimentTest {
  private static final Experiment LOST_SALES =
      Experiment.load(Path.of("configs/lost-sales.yaml"))
          .with("baselines", null)
          .with("evaluation.paths", 256)
          .on("cpu", "simd", 2);

  @Test
  void aConfigBuiltInCodeTrainsToItsOptimum() {
    Map<String, Object> problem =
        Map.of(
            "constants",
            Map.of("ends", new double[] {10, 20}),
            "decisions",
            Map.of("order", Map.of("min", 0)),
            "exogenous",
            Map.of("demand", "uniform(ends[0], ends[1])"),
            "reward",
            "10 * min(order, demand) - 3 * order",
            "horizon",
            1);
    Experiment experiment =
        Experiment.of(Map.of("problem", problem))
            .with("baselines.best", Map.of("type", "value", "value", 94.5));
    List<Experiment.Progress> heard = new ArrayList<>();
    Policy policy = experiment.train(heard::add);
    assertThat(policy.decide(Map.of()).number("order")).isCloseTo(17, within(0.1));
    assertThat(heard)
        .isSortedAccordingTo(Comparator.comparingInt(Experiment.Progress::update))
        .last()
        .matches(last -> last.update() >= 500 && last.update() == last.updates());
    Evaluation result = Experiment.of(policy).evaluate(policy);
    assertThat(result.baseline("best").value()).isEqualTo(94.5);
    assertThat(0.0).isBetween(result.gap("best").low(), result.gap("best").high());
    assertThat(
            JsonParser.parseString(result.json()).getAsJsonObject().get("objective").getAsDouble())
        .isEqualTo(result.objective().value());
  }

  @Test
  void cancellingGivesTheBestPolicySoFar() {
    AtomicInteger validations = new AtomicInteger();
    Policy policy =
        LOST_SALES.train(progress -> validations.incrementAndGet(), () -> validations.get() == 2);
    assertThat(validations).hasValue(2);
    assertThat(LOST_SALES.evaluate(policy).objective().value()).isBetween(6.8, 7.1);
  }

  @Test
  void anInterruptStopsEvenBeforeTheFirstUpdate() {
    Thread.currentThread().interrupt();
    try {
      assertThat(LOST_SALES.with("training.updates", 1_000_000).train().outputs())
          .containsExactly("order");
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void badInputIsAnIllegalArgument() {
    assertThatThrownBy(() -> LOST_SALES.with("training.updats", 5).train())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("'updates'");
  }
}
