package org.polgrad.app.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.app.Request;
import org.polgrad.baseline.Score;
import org.polgrad.cli.Cli;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

/** The objective by its terms, and what each constant is worth, against closed forms. */
class WorthTest {
  private static final String ON = "evaluation.sensitivity=true";

  @TempDir Path folder;

  private static Worth worth(Result result, String name) {
    return result.review().sensitivity().stream()
        .filter(each -> each.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static void assertWorth(Result result, String name, double expected) {
    assertThat(worth(result, name).estimate().value())
        .as(name)
        .isCloseTo(expected, within(0.05 * Math.abs(expected)));
  }

  private static Map<String, Double> terms(Score score) {
    Map<String, Double> terms = new LinkedHashMap<>();
    score
        .measured()
        .breakdown()
        .terms()
        .forEach(term -> terms.put(term.text(), term.estimate().value()));
    assertThat(terms.values().stream().mapToDouble(value -> value).sum())
        .isCloseTo(score.objective(), within(1e-5 * Math.abs(score.objective())));
    return terms;
  }

  /** The best reward is (p − c) low + (high − low)(p − c)² / 2p, at an order of 17. */
  @Test
  void theNewsvendor() {
    Result result = Fixtures.train(Fixtures.shipped("newsvendor", ON, "training.updates=300"));
    assertWorth(result, "price", 14.55);
    assertWorth(result, "unit_cost", -17);
    assertWorth(result, "low", 4.55);
    assertWorth(result, "high", 2.45);
    assertThat(terms(result.policy()))
        .containsOnlyKeys("price * min(order, demand)", "unit_cost * order");
    assertThat(terms(result.baselines().get(0)).get("unit_cost * order"))
        .isCloseTo(-51, within(1e-3));
  }

  @Test
  void aSharedBudgetIsWorthItsMultiplier() {
    Result result =
        Fixtures.train(Fixtures.shipped("budget-newsvendor", ON, "training.updates=600"));
    assertWorth(result, "budget", 0.649476);
    assertThat(worth(result, "shadow").estimate().value()).isZero();
  }

  /** With x' = a x + u + w and a cost of x² + u², the average is P sd², where P² − a²P − 1 = 0. */
  @Test
  void aLinearQuadraticProblem() {
    String yaml =
        """
        problem:
          constants: {a: 1, sd: 2}
          state: {x: 0}
          decisions: {u: {}}
          exogenous: {w: "normal(0, sd)"}
          cost: x^2 + u^2
          next: {x: a * x + u + w}
          horizon: infinite
        baselines: {optimal: {type: riccati}}
        """;
    Result result =
        Fixtures.train(Fixtures.config(yaml, ON, "training.updates=300", Fixtures.QUICK_TEST));
    double root = Math.sqrt(5);
    assertWorth(result, "sd", 4 * (1 + root) / 2);
    assertWorth(result, "a", 4 * (1 + 1 / root));
    assertThat(terms(result.baselines().get(0)).get("x^2"))
        .isCloseTo(4 / (1 - Math.pow(2 / (3 + root), 2)), within(0.01));
  }

  @Test
  void aLimitThatBindsOnlyInTheWarmUpIsWorthNothing() {
    String yaml =
        """
        problem:
          constants: {truck: 70}
          state: {stock: 0}
          decisions: {ship: {min: 0, max: truck}}
          exogenous: {demand: "uniform(10, 30)"}
          cost: stock
          next: {stock: stock + ship - demand}
          horizon: infinite
        policy: {decisions: {ship: 0.1 * (1000 - stock)}}
        """;
    Worth truck = worth(Fixtures.train(Fixtures.config(yaml, ON, Fixtures.QUICK_TEST)), "truck");
    assertThat(truck.estimate().value()).isZero();
  }

  private static Result rule(String problem, String rule) {
    return Fixtures.train(
        Fixtures.config(
            "problem:\n" + problem.indent(2) + "policy: {decisions: {" + rule + "}}\n",
            ON,
            "evaluation.paths=40000"));
  }

  /**
   * A fee is paid where a demand of 0 to 9 is above the threshold, and a derivative would be zero.
   */
  @Test
  void aJumpGetsPairedDifferences() {
    Result result =
        rule(
            """
            constants: {threshold: 5, edge: 0.5, n: 2}
            decisions: {x: {size: n, min: 0, max: 1}}
            exogenous: {demand: "integers(0, 9)", luck: "uniform(0, 1)"}
            cost: 100 * (demand > threshold) + 10 * (luck > edge) + sum(x)
            horizon: 1
            """,
            "x: 0");
    assertWorth(result, "threshold", -10);
    assertThat(worth(result, "edge").estimate().interval().contains(-10)).isTrue();
    assertThat(worth(result, "n").estimate()).isNull();
  }

  /** The k-th unit sells with a chance of (10 − k) / 10, so the fourth earns 5 and the fifth 4. */
  @Test
  void aLimitOnWholeNumbersGetsBothNeighbours() {
    Result result =
        rule(
            """
            constants: {room: 4}
            decisions: {x: {min: 0, max: room, integer: true}}
            exogenous: {demand: "integers(0, 9)"}
            reward: 10 * min(x, demand) - x
            horizon: 1
            """,
            "x: 9");
    Interval interval = worth(result, "room").estimate().interval();
    assertThat(new double[] {interval.low(), interval.high()})
        .containsExactly(new double[] {4, 5}, within(0.15));
  }

  @Test
  void aLimitOnChoicesHasNone() {
    Result result =
        rule(
            """
            constants: {crews: 1}
            decisions: {job: {choices: [rest, work], size: 3, budget: {limit: crews, prices: {work: 1}}}}
            reward: sum(job)
            horizon: 1
            """,
            "job: work");
    assertThat(worth(result, "crews").estimate()).isNull();
    assertThat(worth(result, "crews").note()).contains("give it a range");
  }

  @Test
  void termsAreFoundInsideSumsAndLetsAndAtTheEnd() {
    Result result =
        rule(
            """
            state: {s: 1}
            decisions: {x: {size: 2}}
            let:
              total: sum(3 * x - 1) - (s + 2)
            cost: total
            terminal: 5 * s
            next: {s: 2 * s}
            horizon: 2
            discount: 0.5
            """,
            "x: '[1, 2]'");
    assertThat(terms(result.policy()))
        .containsExactly(
            entry("3 * x", 13.5),
            entry("1", -3.0),
            entry("s", -2.0),
            entry("2", -3.0),
            entry("5 * s", 5.0));
  }

  @Test
  void theTermsOfAnExactOptimumAddUpToIt() {
    Result result =
        Fixtures.solve(
            Fixtures.shipped(
                "lost-sales",
                "problem.constants.lead=1",
                "baselines.base-stock=null",
                Fixtures.QUICK_TEST));
    assertThat(terms(result.baselines().get(0)))
        .containsOnlyKeys("holding * left", "penalty * max(demand - stock, 0)");
  }

  private String recordedSales() {
    String rows =
        IntStream.range(0, 100)
            .mapToObj(row -> (10 + row % 2) + "," + (row % 4 == 0 ? 30 : 12))
            .collect(Collectors.joining("\n"));
    return """
    problem:
      data: {file: %s, columns: {sales: {}}}
      decisions: {order: {min: 0, max: 20}}
      cost: order + 5 * max(sales - order, 0)
      horizon: infinite
    training: {updates: 20}
    baselines:
      what-we-did: {type: recorded, decisions: {order: actual}}
    """
        .formatted(Fixtures.write(folder.resolve("sales.csv"), "sales,actual\n" + rows));
  }

  @Test
  void whatWasDoneIsScoredWithinTheLimitsAndHiddenFromThePolicy() {
    Request.Run run = Fixtures.train(Fixtures.config(recordedSales()), "simd");
    Score done = run.result().baselines().get(0);
    assertThat(terms(done)).containsEntry("order", (20 + 3 * 12) / 4.0);
    assertThat(done.note()).contains("made feasible in 25% of the periods");
    assertThat(run.file().policy().inputs())
        .extracting(FrozenPolicy.Input::name)
        .containsExactly("sales");
    assertThatThrownBy(
            () ->
                Fixtures.check(
                    Fixtures.config(recordedSales(), "policy.features=['window(actual, -1, 0)']")))
        .hasMessageContaining("no policy may read");
    Path policy = folder.resolve("policy.safetensors");
    assertThatCode(() -> Files.write(policy, run.file().encode())).doesNotThrowAnyException();
    assertThat(
            Cli.run(
                    "act",
                    policy,
                    "--data",
                    Fixtures.write(folder.resolve("today.csv"), "sales\n10\n11\n"))
                .out())
        .startsWith("order\n");
  }

  @Test
  void lastMonthsPolicyIsRunOnTheSamePaths() throws IOException {
    Request.Run earlier =
        Fixtures.train(
            Fixtures.shipped("newsvendor", "training.updates=5", Fixtures.QUICK_TEST), "simd");
    Files.write(folder.resolve(PolicyFile.NAME), earlier.file().encode());
    Result now =
        Fixtures.solve(
            Fixtures.shipped(
                "newsvendor",
                "baselines={old: {type: policy, file: " + folder + "}}",
                Fixtures.QUICK_TEST));
    assertThat(now.baselines().get(0).objective()).isEqualTo(earlier.result().policy().objective());
    assertThatThrownBy(
            () ->
                Fixtures.solve(
                    Fixtures.shipped(
                        "lqr", "baselines={old: {type: policy, file: " + folder + "}}")))
        .hasMessageContainingAll("decides 'order'", "baselines.old");
  }
}
