package org.polgrad.learn.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.config.Config;
import org.polgrad.cli.Cli;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.YamlReader;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Trial;

/** The mean of each estimator against the exact gradient of a small decision process. */
class EstimatorsTest {
  private static final int BATCHES = 60;

  /** The error in float32 of a gradient that has no noise. */
  private static final double ROUNDING = 1e-6;

  /**
   * A machine wears out (state 1), and repairing it may work. Nothing can be repaired in state 0.
   */
  private static final String MACHINE =
      """
      problem:
        state: {worn: 0}
        decisions:
          action: {choices: [run, repair, scrap], allowed: {repair: worn}}
        exogenous:
          wear: bernoulli(if(action == repair, 0.2, if(action == scrap, 0, 0.4 + 0.6 * worn)))
        cost: 3 * worn + (action == repair) + 2.5 * (action == scrap)
        next: {worn: wear}
        horizon: infinite
      policy:
        temperature: 2
        parameters: {p: [0.4, -0.6, 0.9]}
        decisions:
          action: '[p[0] * worn, p[1], p[2] - worn]'
      """;

  /**
   * Whether to order, and how much: the amount has a pathwise gradient, and moves the next odds.
   */
  private static final String MIXED =
      """
      problem:
        state: {stock: 0}
        decisions:
          place: {choices: [wait, order]}
          amount: {}
        cost: 2 * (place == order) + (stock + if(place == order, amount, 0) - 1)^2
        next:
          stock: stock + if(place == order, amount, 0) - 1
        horizon: 3
      policy:
        parameters: {p: [0.3, 1.5, 0.7]}
        decisions:
          place: '[p[0] * stock, p[2]]'
          amount: p[1] - 0.5 * stock
      """;

  private static double[][] machineOdds(double[] p) {
    double[][] odds = new double[2][];
    for (int worn = 0; worn < 2; worn++) {
      double[] weights = {
        Math.exp(p[0] * worn / 2), worn * Math.exp(p[1] / 2), Math.exp((p[2] - worn) / 2)
      };
      odds[worn] =
          Arrays.stream(weights).map(weight -> weight / Arrays.stream(weights).sum()).toArray();
    }
    return odds;
  }

  /**
   * The total over some periods; with no periods, the long-run average. Scrapping may end the path.
   */
  private static double machineCost(
      double[] p, int periods, double discount, boolean stops, double terminal) {
    double[][] odds = machineOdds(p);
    double[] value = {0, terminal};
    double before = 0;
    for (int step = 0; step < (periods == 0 ? 300 : periods); step++) {
      double[] next = new double[2];
      for (int worn = 0; worn < 2; worn++) {
        for (int action = 0; action < 3; action++) {
          double wear = action == 1 ? 0.2 : action == 2 ? 0 : 0.4 + 0.6 * worn;
          double later =
              stops && action == 2 ? 0 : discount * (wear * value[1] + (1 - wear) * value[0]);
          next[worn] +=
              odds[worn][action] * (3 * worn + (action == 1 ? 1 : action == 2 ? 2.5 : 0) + later);
        }
      }
      before = value[0];
      value = next;
    }
    return periods == 0 ? value[0] - before : value[0];
  }

  private static double mixedCost(double[] p, double stock, int left) {
    if (left == 0) {
      return 0;
    }
    double orders = 1 / (1 + Math.exp(p[0] * stock - p[2]));
    double after = stock + p[1] - 0.5 * stock - 1;
    return orders * (2 + after * after + mixedCost(p, after, left - 1))
        + (1 - orders) * (Math.pow(stock - 1, 2) + mixedCost(p, stock - 1, left - 1));
  }

  /** The largest distance, in standard errors, of the estimator's mean from the exact gradient. */
  private static double error(
      Config config,
      String engineName,
      Window window,
      double lambda,
      ToDoubleFunction<double[]> exact) {
    PolicyModel model = Fixtures.model(config);
    Entry options =
        new Entry(
            YamlReader.read("{entropy: 0, lambda: " + lambda + "}", "options", false), "", "");
    Algorithm algorithm =
        new EstimatorSpec(options, config.training().estimator().stated())
            .choose(model, List.of())
            .algorithm();
    Trainables trainables = new Trainables(model, algorithm, null);
    double[] weights = trainables.initialWeights(1);
    Random random = new Random(1);
    // Any critic leaves the gradient unbiased when λ is 1.
    for (int i = model.weightCount(); i < weights.length; i++) {
      weights[i] = 0.1 * random.nextGaussian();
    }
    try (Engine engine = Fixtures.engine(engineName, Precision.FLOAT32);
        Workspace workspace = engine.open(trainables.parameterNodes())) {
      workspace.setWeights(weights);
      Estimator estimator =
          algorithm.estimator(
              new EstimatorContext(
                  trainables, Trial.unscaled(model, window), 512, workspace, engine.precision()));
      double[][] samples = new double[model.weightCount()][BATCHES];
      for (int batch = -10; batch < BATCHES; batch++) {
        estimator.estimate(batch, batch + 10, 1);
        for (int i = 0; batch >= 0 && i < samples.length; i++) {
          samples[i][batch] = workspace.gradient()[i];
        }
      }
      double worst = 0;
      for (int i = 0; i < samples.length; i++) {
        double[] up = trainables.policyPart(weights);
        double[] down = trainables.policyPart(weights);
        up[i] += 1e-5;
        down[i] -= 1e-5;
        CostSample sample = CostSample.independent(samples[i]);
        worst =
            Math.max(
                worst,
                Math.abs(
                        sample.estimate()
                            - (exact.applyAsDouble(up) - exact.applyAsDouble(down)) / 2e-5)
                    / Math.max(sample.standardError(), ROUNDING));
      }
      return worst;
    }
  }

