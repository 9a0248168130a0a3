package org.polgrad.solve.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.constant;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.OpenJob;
import org.polgrad.baseline.Score;
import org.polgrad.core.graph.Node;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.testing.Fixtures;

class LookaheadTest {
  private static final String BATTERY =
      """
      problem:
        data: {columns: {price: {known: 2}}}
        state: {level: 0}
        decisions: {flow: {min: "max(-1, -level)", max: "min(1, 4 - level)"}}
        reward: price * (0.9 * max(-flow, 0) - max(flow, 0))
        next: {level: level + flow}
        horizon: infinite
      baselines:
        mpc: {type: lookahead, periods: 8}
      """;

  @TempDir Path folder;

  private static double objective(Config config) {
    return Fixtures.solve(config).baselines().get(0).objective();
  }

  private String file(String name, double[] prices) {
    return "problem.data.file="
        + Fixtures.write(
            folder.resolve(name),
            Arrays.stream(prices)
                .mapToObj(Double::toString)
                .collect(Collectors.joining("\n", "price\n", "\n")));
  }

  /**
   * A plan of one period first sees the terminal value in the last. The optimum buys at 1 and at 2.
   */
  @ParameterizedTest
  @CsvSource({"1, 2", "4, 9"})
  void aLongerPlanSeesMore(int periods, double profit) {
    Config config =
        Fixtures.config(
            """
            problem:
              constants: {price: [1, 2, 2.5, 4]}
              state: {level: 0}
              decisions: {flow: {min: -level, max: "min(1, 2 - level)"}}
              reward: -price[t] * flow
              next: {level: level + flow}
              terminal: 6 * level
              horizon: 4
            """,
            "baselines.mpc={type: lookahead, periods: " + periods + "}",
            "evaluation.paths=2");
    assertThat(objective(config)).isCloseTo(profit, within(1e-4));
  }

  /** It orders what it expects, so the cost of ordering shows the value that the draw stood at. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lognormal(1, 0.5) | 3.080217",
        "poisson(2.5 + t) | 2.5",
        "gamma(2 + t, 3) | 6",
        "binomial(5, 0.3 + t) | 1.5",
        "uniform(1, 4) | 2.5",
        "poisson(exponential(4)) | 4",
        "categorical([1, 1, 6]) | 1.625",
        "[3, 7][bernoulli(0.8)] | 7",
        "if(bernoulli(0.1), 9, 2) | 2"
      })
  void drawsStandAtTheirMeans(String draw, double mean) {
    Problem problem =
        Fixtures.problem(
            "problem: {decisions: {x: {min: 0}}, exogenous: {w: '"
                + draw
                + "'}, cost: abs(x - w), horizon: 1}");
    Controller decisions = new Lookahead(problem, problem.place(), 1, Forecasts.NONE).controller();
    assertThat(decisions.rule(problem).decide(new double[0], 0)[0]).isCloseTo(mean, within(1e-5));
  }

  private double[] flows(Config config) {
    try (OpenJob job = Fixtures.open(config);
        Engine engine = Fixtures.engine("simd", Precision.FLOAT64)) {
      Controller decisions = job.baseline("mpc").controller().orElseThrow();
      Node flow = job.problem.decision();
      return new RecordedPaths(
              new ClosedLoop(job.problem, decisions, false),
              constant(20),
              List.of(flow),
              1,
              40,
              0,
              engine)
          .series(flow, 0, 0);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"baselines.mpc.periods=8", "baselines.mpc.forecast.price=window(price, -8, 0)"})
  void rowsThatAreNotYetKnownChangeNoDecision(String setting) {
    Random random = new Random(1);
    double[] prices = random.doubles(200, 10, 90).toArray();
    double[] before = flows(Fixtures.config(BATTERY, file("a.csv", prices), setting));
    for (int changed : new int[] {25, 37, 50}) {
      double[] other = prices.clone();
      Arrays.setAll(other, row -> row < changed ? prices[row] : random.nextDouble(10, 90));
      double[] after = flows(Fixtures.config(BATTERY, file("b.csv", other), setting));
      // The path starts in row 20, and row t + 2 is known in row t.
      assertThat(Arrays.copyOf(after, changed - 22))
          .containsExactly(Arrays.copyOf(before, changed - 22));
      assertThat(after).isNotEqualTo(before);
    }
  }

  /** On prices that repeat every 8 rows, the last cycle is a perfect forecast. */
  @Test
  void aForecastStandsForTheUnknownRows() {
    String data =
        file(
            "a.csv",
            IntStream.range(0, 400)
                .mapToDouble(row -> 50 + 30 * Math.sin(row * Math.PI / 4 + 0.3))
                .toArray());
    // A term that reads 7 rows ahead makes all three end on the same row.
    String rows =
        "problem.reward=price * (0.9 * max(-flow, 0) - max(flow, 0)) + 0 * window(price, 7, 8)[0]";
    double informed =
        objective(
            Fixtures.config(
                BATTERY,
                data,
                rows,
                "problem.data.columns.price.known=7",
                "baselines.mpc.periods=8"));
    String blind = "problem.data.columns.price.known=0";
    assertThat(
            objective(
                Fixtures.config(
                    BATTERY,
                    data,
                    rows,
                    blind,
                    "baselines.mpc.forecast.price=window(price, -8, 0)")))
        .isCloseTo(informed, within(1e-3));
    assertThat(objective(Fixtures.config(BATTERY, data, rows, blind))).isCloseTo(0, within(1e-3));
  }

