package org.polgrad.learn.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.Policy;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.job.OpenJob;
import org.polgrad.cli.Cli;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Gate;
import org.polgrad.testing.Fixtures;

/**
 * One run with no search, on problems that a wrong unit, feature, window or gradient would spoil.
 */
class FirstRunTest {
  /**
   * The best is to fill the store at 1 and empty it at 3, which earns 2 × 5,000 in each season of
   * 48 periods.
   */
  private static final String STORE =
      """
      problem:
        state: {level: 0}
        decisions: {flow: {min: "-min(level, 250)", max: "min(5000 - level, 250)"}}
        reward: -flow * if(mod(t, 48) < 24, 1, 3)
        next: {level: level + flow}
        horizon: infinite
      training: {updates: 300}
      evaluation: {paths: 4}
      """;

  @TempDir Path folder;

  @Test
  void aDecisionWhoseBestConstantDoesNothingTakesItsUnitsFromItsRange() {
    try (OpenJob job = Fixtures.open(Fixtures.config(STORE))) {
      assertThat(job.scales().decisions().spread()[0]).isBetween(125.0, 250.0);
    }
  }

  @Test
  void aBoundThatIsOnlyAFormalityGivesNoUnits() {
    try (OpenJob job =
        Fixtures.open(
            Fixtures.config(
                "problem: {decisions: {q: {min: 0, max: 1000000}}, exogenous: {d: poisson(5)},"
                    + " cost: abs(q - d), horizon: 1}"))) {
      assertThat(job.scales().decisions().spread()[0]).isBetween(0.3, 5.0);
    }
  }

  private static double[] sharedSpreads(String max) {
    String yaml =
        "problem: {decisions: {q: {size: 2, min: 0}}, constraints: ['sum(q) <= 100'], reward:"
            + " sum(sqrt(q + 1)), horizon: 1}";
    try (OpenJob job = Fixtures.open(Fixtures.config(yaml, "problem.decisions.q.max=" + max))) {
      return job.scales().decisions().spread();
    }
  }

  @Test
  void aConstraintLeavesUnitsOfThePartOfARangeThatItAllows() {
    assertThat(sharedSpreads("400")[0]).isBetween(25.0, 100.0);
  }

  @Test
  void aBoundThatAConstraintKeepsOutOfReachIsLikeNone() {
    assertThat(sharedSpreads("1000000")[0])
        .isCloseTo(sharedSpreads("null")[0], withinPercentage(10));
  }

  /** A change moves along a line from places that hold 1,000 to places that hold about 1. */
  @Test
  void aChangeThatOnlyMovesToASmallerElementLeavesThePathWhole() {
    List<TrainingState> states = new ArrayList<>();
    Fixtures.train(
        Fixtures.config(
            """
            problem:
              state: {line: {size: 8}}
              decisions: {x: {min: 0, max: 2}}
              cost: (line[7] - 1)^2
              next: {line: "concat(1000 + x, line[:4], line[4] - 1000, line[5:7])"}
              horizon: 100
            training: {updates: 1}
            evaluation: {paths: 2}
            """),
        states);
    assertThat(states.get(0).calibration("calibration").window().periods()).isEqualTo(100);
  }

  @Test
  void aSeasonIsLearnedUnaskedAndACallerWithoutTimeIsWarned() throws IOException {
    Request.Run run = Fixtures.train(Fixtures.config(STORE), "simd");
    assertThat(run.result().policy().objective()).isCloseTo(10_000 / 48.0, withinPercentage(1));

    Path file = Files.write(folder.resolve("policy.safetensors"), run.file().encode());
    Cli timed = Cli.withInput("level,t\n0,10\n5000,35\n", "act", file, "--states", "-");
    assertThat(timed.out()).isEqualTo("flow\n250\n-250\n");
    assertThat(timed.err()).isEmpty();
    Cli untimed = Cli.withInput("level\n2000\n", "act", file, "--states", "-");
    assertThat(untimed.out())
        .isEqualTo(Cli.withInput("level,t\n2000,0\n", "act", file, "--states", "-").out());
    assertThat(untimed.err()).contains("warning", "Please add 't'");
    Cli.withInput("level,t\n2000,soon\n", "act", file, "--states", "-")
        .assertRefused("'t' is 'soon'");

    Policy policy = Policy.load(file);
    assertThat(policy.decide(new double[] {2000})).isEqualTo(policy.decide(new double[] {2000, 0}));
    assertThat(policy.decide(Map.of("level", 2000)).toString())
        .isEqualTo(policy.decide(Map.of("level", 2000, "t", 0)).toString());
  }

