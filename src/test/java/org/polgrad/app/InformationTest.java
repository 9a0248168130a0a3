package org.polgrad.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.Policy;
import org.polgrad.app.compare.Result;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.train.StartResolver;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.BadInputException;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Onnx;

/** Hidden states, decisions with features of their own, and memory. */
class InformationTest {
  /** Without the demand the best order is its median, 5, which costs 1 + 30 / 11. */
  private static final String GUESS =
      """
      problem:
        state:
          demand: {initial: "integers(0, 10)", integer: true, min: 0, max: 10}
          hint: {initial: "integers(0, 1)", integer: true, min: 0, max: 1}
        decisions:
          order: {min: 0, max: 10, integer: true}
        cost: 1 + abs(order - demand)
        horizon: 1
      training: {batch: 64}
      evaluation: {paths: 20000}
      """;

  private static final String HIDDEN = "problem.state.demand.hidden=true";

  /** Each of two sees one of two draws, and their sum should be the draws' sum. */
  private static final String TEAM =
      """
      problem:
        state: {z: {initial: "normal([0, 0], 1)"}}
        decisions:
          a: {sees: ["z[0]"]}
          b: {sees: ["z[1]"]}
        cost: (a + b - sum(z))^2 + (a - z[1])^2
        horizon: 1
      training: {updates: 300}
      evaluation: {paths: 100000}
      """;