  private static Window window(int periods, int learning, boolean carries) {
    return new Window(periods, learning, carries, Scale.unit(1));
  }

  @ParameterizedTest
  @CsvSource({"reinforce, simd", "reinforce, djl"})
  void aFiniteHorizonWithDiscountStopAndTerminal(String estimator, String engine) {
    Config config =
        Fixtures.config(
            MACHINE,
            "training.estimator=" + estimator,
            "problem.horizon=5",
            "problem.discount=0.8",
            "problem.stop=action == scrap",
            "problem.terminal=7 * worn");
    assertThat(error(config, engine, window(5, 5, false), 1, p -> machineCost(p, 5, 0.8, true, 7)))
        .isLessThan(3.5);
  }

  @ParameterizedTest
  @CsvSource({"reinforce, simd, 16", "regenerative, simd, 16", "regenerative, djl, 16"})
  void aLongRunAverage(String estimator, String engine, int learning) {
    assertThat(
            error(
                Fixtures.config(MACHINE, "training.estimator=" + estimator),
                engine,
                window(32, learning, true),
                1,
                p -> machineCost(p, 0, 1, false, 0)))
        .isLessThan(3.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"simd", "djl"})
  void aMixedGradient(String engine) {
    assertThat(
            error(Fixtures.config(MIXED), engine, window(3, 3, false), 1, p -> mixedCost(p, 0, 3)))
        .isLessThan(3.5);
  }

  /**
   * With one period there is no value to trust. A worn machine that runs costs 5.6 more than its
   * wear, a repair 1 + 5.6 with a chance of 0.2, and scrapping 2.5. Scrapping is rated best, and is
   * paired with each of the others.
   */
  @ParameterizedTest
  @ValueSource(strings = {"simd", "djl"})
  void headCreditDescendsALogisticLossWeightedByGains(String engine) {
    Config config =
        Fixtures.config(
            MACHINE,
            "training.estimator=head-credit",
            "problem.horizon=1",
            "problem.discount=0.8",
            "problem.state.worn=1",
            "problem.terminal=7 * worn",
            "policy.parameters.p=[0.4, 0.4, 1.9]");
    DoubleBinaryOperator pair =
        (margin, gain) ->
            (Math.max(gain, 0) + 0.0005) * Math.log1p(Math.exp(-margin))
                + (Math.max(-gain, 0) + 0.0005) * Math.log1p(Math.exp(margin));
    ToDoubleFunction<double[]> exact =
        p -> {
          double running = (p[0] - p[2] + 1) / 2;
          double repairing = (p[1] - p[2] + 1) / 2;
          return (pair.applyAsDouble(running, 2.5 - 5.6)
                  + 0.8 * pair.applyAsDouble(repairing, 2.5 - 1)
                  + 0.2 * pair.applyAsDouble(repairing, 2.5 - 6.6))
              / 2;
        };
    assertThat(error(config, engine, window(1, 1, false), 1, exact)).isLessThan(3.5);
  }

  /** For a quadratic cost, noise on the decision changes the cost but not its gradient. */
  @Test
  void aGaussianHead() {
    Config config =
        Fixtures.config(
            "{problem: {state: {s: 0}, decisions: {x: {}}, cost: (x - 1)^2, horizon: 1}, policy:"
                + " {parameters: {p: 0.4}, decisions: {x: p}}, training: {estimator: reinforce}}");
    assertThat(error(config, "simd", window(1, 1, false), 1, p -> Math.pow(p[0] - 1, 2)))
        .isLessThan(3.5);
  }

  @Test
  void brokenEstimatorsFailTheSameCheck() {
    Config finite = Fixtures.config(MACHINE, "problem.horizon=5");
    assertThat(error(finite, "simd", window(5, 5, false), 0, p -> machineCost(p, 5, 1, false, 0)))
        .as("no reward-to-go")
        .isGreaterThan(10);
    Config cycles = Fixtures.config(MACHINE, "training.estimator=regenerative");
    assertThat(error(cycles, "simd", window(2, 2, true), 1, p -> machineCost(p, 0, 1, false, 0)))
        .as("cycles cut short")
        .isGreaterThan(10);
  }

  @Test
  void autoPicksForEachDecisionAndSaysWhy() {
    JsonObject reasons =
        Cli.run("check", "configs/fixed-cost.yaml", "--json").json().getAsJsonObject("estimators");
    assertThat(reasons.get("place").getAsString())
        .isEqualTo("reinforce, because it is categorical");
    assertThat(reasons.get("quantity").getAsString()).startsWith("pathwise");
    assertThat(
            Cli.run(
                    "check",
                    "configs/backlog.yaml",
                    "--set",
                    "problem.cost=abs(left) + 9 * (order > 0)")
                .out())
        .contains(
            "order: pathwise, behind a gate that reinforce trains, because it meets a jump in");
    assertThat(
            Cli.run(
                    "check",
                    "configs/backlog.yaml",
                    "--set",
                    "problem.cost=abs(left) + 9 * ceil(order / 4)")
                .out())
        .contains("order: reinforce, because it meets a jump in");
  }

  @Test
  void anEstimatorThatCannotWorkIsRefused() {
    Cli.run("check", "configs/backlog.yaml", "--set", "training.estimator=regenerative")
        .assertRefused("needs a state that recurs");
    Cli.run("check", "configs/riverswim.yaml", "--set", "training.estimator=regenerative")
        .assertRefused("long-run average");
    Cli.run("check", "configs/riverswim.yaml", "--set", "training.estimator=pathwise")
        .assertRefused("'swim' is categorical");
    Cli.run("check", "configs/backlog.yaml", "--set", "training.estimator=all-actions")
        .assertRefused("'order' is numeric");
  }
}