  @Test
  void timeThatAHorizonOrABoundNeedsMayNotBeLeftOut() {
    for (String setting :
        List.of("problem.horizon=96", "problem.decisions.flow.max=200 + sin(t)")) {
      FrozenPolicy policy =
          Fixtures.fit(Fixtures.config(STORE, setting, "training.updates=0"), Listener.NONE)
              .policy();
      assertThat(policy.inputs()).hasSize(2).noneMatch(FrozenPolicy.Input::optional);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"x > 0 | 1", "abs(x) > 0.001 | 1", "x != s | 1", "x > 4 | 0", "ceil(x) | 0"})
  void onlyAJumpAtOneValueGetsAGate(String jump, int gates) {
    String yaml =
        "problem: {state: {s: 3}, decisions: {x: {min: 0, max: 9}}, exogenous: {d: 'uniform(0,"
            + " 9)'}, cost: '(x - d)^2 + 2 * ("
            + jump
            + ")', next: {s: d}, horizon: 5}";
    try (OpenJob job = Fixtures.open(Fixtures.config(yaml))) {
      assertThat(job.scales().jumps()).isNotEmpty();
      assertThat(job.scales().gates()).hasSize(gates);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          abs(x) > 0.2          | false | 0.2 | 0.2
          x > 0.3 or x < -0.1   | false | 0.1 | 0.3
          abs(x - s) > 0.2      | false | 0.2 | 0.2
          abs(x) > 0.001        | false | 0   | 0
          x != 0                | false | 0   | 0
          abs(x) > 0.5          | true  | 0   | 0
          """)
  void aClosedGateKeepsTheMovesThatPayNoFee(String fee, boolean whole, double below, double above) {
    String yaml =
        """
        problem:
          state: {s: 3}
          decisions: {x: {min: -9, max: 9, integer: %s}}
          exogenous: {d: 'uniform(-9, 9)'}
          cost: (x - d)^2 + 2 * (%s)
          next: {s: d}
          horizon: 5
        """;
    try (OpenJob job = Fixtures.open(Fixtures.config(yaml.formatted(whole, fee)))) {
      Gate.Band free = job.scales().gates().get(0).free();
      assertThat(free.below()).isBetween(0.98 * below, below);
      assertThat(free.above()).isBetween(0.98 * above, above);
    }
  }

  /**
   * A move of 0.04 is free, and leaves (|s| − 0.04)². A longer one costs 0.25, which pays from |s|
   * = 0.54. So the best mean is 0.5³ / 3 + 0.46 × 0.25 = 0.15667, and 0.16667 without the free
   * moves.
   */
  @Test
  void aPolicyMakesTheSmallMovesThatAreFreeOfTheFee() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "problem: {state: {s: {initial: 'uniform(-1, 1)'}}, decisions: {x: {min: -1, max:"
                    + " 1}}, cost: '(x - s)^2 + 0.25 * (abs(x) > 0.04)', horizon: 1}",
                "evaluation={paths: 100000, improvement: false}",
                "training.updates=500"));
    assertThat(result.policy().objective()).isCloseTo(0.15667, withinPercentage(1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          max(c)                  | 1
          sum(c == act) > 0       | 1
          sum(c)                  |
          c[0]                    |
          sum(c) > 1              |
          sum(x) > 0              | 1
          sum(x > 0)              | 3
          max(x > 0) + (sum(x) > 0) | 3 1
          """)
  void aFeeThatElementsShareGetsOneGateForAll(String fee, String heads) {
    String yaml =
        "problem: {decisions: {c: {choices: [rest, act], size: 3}, x: {size: 3, min: 0, max: 9}},"
            + " cost: 'sum((x - c)^2) + 2 * ("
            + fee
            + ")', horizon: 1}";
    try (OpenJob job = Fixtures.open(Fixtures.config(yaml))) {
      assertThat(job.scales().gates().stream().map(gate -> "" + gate.choice().size()))
          .containsExactlyInAnyOrder(heads == null ? new String[0] : heads.split(" "));
    }
  }

  /**
   * Each of six items loses s unless it is served, and serving any costs 3. No item pays the fee
   * alone, and the best is to serve all where 6 s is over 3: E min(6 s, 3) = 2.25.
   */
  @ParameterizedTest
  @CsvSource({"updates: 600", "'imitate: rule, updates: 0'"})
  void headsLearnToActTogetherWhereTheyShareAFee(String training) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "problem: {state: {s: {initial: 'uniform(0, 1)'}}, decisions: {serve: {choices: 2,"
                    + " size: 6}}, cost: '3 * max(serve) + s * sum(1 - serve)', horizon: 1}",
                "baselines={rule: {type: formula, decisions: {serve: s > 0.5}}}",
                "evaluation.paths=50000",
                "training={" + training + "}"));
    assertThat(result.policy().objective()).isCloseTo(2.25, withinPercentage(1));
  }

  /** Moving to 0 pays where s² is over the fee of 1, so the mean cost is E min(s², 1) = 2 / 3. */
  private static final String FEE =
      "problem: {state: {s: {initial: 'uniform(-2, 2)'}}, decisions: {x: {min: -3, max: 3}}, cost:"
          + " '(s + x)^2 + (x != 0)', horizon: 1}";

  @Test
  void aFeeForMovingGivesABandInWhichNothingMoves() throws IOException {
    Request.Run run =
        Fixtures.train(Fixtures.config(FEE, "training={updates: 400, batch: 512}"), "simd");
    assertThat(run.result().policy().objective()).isCloseTo(2.0 / 3, withinPercentage(1));
    assertThat(run.result().warnings()).noneMatch(text -> text.contains("biased"));
    Path file = Files.write(folder.resolve("policy.safetensors"), run.file().encode());
    Policy policy = Policy.load(file);
    assertThat(policy.outputs()).containsExactly("x");
    assertThat(policy.decide(new double[] {0.7})[0]).isZero();
    assertThat(policy.decide(new double[] {1.5})[0]).isCloseTo(-1.5, within(0.1));
  }

  @Test
  void aGatedPolicyImitatesARuleThatStaysPut() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                FEE,
                "baselines={band: {type: formula, decisions: {x: 'if(abs(s) > 1, -s, 0)'}}}",
                "training={imitate: band, updates: 0}"));
    assertThat(result.policy().objective()).isCloseTo(2.0 / 3, withinPercentage(1));
  }

  /**
   * The state rises to 100 over some thousands of periods, and in the first 600 its mean is about
   * 30.
   */
  @Test
  void anAverageIsValidatedFromWarmedUpStates() {
    List<Double> curve = new ArrayList<>();
    Fixtures.fit(
        Fixtures.config(
            "problem: {state: {s: 0}, decisions: {x: {min: 0, max: 1}}, exogenous: {w: 'uniform(0,"
                + " 0.2)'}, cost: s + x^2, next: {s: 0.999 * s + w}, horizon: infinite}",
            "training.updates=400"),
        event -> {
          if (event instanceof Event.Validated each) {
            curve.add(each.row().validation());
          }
        });
    assertThat(curve.get(curve.size() - 1)).isBetween(80.0, 101.0);
  }
}
