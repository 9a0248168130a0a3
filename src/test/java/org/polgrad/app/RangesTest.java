package org.polgrad.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtSession;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.Policy;
import org.polgrad.app.compare.Result;
import org.polgrad.cli.Cli;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Onnx;

/** Constants with a range, constants with none, and inputs that the policy never met. */
class RangesTest {
  /** The best order is the smaller of the truck and 17, the quantile at the critical ratio. */
  private static final String CONFIG =
      """
      problem:
        constants:
          price: 10
          truck: {value: 15, range: [11, 20]}
          limit: truck
        state:
          stock: {initial: "uniform(0, 0.01)"}
        decisions:
          order: {min: 0, max: limit}
        exogenous:
          demand: uniform(10, 20)
        reward: price * min(stock + order, demand) - 3 * order
        horizon: 1
      policy: {features: [stock]}
      training: {updates: 300}
      evaluation: {improvement: false}
      baselines:
        best: {type: formula, decisions: {order: "min(truck, 17)"}}
      """;

  @TempDir static Path folder;
  private static Path config;
  private static Path run;
  private static JsonObject result;

  @BeforeAll
  static void train() {
    config = Fixtures.write(folder.resolve("truck.yaml"), CONFIG);
    run = folder.resolve("run");
    result = Cli.run("train", config, "--out", run, "--json").json();
  }

  private static Cli act(String states, Object... more) {
    return Cli.withInput(
        states, Stream.concat(Stream.of("act", run, "--states", "-"), Stream.of(more)).toArray());
  }

  private static double[] orders(Cli acted) {
    assertThat(acted.exit()).as(acted.err()).isZero();
    return acted.out().lines().skip(1).mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void theTestIsAtTheStatedValue() {
    assertThat(result.get("objective").getAsDouble())
        .isCloseTo(10 * (15 - 25 / 20.0) - 45, within(0.2));
    assertThat(result.getAsJsonArray("warnings")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {11, 15.5, 20})
  void onePolicyIsNearTheOptimumOverTheRange(double truck) {
    JsonObject tested =
        Cli.run("evaluate", run, "--json", "--set", "problem.constants.truck.value=" + truck)
            .json();
    assertThat(tested.getAsJsonObject("baselines").getAsJsonObject("best").get("gap").getAsDouble())
        .isLessThan(0.3);
    assertThat(tested.get("worstViolation").getAsDouble()).isZero();
  }

  @Test
  void actFollowsAColumnOrASettingAndOtherwiseTheValue() {
    assertThat(orders(act("stock,truck\n0,12\n0,\n0,20\n")))
        .containsExactly(new double[] {12, 15, 17}, within(0.4));
    assertThat(orders(act("stock\n0\n"))).containsExactly(new double[] {15}, within(0.01));
    for (String key :
        List.of("truck", "problem.constants.truck", "problem.constants.truck.value")) {
      assertThat(orders(act("stock\n0\n", "--set", key + "=12")))
          .containsExactly(new double[] {12}, within(0.01));
    }
    act("stock,truck\n0,12\n", "--set", "truck=13").assertRefused("12 here, and 13 by --set");
  }

  @Test
  void aValueOutsideTheRangeStillLimitsAndIsWarnedOf() {
    Cli acted = act("stock\n0\n", "--set", "truck=2");
    assertThat(orders(acted)[0]).isLessThanOrEqualTo(2);
    assertThat(acted.err()).contains("'truck' is 2, outside the range from 11 to 20");
  }

  @Test
  void aChangedConstantWithNoRangeIsNeverIgnored() throws IOException {
    act("stock\n0\n", "--set", "problem.constants.price=12")
        .assertRefused("cannot follow", "give it a range");
    act("stock\n0\n", "--set", "price=12").assertRefused("give it a range");
    act("stock\n0\n", "--set", "trcuk=12").assertRefused("Maybe you meant 'truck'");
    act("stock\n0\n", "--set", "problem.decisions.order.max=3").assertRefused("cannot follow");
    act("stock,price\n0,12\n").assertRefused("'price' is 12 here", "give it a range");
    assertThat(orders(act("stock,price\n0,10\n"))).hasSize(1);
    assertThat(orders(act("stock,truck,limit\n0,12,12\n"))).hasSize(1);
    Policy policy = Policy.load(run);
    assertThatThrownBy(() -> policy.decide(Map.of("stock", 0, "price", 12)))
        .hasMessageContaining("give it a range");
    assertThat(Cli.run("evaluate", run, "--set", "problem.constants.price=12").err())
        .contains("still decides as it was trained to, for 10");
  }

  @Test
  void javaAndOnnxTakeItAsAnOptionalInput() throws Exception {
    Policy policy = Policy.load(run);
    assertThat(policy.inputs()).containsExactly("stock", "truck");
    double usual = policy.decide(Map.of("stock", 0)).number("order");
    assertThat(policy.decide(new double[] {0})).containsExactly(usual);
    assertThat(policy.decide(Map.of("stock", 0, "truck", 12)).number("order"))
        .isCloseTo(12, within(0.01));
    Path model = folder.resolve("truck.onnx");
    assertThat(Cli.run("export", run, "--onnx", model).exit()).isZero();
    FrozenPolicy frozen = PolicyFile.read(run).policy();
    float[][] given =
        Onnx.run(model, frozen, List.of(new double[] {0, 12}, new double[] {0, 13})).get("order");
    assertThat(new float[] {given[0][0], given[1][0]})
        .containsExactly(new float[] {12, 13}, within(0.01f));
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    try (OrtSession session = runtime.createSession(model.toString());
        OnnxTensor stock = OnnxTensor.createTensor(runtime, new float[3][1]);
        OrtSession.Result left = session.run(Map.of("stock", stock))) {
      assertThat(((float[][]) left.get(0).getValue())[2][0])
          .isCloseTo((float) usual, within(1e-4f));
    }
  }

  @Test
  void anInputFarOutsideWhatWasMetIsTold() throws IOException {
    assertThat(act("stock\n0.012\n").err()).isEmpty();
    assertThat(act("stock\n0.005\n5\n").err())
        .contains("standard input:3: 'stock' is 5, far outside");
    Policy policy = Policy.load(run);
    assertThat(policy.unusual(Map.of("stock", 0.005))).isEmpty();
    assertThat(policy.unusual(new double[] {-1, 30})).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          problem.constants.truck.value=30        | It must be from 11 to 20
          problem.constants.truck.range=[20, 11]  | a lower end and a higher one
          problem.horizon=truck                   | so it cannot stand here. Those are: truck
          problem.risk={cvar: 0.9}                | not at each value
          """)
  void aRangeThatCannotWorkIsRefused(String setting, String message) {
    Cli.run("check", config, "--set", setting).assertRefused(message);
  }

  /** The states' ranges are quantiles of the penalty, which only the exact solver needs. */
  @Test
  void aShippedConfigTakesARangeByOneSetting() {
    Result trained =
        Fixtures.train(
            Fixtures.shipped(
                "lost-sales",
                "problem.constants.lead=1",
                "problem.constants.penalty.range=[4, 19]",
                "training.updates=300",
                Fixtures.QUICK_TEST));
    assertThat(trained.baselines().get(0).gap().percent()).isLessThan(1);
  }
}
