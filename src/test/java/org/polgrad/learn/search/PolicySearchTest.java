package org.polgrad.learn.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.testing.Fixtures;

/** Problems that the first recipe gets wrong, on default settings. */
class PolicySearchTest {
  /**
   * Cover costs 1 a unit, and falling short 400 × 5% × P(loss > cover): the best is 8, at a cost of
   * 8.
   */
  private static final String COVER =
      """
      problem:
        decisions: {cover: {min: 0, max: 20}}
        exogenous: {event: bernoulli(0.05), loss: "uniform(0, 8)"}
        cost: cover + 400 * event * (loss > cover)
        horizon: 1
      training: {batch: 512}
      evaluation: {paths: 100000}
      """;

  /** Small networks and batches keep the runs short. */
  private static final String[] SMALL = {"policy.hidden=[8]", "training.batch=32"};

  @TempDir Path folder;

  private static List<String> names(Result result) {
    return result.training().candidates().stream().map(SearchResult.Tried::name).toList();
  }

  private static List<String> listed(String yaml, String... settings) {
    return Fixtures.check(Fixtures.config(yaml, settings)).candidates();
  }

  /**
   * A pallet holds 40, and at most 9 are needed. One pallet is best from a need of 2 on: 113 / 10.
   */
  @Test
  void wholeNumbersTooCoarseToRelax() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "problem: {state: {need: {initial: 'integers(0, 9)'}}, decisions: {pallets: {min:"
                    + " 0, max: 2, integer: true}}, cost: '13 * pallets + 9 * max(need - 40 *"
                    + " pallets, 0)', horizon: 1}",
                "policy.hidden=[8]",
                "training.batch=128"));
    assertThat(result.policy().objective()).isCloseTo(11.3, within(0.05));

    assertThat(result.training().stopped()).isEqualTo("converged");
  }

  @Test
  void aRewardThatOnlySpreadStartsMeet() {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "lock",
                "problem.constants.n=30",
                "policy.type=mlp",
                "training.batch=64",
                Fixtures.QUICK_TEST));
    assertThat(result.baselines().get(0).gap().percent()).isLessThan(0.01);
    assertThat(result.training().winner()).isEqualTo("spread starts");
  }

  /** Wagner and Whitin's plan: set up in periods 0 and 3, and hold 8 + 3 + 2 units for a period. */
  @Test
  void aSmallWholeNumberedProblemEndsInATableThatCanStillSample() {
    Request.Run run =
        Fixtures.train(
            Fixtures.config(
                """
                problem:
                  constants: {need: [4, 5, 3, 9, 2]}
                  state: {stock: 0}
                  decisions: {run: {choices: [idle, make]}, size: {min: 0, integer: true}}
                  let: {left: "stock + run * size - need[t]"}
                  cost: 20 * run + max(left, 0) + 10 * max(-left, 0)
                  next: {stock: left}
                  horizon: 5
                training: {batch: 32}
                """,
                Fixtures.QUICK_TEST),
            "simd");
    assertThat(run.result().policy().objective()).isEqualTo(53);
    assertThat(run.result().sampling().objective()).isEqualTo(53);
    assertThat(run.result().training().winner()).isEqualTo("dynamic programming");
    assertThat(Fixtures.reloaded(run.file().policy()).canSample()).isTrue();
  }

  /** One draw in 5,000 decides: the best reserve is the exponential's quantile, ln 5000. */
  @Test
  void rareDrawsAreNotClippedAway() {
    String yaml =
        "problem: {decisions: {reserve: {min: 0}}, exogenous: {loss: exponential(1)}, cost:"
            + " 'reserve + 5000 * max(loss - reserve, 0)', horizon: 1}";
    Problem problem = Fixtures.problem(yaml);
    FrozenPolicy policy =
        Fixtures.train(Fixtures.config(yaml, "training.batch=512", Fixtures.QUICK_TEST), "simd")
            .file()
            .policy();
    assertThat(Freezer.thaw(policy, problem).decisions().get(0).values()[0])
        .isCloseTo(Math.log(5000), withinPercentage(2));
  }

  /**
   * All 90 must be gone by the end, at most 50 at a time: selling 40 at 3 and 50 at 4 earns 320.
   */
  @Test
  void aDeadEndIsLearnedAway() {
    String yaml =
        "problem: {state: {left: 90}, decisions: {sell: {min: 'if(t == 1, left, 0)', max: 'min(50,"
            + " left)'}}, reward: (3 + t) * sell, next: {left: left - sell}, horizon: 2}";
    Result result = Fixtures.train(Fixtures.config(yaml, SMALL));
    assertThat(result.policy().objective()).isBetween(319.0, 320.01);
    assertThat(result.worstViolation()).isLessThan(0.02);
    assertThatThrownBy(
            () ->
                Fixtures.train(
                    Fixtures.config(yaml, "problem.state.left=120", "training.updates=50")))
        .hasMessageContaining("min of 'sell' is above its max in period 1");
  }

  /** The rule's cost has a dip at 2, and its bottom at 8. No small network follows its wave. */
  @Test
  void aRuleIsTunedGloballyAndWinsWhereNoNetworkMatchesIt() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                """
                problem:
                  state: {key: {initial: "uniform(0, 1)"}}
                  decisions: {x: {min: 0, max: 10}}
                  cost: min(3 + (x - 2)^2, 1 + 9 * (x - 8 - sin(300 * key))^2)
                  horizon: 1
                policy: {features: [key]}
                training: {batch: 64}
                baselines:
                  mine: {type: formula, parameters: {p: {initial: 1, min: 0, max: 10}}, decisions: {x: p + sin(300 * key)}}
                """,
                Fixtures.QUICK_TEST));
    assertThat(result.training().winner()).isEqualTo("rule mine");
    assertThat(result.policy().objective()).isCloseTo(1, within(0.01));
    assertThat(ResultTable.render(result))
        .contains("'rule mine' did best on validation, so the saved policy is that one");
  }

  @Test
  void whatTheConfigStatesIsNotVaried() {
    String yaml =
        "problem: {state: {s: 0}, decisions: {x: {min: -1 - abs(s)}}, cost: (x - sin(t))^2 + s^2,"
            + " next: {s: 0.5 * s + x}, horizon: 200}";
    assertThat(listed(yaml))
        .containsExactly("default", "reinforce", "spread starts", "global search, linear");
    assertThat(
            listed(
                yaml,
                "training.estimator=pathwise",
                "training.window=20",
                "policy={features: [s], feasibility: project}"))
        .containsExactly("default");
    assertThat(listed(yaml, "policy.hidden=[4]")).doesNotContain("global search, linear");
    assertThat(listed(yaml, "training.updates=10")).isEmpty();
  }

  @Test
  void aHealthySmoothRunEndsWithItsFirstCandidate() {
    Result result =
        Fixtures.train(Fixtures.shipped("newsvendor", "baselines=null", Fixtures.QUICK_TEST));
    assertThat(names(result)).containsExactly("default");
    assertThat(result.training().updates()).isLessThanOrEqualTo(1500);
  }

  @Test
  void aTimeLimitEndsTrainingWithAPolicy() {
    Result result = Fixtures.train(Fixtures.config(COVER, "training.seconds=0.001"));
    assertThat(result.training().stopped()).isEqualTo("seconds");
    assertThat(result.training().updates()).isLessThan(2000);
    assertThat(result.policy().objective()).isFinite();
  }

  private Request.Run run(String name, int stopAt, String... settings) {
    return Fixtures.trainUntil(
        stopAt, Fixtures.config(COVER, settings), "simd", folder.resolve(name));
  }

  @Test
  void aSearchResumesToTheSameBitsFromAnyOfItsRuns() throws IOException {
    Request.Run whole = run("whole", -1);
    int updates = whole.result().training().updates();
    assertThat(whole.result().policy().objective()).isBetween(7.99, 8.05);
    assertThat(names(whole.result())).hasSizeGreaterThan(1);

    for (int stop : new int[] {70, 100, 230, 700, updates - 7}) {
      assertThat(run("broken", stop).result()).isNull();
    }
    Request.Run resumed = run("broken", -1);
    assertThat(resumed.file().encode()).isEqualTo(whole.file().encode());
    assertThat(resumed.result().training().candidates())
        .isEqualTo(whole.result().training().candidates());
    assertThat(Files.readString(folder.resolve("broken/metrics.csv")))
        .isEqualTo(Files.readString(folder.resolve("whole/metrics.csv")));
    assertThat(Files.readString(folder.resolve("whole/report.html")))
        .contains("Candidates", "kept");
    assertThat(run("broken", -1, "training.updates=2100").result().training().updates())
        .isEqualTo(updates + 2100 - Math.min(updates, 2000));
  }

  private static final String SETUP_COST =
      "problem: {state: {stock: 0}, decisions: {q: {min: 0, integer: true}}, exogenous: {d:"
          + " poisson(10)}, let: {left: stock + q - d}, cost: '64 * (q > 0) + max(left, 0) + 9 *"
          + " max(-left, 0)', next: {stock: left}, horizon: infinite}";

  /** Veinott and Wagner's optimum is 35.02. */
  @Test
  void oneRunLearnsToOrderSeldomUnderASetupCost() {
    Result result =
        Fixtures.train(Fixtures.config(SETUP_COST, "training.updates=2000", Fixtures.QUICK_TEST));
    assertThat(result.policy().objective()).isCloseTo(35.02, within(0.2));
  }

  /**
   * At this rate the state runs away on about half of the seeds. Which, depends on the processor.
   */
  @Test
  void aRunawayDoesNotEndTheRun() {
    List<Double> gaps = new ArrayList<>();
    for (int seed = 1; seed < 50 && gaps.size() < 5; seed++) {
      List<TrainingState> states = new ArrayList<>();
      Result result =
          Fixtures.train(
              Fixtures.shipped(
                  "lqr-unstable",
                  "training={updates: 200, batch: 32, rate: 0.3, seed: " + seed + "}",
                  "evaluation.paths=64"),
              states);
      if (states.stream().anyMatch(state -> state.has("retreats"))) {
        assertThat(result.training().updates()).isEqualTo(200);
        gaps.add(result.baselines().get(0).gap().percent());
      }
    }
    assertThat(gaps).hasSize(5);
    assertThat(gaps.stream().sorted().toList().get(2)).isLessThan(5);
  }

  /** Left alone the state triples in each period, so no early policy has a finite cost. */
  @Test
  void aSystemThatNoShortTrialHoldsIsStillLearned() {
    Result result =
        Fixtures.train(
            Fixtures.shipped("lqr", "problem.constants.A=[[3, 0.5], [0, 2]]", Fixtures.QUICK_TEST));
    assertThat(result.baselines().get(0).gap().percent()).isLessThan(1);
  }

  @Test
  void choicesAreAlsoTriedRelaxed() {
    assertThat(
            listed(
                "problem: {state: {s: 0}, decisions: {go: {choices: [stay, move]}}, cost: abs(s -"
                    + " 3), next: {s: 0.5 * s + go}, horizon: 200}"))
        .contains("relaxed choices");
  }

  @Test
  void likeItemsAreAlsoTriedWithASharedBody() {
    assertThat(
            listed(
                "problem: {state: {s: {size: 4, initial: 0}}, decisions: {q: {size: 4, min: 0}},"
                    + " cost: sum(abs(s - 3)), next: {s: 0.5 * s + q}, horizon: 9}"))
        .contains("shared body");
  }
}
