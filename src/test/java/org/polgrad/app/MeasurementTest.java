package org.polgrad.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.compare.Result;
import org.polgrad.baseline.Measured;
import org.polgrad.baseline.Score;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Clocks;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Attainment;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.paths.Interval;
import org.polgrad.testing.Fixtures;

/** The cost, each metric and each baseline meet the same guards. */
class MeasurementTest {
  /** A rule with nothing to decide, on whatever problem the settings make. */
  private static final String IDLE =
      """
      problem:
        decisions: {u: {min: 0, max: 1}}
        cost: u
        horizon: 1
      baselines:
        zero: {type: formula, decisions: {u: 0}}
      """;

  @TempDir Path folder;

  private static Result solve(String... settings) {
    return Fixtures.solve(Fixtures.config(IDLE, settings));
  }

  private String days() {
    String values =
        new Random(1)
            .doubles(365, 0, 200)
            .mapToObj(value -> Text.number(value, 5))
            .collect(Collectors.joining("\n", "loss\n", "\n"));
    return Fixtures.write(folder.resolve("days.csv"), values).toString();
  }

  @Test
  void anEntropicRiskThatOnePathCarriesIsWarnedOf() {
    Result result =
        solve(
            "problem.exogenous.e=normal(10000, 100)",
            "problem.cost=e + u",
            "problem.risk.entropic=2");
    assertThat(result.warnings()).singleElement().asString().contains("only about 1 of the");
  }

  @Test
  void aTailOfLessThanOneRecordedDayIsWarnedOf() {
    Result result =
        solve(
            "problem.data={file: '" + days() + "', columns: {loss: {}}}",
            "problem.cost=loss + u",
            "problem.risk.cvar=0.99");
    assertThat(result.warnings()).singleElement().asString().contains("0.73 of the 73", "tail");
  }

  @Test
  void plansAndBoundsOnFewPathsAreWarnedOfUnderARisk() {
    Result result =
        solve(
            "problem.exogenous.e=normal(1, 10)",
            "problem.cost=e + u",
            "problem.horizon=1000",
            "problem.risk.cvar=0.99",
            "baselines.mpc={type: lookahead, periods: 2}",
            "baselines.bound={type: hindsight}");
    assertThat(result.baselines().get(0).objective()).isCloseTo(1842.8, withinPercentage(2));
    assertThat(result.baselines())
        .extracting(row -> row.note().contains("too few in the tail"))
        .containsExactly(false, true, true);
  }

  @Test
  void aHeavyTailBesideALargeConstantIsWarnedOf() {
    assertThat(solve("problem.exogenous.e=lognormal(0, 4)", "problem.cost=1e6 + e + u").warnings())
        .anyMatch(text -> text.contains("a few extreme paths"));
  }

  @Test
  void eachMetricIsRightOrWarnedOf() {
    Result result =
        solve(
            "problem.state={backlog: 0, cash: 50000000, level: 0}",
            "problem.exogenous={e: 'normal(0, 1)', x: 'lognormal(0, 5)', rare: bernoulli(1e-8)}",
            "problem.cost=10 + u + e",
            "problem.next={backlog: backlog + 1, cash: cash + 1.5, level: level + 0.0002 * (100 -"
                + " level)}",
            "problem.horizon=infinite",
            "problem.metrics={waiting: backlog, tail: x, filled: level, outage: rare, money: cash -"
                + " 50000000}",
            "problem.require=[filled <= 50, outage <= 1e-9, outage <= 0.001]",
            "evaluation={paths: 64, periods: 2000}");
    assertThat(result.baselines().get(0).note())
        .contains("waiting: still drifting", "filled: still drifting", "tail: heavy tail")
        .contains("money: still drifting");
    Measured measured = result.baselines().get(0).measured();
    assertThat(measured.metrics().get("money").value()).isCloseTo(1.5 * 1399.5, within(0.01));
    assertThat(measured.metrics().get("outage").interval().contains(1e-8)).isTrue();
    assertThat(measured.requirements())
        .extracting(Measured.Verdict::attainment)
        .containsExactly(Attainment.NOT_DECIDED, Attainment.NOT_DECIDED, Attainment.MET);
  }