  private static final String NOISY_READINGS =
      """
      problem:
        state: {x: {hidden: true}}
        observed: {reading: "normal(x, 2)"}
        decisions: {u: {}}
        exogenous: {w: "normal(0, 1)"}
        cost: x^2 + 0.1 * u^2
        next: {x: 0.95 * x + u + w}
        horizon: infinite
      policy: {memory: 2}
      training: {updates: 150}
      evaluation: {paths: 512, periods: 1000}
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {HIDDEN, "policy.features=[hint]", "problem.decisions.order.sees=[hint]"})
  void whatReadsMoreThanThePolicyMayIsABoundAndIsNeverSaved(String setting) {
    Request.Run run =
        Fixtures.train(
            Fixtures.config(
                GUESS,
                setting,
                "evaluation.improvement=true",
                "baselines={oracle: {type: formula, decisions: {order: demand}}, optimal: {type:"
                    + " exact}, mpc: {type: lookahead}, fair: {type: formula, decisions: {order: 4"
                    + " + hint}}}"),
            "simd");
    Result result = run.result();
    assertThat(result.policy().objective()).isCloseTo(1 + 30 / 11.0, withinPercentage(1));
    assertThat(result.baselines().subList(0, 3))
        .allSatisfy(row -> assertThat(row.note()).contains("a bound, since it reads demand"));
    assertThat(result.baselines().get(3).note()).isEmpty();
    assertThat(result.warnings()).isEmpty();
    assertThat(result.improvement()).isNull();
    assertThat(result.notes()).singleElement().asString().contains("cannot see all of demand");
    assertThat(run.file().policy().cells())
        .noneMatch(cell -> cell.read() && cell.column().equals("demand"));
  }

  @Test
  void aStateThatNothingReadsMayBeLeftOutOfTheFeatures() {
    assertThat(
            Job.of(Fixtures.config(GUESS, "policy.features=[demand]")).information().isComplete())
        .isTrue();
  }

  @Test
  void aSavedPolicyThatReadsWhatIsNowHiddenIsMarked() {
    PolicyFile knowing =
        Fixtures.train(Fixtures.config(GUESS, "policy={decisions: {order: demand}}"), "simd")
            .file();
    assertThat(Fixtures.evaluate(knowing, Fixtures.config(GUESS, HIDDEN)).policy().note())
        .contains("invalid: reads demand");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          policy.features=[hint + demand]          | reads the hidden state 'demand'
          policy={decisions: {order: demand}}      | reads the hidden state 'demand'
          problem.decisions.order.sees=[demand]    | reads the hidden state 'demand'
          problem.decisions.order.max=demand       | this limit reads the hidden state
          problem.decisions.order.sees=[order]     | is read before it is made
          policy={type: table, memory: 2}          | only a policy of type mlp or linear
          problem.let.memory=1; policy.memory=2    | needs the name 'memory'
          problem.decisions.order.sees=[]; policy={decisions: {order: hint}} | than its 'sees' lists
          """)
  void aLeakIsRefusedByName(String settings, String message) {
    assertThatThrownBy(
            () ->
                StartResolver.verify(
                    Job.of(Fixtures.config(GUESS, (HIDDEN + "; " + settings).split("; ")))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  /** With a = k z₀ and b = z₁ the cost is (k − 1)² + k² + 1, least at 1.5. Seeing all, it is 0. */
  @Test
  void eachDecisionLearnsFromItsOwnFeaturesAlone() throws IOException {
    Request.Run run = Fixtures.train(Fixtures.config(TEAM), "simd");
    assertThat(run.result().policy().objective()).isCloseTo(1.5, withinPercentage(2));
    Policy policy = Policy.load(Files.write(folder.resolve("policy"), run.file().encode()));
    double[] one = policy.decide(new double[] {1, -1});
    assertThat(one[0]).isCloseTo(0.5, within(0.1)).isEqualTo(policy.decide(new double[] {1, 2})[0]);
    assertThat(one[1]).isEqualTo(policy.decide(new double[] {-3, -1})[1]);
  }

  /** The supplier sends at most 11, so any larger order is as good as another. */
  @Test
  void anOrderThatCannotBeFilledTakesItsUnitsFromWhereItStopsHelping() {
    try (OpenJob job =
        Fixtures.open(
            Fixtures.config(
                "problem: {decisions: {q: {min: 0}}, exogenous: {d: 'uniform(11, 15)'}, cost: 'd -"
                    + " min(q, 11)', horizon: 1}"))) {
      assertThat(job.scales().decisions().centre()[0]).isBetween(10.0, 15.0);
    }
  }

  /** Goods take ten periods to the middle of the chain, and two more to the shop. */
  @Test
  void theDelayOfAChainIsThatOfItsFarthestDecision() {
    try (OpenJob job =
        Fixtures.open(
            Fixtures.config(
                """
                problem:
                  state: {far: {size: 10, initial: 5}, near: {size: 2, initial: 5}}
                  decisions: {make: {min: 0}, send: {min: 0}}
                  exogenous: {d: "uniform(4, 6)"}
                  cost: 0.01 * (make + send) + 9 * max(d - near[0], 0) + max(near[0] - d, 0)
                  next: {far: "concat(far[1:], make)", near: "concat(near[1:], min(send, far[0]))"}
                  horizon: infinite
                """))) {
      assertThat(job.scales().delay()).isEqualTo(12);
    }
  }

  /** The least mean cost is P W + K² (r + P) Σ, from the two Riccati equations. */
  @Test
  void aMemoryLearnsTheKalmanFilterAndPassesThroughActJavaAndOnnx() throws Exception {
    double value = 1;
    double variance = 1;
    for (int i = 0; i < 500; i++) {
      value = 1 + 0.95 * 0.95 * value * 0.1 / (0.1 + value);
      variance = 1 / (1 / (0.95 * 0.95 * variance + 1) + 1 / 4.0);
    }
    double best = value + Math.pow(0.95 * value, 2) / (0.1 + value) * variance;
    Path run = folder.resolve("run");
    Request.Run trained = Fixtures.trainUntil(-1, Fixtures.config(NOISY_READINGS), "simd", run);
    assertThat(trained.result().policy().objective()).isCloseTo(best, withinPercentage(2));
    assertThat(trained.result().warnings()).isEmpty();
    assertThat(Cli.run("evaluate", run, "--json").json().get("objective").getAsDouble())
        .isEqualTo(trained.result().policy().objective());

    Policy policy = Policy.load(run);
    assertThat(policy.inputs()).containsExactly("reading", "memory[0]", "memory[1]");
    assertThat(policy.outputs()).containsExactly("u", "memory_next[0]", "memory_next[1]");
    double[] kept =
        policy.decide(Map.of("reading", 3, "memory", new double[2])).numbers("memory_next");
    double[] second = policy.decide(new double[] {1, kept[0], kept[1]});
    assertThat(second[0]).isNotCloseTo(policy.decide(new double[] {1, 0, 0})[0], within(0.01));
    String row = "reading,memory[0],memory[1]\n1," + kept[0] + "," + kept[1] + "\n";
    String[] lines = Cli.withInput(row, "act", run, "--states", "-").out().split("\n");
    assertThat(lines[0]).isEqualTo("u,memory_next[0],memory_next[1]");
    assertThat(Double.parseDouble(lines[1].split(",")[2])).isEqualTo(second[2]);
    Path onnx = folder.resolve("policy.onnx");
    Exporting.toOnnx(run, onnx);
    float[] exported =
        Onnx.run(onnx, trained.file().policy(), List.of(new double[] {1, kept[0], kept[1]}))
            .get("memory_next")[0];
    assertThat((double) exported[1]).isCloseTo(second[2], within(1e-4));
  }
}