  @Test
  void whatIsNotLinearIsRefusedByName() {
    assertThatThrownBy(
            () -> Fixtures.solve(Fixtures.shipped("lqr", "baselines={mpc: {type: lookahead}}")))
        .hasMessageContaining("lookahead is not a linear program")
        .hasMessageContaining("problem.cost");
    assertThatThrownBy(
            () -> Fixtures.solve(Fixtures.shipped("shuttle", "baselines={mpc: {type: lookahead}}")))
        .hasMessageContaining("'shuttle' is categorical");
    assertThatThrownBy(
            () ->
                Fixtures.solve(
                    Fixtures.config(
                        BATTERY,
                        file("a.csv", new double[200]),
                        "baselines.mpc.forecast.price=window(price, 0, 8)")))
        .hasMessageContaining("look-ahead");
  }

  @Test
  void itIsTestedOnThePolicysPathsAndCanBeImitated() {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "newsvendor",
                "baselines={mpc: {type: lookahead}}",
                "training={estimator: imitate, imitate: mpc, updates: 200}"));
    // Ordering the mean demand, 15, earns 92.5.
    assertThat(result.policy().objective()).isCloseTo(92.5, within(0.2));
    assertThat(result.baselines().get(0).gap().interval().high()).isCloseTo(0, within(0.02));
  }

  @Test
  void aDayAheadOnGermanPrices() {
    Config config =
        Fixtures.config(
            BATTERY,
            "problem.data.file=" + Fixtures.realData("smard-2024.csv"),
            "problem.data.columns.price={from: Deutschland/Luxemburg, known: 23}",
            "baselines.mpc.periods=24");
    Result solved = Fixtures.solve(config);
    assertThat(solved.test()).isEqualTo("rows 7027 to 8760 of the data");
    assertThat(solved.baselines().get(0).objective()).isCloseTo(13.95, within(0.005));
  }

  /**
   * With a shortage cost of 4 and a surplus cost of 1, the best order is the 80% quantile: 10 + 2 ×
   * 0.8416.
   */
  @Test
  void aTunedForecastFindsTheNewsvendorsQuantile() {
    Score plan =
        Fixtures.solve(
                Fixtures.config(
                    """
                    problem:
                      decisions: {order: {min: 0}}
                      exogenous: {demand: "normal(10, 2)"}
                      cost: max(order - demand, 0) + 4 * max(demand - order, 0)
                      horizon: 1
                    baselines:
                      mpc:
                        type: lookahead
                        parameters: {trust: {initial: 1, min: 0, max: 2}}
                        forecast: {demand: trust * 10}
                    """))
            .baselines()
            .get(0);
    assertThat(10 * plan.parameters().get(0).values()[0]).isCloseTo(11.683, within(0.04));
  }

  /**
   * The forecast promises twice the wind that comes, so a plan that trusts it stores too little for
   * the dear hours.
   */
  @Test
  void tuningBeatsABiasedForecastOnTestPaths() {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder("wind,promised\n");
    for (int row = 0; row < 1200; row++) {
      double wind = random.nextDouble(0, 2);
      rows.append(wind)
          .append(',')
          .append(Math.max(0, 2 * wind + 0.5 * random.nextGaussian()))
          .append('\n');
    }
    Config config =
        Fixtures.config(
            """
            problem:
              data: {columns: {wind: {known: 0}, promised: {known: 4}}}
              state: {level: 0}
              decisions: {flow: {min: -level, max: 6 - level}}
              cost: if(mod(t, 4) == 0, 1, 5) * max(2 + flow - wind, 0)
              next: {level: level + flow}
              horizon: infinite
            baselines:
              trusting: {type: lookahead, periods: 4, forecast: {wind: "window(promised, 0, 4)"}}
              tuned:
                type: lookahead
                periods: 4
                parameters: {trust: {initial: "ones(4)", min: 0, max: 2}}
                forecast: {wind: "trust * window(promised, 0, 4)"}
            """,
            "problem.data.file=" + Fixtures.write(folder.resolve("wind.csv"), rows.toString()));
    List<Score> plans = Fixtures.solve(config).baselines();
    assertThat(plans.get(1).objective()).isLessThan(0.6 * plans.get(0).objective());
  }

  /** Orders take a period to come, so each is the forecast of the next period's demand. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "exogenous | [[1, 2], [3, 4], [5, 6]] | 3 | 4",
        "observed | [[1, 2], [3, 4], [5, 6]] | 3 | 4",
        "exogenous | [7, 8] | 7 | 8",
        "observed | 9 | 9 | 9"
      })
  void aDrawTakesItsForecastPeriodByPeriod(
      String section, String forecast, double first, double second) {
    Config config =
        Fixtures.config(
            """
            problem:
              state: {came: {size: 2}}
              decisions: {order: {size: 2, min: 0}}
              %s: {demand: "poisson([2, 2])"}
              cost: sum(abs(came - demand))
              next: {came: order}
              horizon: infinite
            baselines:
              mpc: {type: lookahead, periods: 3, forecast: {demand: "%s"}}
            """
                .formatted(section, forecast));
    try (OpenJob job = Fixtures.open(config)) {
      Controller plan = job.baseline("mpc").controller().orElseThrow();
      assertThat(plan.rule(job.problem).decide(new double[job.problem.state().size()], 0))
          .containsExactly(new double[] {first, second}, within(1e-5));
    }
  }
}