  @Test
  void pathsGrowUntilASlowMetricHasSettled() {
    Score row =
        solve(
                "problem.state.level=0",
                "problem.next.level=level + 0.002 * (100 - level)",
                "problem.horizon=infinite",
                "problem.metrics={filled: level, waiting: t}",
                "problem.require=filled <= 99",
                "evaluation.paths=4")
            .baselines()
            .get(0);
    assertThat(row.measured().metrics().get("filled").value()).isCloseTo(100, within(0.1));
    assertThat(row.measured().attainment()).isEqualTo(Attainment.MISSED);
    assertThat(row.note()).contains("waiting: still drifting").doesNotContain("filled");
  }

  @Test
  void aMetricIsFollowedAfterTheDiscountHasDied() {
    Result result =
        solve(
            "problem.exogenous.fails=bernoulli(0.001)",
            "problem.cost=1 + u",
            "problem.stop=fails",
            "problem.horizon=infinite",
            "problem.discount=0.9",
            "problem.metrics={life: 1, failures: fails}",
            "evaluation.paths=1024");
    Measured measured = result.baselines().get(0).measured();
    assertThat(measured.metrics().get("life").value()).isCloseTo(1000, withinPercentage(10));
    assertThat(measured.metrics().get("failures").value()).isCloseTo(1, within(0.002));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mod(hour + 1, 8760)           | hour
          if(hour == 8759, 0, hour + 1) | hour
          hour + 1                      | mod(hour, 8760)
          """)
  void aSeasonThatAStateCountsIsTestedWhole(String next, String hour) {
    Result result =
        solve(
            "problem.state.hour=0",
            "problem.next.hour=" + next,
            "problem.cost=10 + 20 * (" + hour + " >= 6000) + u",
            "problem.horizon=infinite",
            "evaluation.paths=2");
    assertThat(result.baselines().get(0).objective())
        .isCloseTo(10 + 20 * 2760 / 8760.0, within(1e-3));
  }

  @Test
  void aStateThatAlternatesIsASeasonOfTwoAndNoCounter() {
    Problem problem =
        Fixtures.model(
                Fixtures.config(
                    IDLE,
                    "problem.state.odd=0",
                    "problem.next.odd=1 - odd",
                    "problem.cost=u + odd"))
            .problem();
    assertThat(Clocks.cycle(problem)).hasValue(2);
  }

  @Test
  void aRatioThatIsOneButForRoundingAllowsForUnseenFailures() {
    Result result =
        solve(
            "problem.exogenous.d=uniform(0, 3)",
            "problem.metrics.fill={sum: '10 - max(10 - d, 0)', per: d}",
            "problem.cost=u + d",
            "evaluation.paths=200");
    // The rule of three, on 200 paths with 1.5 units each.
    assertThat(result.baselines().get(0).measured().metrics().get("fill").interval().low())
        .isCloseTo(1 - 3 / 300.0, within(0.002));
  }

  @Test
  void aPlanThatLeavesAStatesRangeIsWarnedOf() {
    Result result =
        solve(
            "problem.state.charge={initial: 5, min: 0, max: 10}",
            "problem.next.charge=charge - u",
            "problem.cost=-u",
            "problem.horizon=24",
            "baselines.mpc.type=lookahead",
            "evaluation.paths=8");
    assertThat(result.warnings())
        .singleElement()
        .asString()
        .contains("'mpc', 'charge' leaves its declared range");
  }

  @Test
  void aBoundAloneStillChecksItsDraws() {
    assertThatThrownBy(
            () ->
                solve(
                    "problem.state.s=-3",
                    "problem.exogenous.x=exponential(s)",
                    "problem.cost=x + u",
                    "evaluation.paths=16",
                    "baselines.zero=null",
                    "baselines={bound: {type: hindsight}}"))
        .hasMessageContaining("the mean")
        .hasMessageContaining("-3");
  }

  @Test
  void aLookaheadPastItsLimitIsRefusedAtOnce() {
    assertThatThrownBy(
            () ->
                solve(
                    "problem.decisions.u.size=300",
                    "problem.cost=sum(u)",
                    "problem.horizon=infinite",
                    "baselines={mpc: {type: lookahead, periods: 10000}}"))
        .hasMessageContaining("Maybe lower 'periods'");
  }

  @Test
  void aBaselineThatIsZeroButForRoundingGivesNoPercentage() {
    assertThat(Gap.of(3.6, Interval.around(3.6, 1), -2e-9).percent()).isInfinite();
    assertThat(Gap.of(3.6, Interval.around(3.6, 1), 0.01).percent())
        .isCloseTo(36_000, within(1e-6));
  }

  private List<Double> simulated(String column, String yaml) {
    Path run = folder.resolve("run");
    Cli.run("train", Fixtures.write(folder.resolve("config.yaml"), yaml), "--out", run, "--json")
        .json();
    List<String> lines = Cli.run("simulate", run, "--paths", 1).out().lines().toList();
    int at = List.of(lines.get(0).split(",")).indexOf(column);
    return lines.stream().skip(1).map(line -> Double.parseDouble(line.split(",")[at])).toList();
  }

  @Test
  void simulateRunsInThePrecisionOfTheTest() {
    List<Double> terminal =
        simulated(
            "terminal",
            """
            problem:
              state: {cash: 50000000}
              decisions: {u: {min: 0, max: 1}}
              reward: 0
              next: {cash: cash + 1.5 * u}
              terminal: cash - 50000000
              horizon: 100
            policy: {decisions: {u: 1}}
            evaluation: {paths: 2, improvement: false}
            """);
    assertThat(terminal).endsWith(150.0);
  }

  @Test
  void simulateWritesTheAntitheticImagesThatTheTestUsed() {
    String yaml =
        """
        problem:
          decisions: {u: {min: 0, max: 1}}
          exogenous: {e: "normal(0, 1)"}
          cost: u + 50 * e + e^2
          horizon: 2000
        policy: {decisions: {u: 0}}
        evaluation: {improvement: false}
        """;
    Path run = folder.resolve("run");
    Path config = Fixtures.write(folder.resolve("config.yaml"), yaml);
    assertThat(Cli.run("train", config, "--out", run).out()).contains("antithetic pairs");
    List<String> lines = Cli.run("simulate", run, "--paths", 3).out().lines().toList();
    assertThat(lines).hasSize(1 + 3 * 2000).startsWith("path,t,u,e,cost");
    for (int t = 0; t < 2000; t += 100) {
      String[] image = lines.get(1 + 2000 + t).split(",");
      double draw = -Double.parseDouble(lines.get(1 + t).split(",")[3]);
      assertThat(image[0]).isEqualTo("1");
      assertThat(Double.parseDouble(image[3])).isEqualTo(draw);
      assertThat(Double.parseDouble(image[4])).isCloseTo(50 * draw + draw * draw, within(1e-4));
    }
  }

  @Test
  void simulateWritesTheRowsThatABaselineLeftForTheTest() {
    List<Double> rows =
        simulated(
            "t",
            """
            problem:
              data: {file: '%s', columns: {loss: {known: 30}}}
              decisions: {q: {min: 0, max: 1}}
              cost: loss + q
              horizon: infinite
            policy: {decisions: {q: 0}}
            baselines: {mpc: {type: lookahead, periods: 30}}
            """
                .formatted(days()));
    assertThat(rows).hasSize(44).startsWith(292.0).endsWith(335.0);
  }

  /**
   * Work of 1 is best, since each unit saves 2 at the end. It costs 2 a period, and none costs 3.
   */
  @ParameterizedTest
  @CsvSource({"1000, 1, 0", "300, 1, 0", "4000, 0, 33.3"})
  void theImprovementTestSeesACostAtTheEndOfALongHorizon(int horizon, int work, double gain) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "problem: {state: {done: 0}, decisions: {work: {min: 0, max: 5}}, cost: 1 + work^2,"
                    + " next: {done: done + work}}",
                "problem.horizon=" + horizon,
                "problem.terminal=" + 2 * horizon + " - 2 * done",
                "policy.decisions.work=" + work,
                "evaluation={paths: 4, improvement: true}"));
    assertThat(result.improvement().percent()).isCloseTo(gain, within(0.1 + gain / 10));
  }

  @Test
  void theImprovementTestWaitsForAGainThatComesLate() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                "problem: {state: {due: {size: 400}}, decisions: {work: {min: 0, max: 5}}, cost: '3"
                    + " + work^2 - 2 * due[0]', next: {due: 'concat(due[1:], work)'}, horizon:"
                    + " infinite}",
                "policy.decisions.work=1",
                "evaluation={paths: 4, warmup: 500, periods: 500, improvement: true}"));
    assertThat(result.improvement().percent()).isCloseTo(0, within(0.1));
  }

  private record Case(List<String> settings, double truth, String metric) {}

  /** A total of so many normal draws is normal, which gives each measure a closed form. */
  private static Case randomCase(Random random) {
    NormalDistribution normal = new NormalDistribution(null, 0, 1);
    int periods = 1 + random.nextInt(5);
    double sd = 1 + random.nextInt(20);
    double spread = sd * Math.sqrt(periods);
    String draw = "problem.exogenous.e=normal(10, " + sd + ")";
    String horizon = "problem.horizon=" + periods;
    double level = new double[] {0.5, 0.9, 0.99, 0.999}[random.nextInt(4)];
    double theta = (0.2 + 3 * random.nextDouble()) / spread;
    double sigma = 0.3 + 2.5 * random.nextDouble();
    double z = normal.inverseCumulativeProbability(level);
    return switch (random.nextInt(6)) {
      case 0 ->
          new Case(
              List.of(draw, horizon, "problem.risk.cvar=" + level),
              10 * periods + spread * normal.density(z) / (1 - level),
              null);
      case 1 ->
          new Case(
              List.of(draw, horizon, "problem.risk.entropic=" + theta),
              10 * periods + theta * spread * spread / 2,
              null);
      case 2 ->
          new Case(
              List.of("problem.exogenous.e=lognormal(0, " + sigma + ")", horizon),
              periods * Math.exp(sigma * sigma / 2),
              null);
      case 3 ->
          new Case(
              List.of(draw, horizon, "problem.metrics.m=e > " + (10 + sd * z)),
              periods * (1 - level),
              "m");
      case 4 ->
          new Case(
              List.of(
                  "problem.exogenous.e=exponential(1)",
                  horizon,
                  "problem.metrics.m={sum: 'min(e, " + sigma + ")', per: e}"),
              1 - Math.exp(-sigma),
              "m");
      default ->
          new Case(
              List.of(
                  draw,
                  "problem.horizon=infinite",
                  "problem.state.s=0",
                  "problem.next.s=" + level + " * s + " + (1 - level) + " * e",
                  "problem.metrics.m=s",
                  "evaluation={paths: 32, periods: 400}"),
              10,
              "m");
    };
  }

  @Test
  void intervalsWithNoWarningHoldTheTruthAboutNineteenTimesInTwenty() {
    Random random = new Random(7);
    int trusted = 0;
    int covered = 0;
    for (int seed = 1; seed <= 400; seed++) {
      Case drawn = randomCase(random);
      Stream<String> usual =
          Stream.of(
              "problem.cost=e + u",
              "training.seed=" + seed,
              "evaluation.paths=" + (100 << random.nextInt(6)));
      Result result = solve(Stream.concat(usual, drawn.settings().stream()).toArray(String[]::new));
      Score row = result.baselines().get(0);
      Interval interval =
          drawn.metric() == null
              ? row.interval()
              : row.measured().metrics().get(drawn.metric()).interval();
      trusted += result.warnings().isEmpty() ? 1 : 0;
      covered += result.warnings().isEmpty() && interval.contains(drawn.truth()) ? 1 : 0;
    }
    assertThat(trusted).isGreaterThan(200);
    assertThat((double) covered / trusted).isBetween(0.92, 0.98);
  }
}
