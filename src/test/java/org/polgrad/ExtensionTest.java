package org.polgrad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.Baselines;
import org.polgrad.baseline.SimulatedPolicy;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.learn.algorithm.Algorithms;
import org.polgrad.learn.algorithm.BoxSearch;
import org.polgrad.learn.algorithm.Estimator;
import org.polgrad.learn.algorithm.EstimatorContext;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Form;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.testing.Fixtures;

/**
 * An estimator, a baseline and a form of policy that the product does not ship, each in one class
 * and one line.
 */
class ExtensionTest {
  private static final String BOWL =
      """
      problem: {decisions: {x: {}}, cost: (x - 3)^2 + 2, horizon: 1}
      policy: {parameters: {p: {initial: 9, min: 0, max: 10}}, decisions: {x: p}}
      """;

  /** Tries some random points in each update, and moves to the best. */
  private static final class RandomSearch extends BoxSearch {
    private final int tries;

    RandomSearch(Entry training) {
      super("random-search", 4);
      tries = training.or("tries", entry -> entry.integer(2, 100), 2);
    }

    @Override
    public Estimator estimator(EstimatorContext context) {
      return new Run(context) {
        @Override
        protected double[] nextPoint(
            double[] weights, KeyedRandom random, int update, double progress) {
          return Stream.generate(
                  () -> DoubleStream.generate(random::nextOpen).limit(weights.length).toArray())
              .limit(tries)
              .min(Comparator.comparingDouble(point -> cost(inBox(point))))
              .orElseThrow();
        }

        @Override
        protected List<double[]> kept() {
          return List.of();
        }
      };
    }
  }

  /** Gives every decision one value. */
  private record Fixed(double value) implements Baseline {
    @Override
    public Solver prepare(Context context) {
      List<Node> decisions =
          context.problem().perDecision(fill(constant(value), context.problem().width()));
      return (engine, setup) ->
          new SimulatedPolicy(Controller.of(decisions), List.of(), "always " + value, false);
    }
  }

  @BeforeAll
  static void register() {
    Form.TYPES.register(PolynomialForm.TYPE);
    Algorithms.TYPES.register(
        new Registry.Type<>(
            "random-search", RandomSearch::new, keys(key("tries", NUMBER, "Points."))));
    Baselines.TYPES.register(
        new Registry.Type<>(
            "fixed",
            entry -> new Fixed(entry.get("at").number()),
            keys(key("at", NUMBER, "The cost."))));
  }

  @Test
  void theEstimatorTrainsAndTheBaselineIsScored() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                BOWL,
                "training={estimator: random-search, tries: 20}",
                "baselines.five={type: fixed, at: 5}"));
    assertThat(result.policy().objective()).isCloseTo(2, within(0.01));
    assertThat(result.baselines().get(0).objective()).isEqualTo(6);
    assertThat(result.baselines().get(0).gap().percent()).isCloseTo(-200.0 / 3, within(0.2));
    assertThat(result.warnings()).isEmpty();
  }

  /** A square is a polynomial of degree 2. The best line misses it by 4/45 on average. */
  @ParameterizedTest
  @CsvSource({"2, 1", "1, 1.0889"})
  void theFormTrainsAndItsFileNamesIt(int degree, double cost) {
    Request.Run run =
        Fixtures.train(
            Fixtures.config(
                "problem: {state: {s: 'uniform(-1, 1)'}, decisions: {x: {}}, cost: 1 + (x - s^2)^2,"
                    + " horizon: 1}",
                "policy={type: polynomial, degree: " + degree + "}",
                "training.updates=300",
                "evaluation.paths=20000"),
            "simd");
    assertThat(run.result().policy().objective()).isCloseTo(cost, within(0.003));
    FrozenPolicy saved = Fixtures.reloaded(run.file().policy());
    assertThat(saved.form()).startsWith("polynomial");
    assertThat(saved.weightCount()).isEqualTo(degree + 1);
  }

  @Test
  void theBaselineCanBeImitated() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                BOWL,
                "training={estimator: imitate, imitate: five}",
                "baselines.five={type: fixed, at: 5}"));
    assertThat(result.policy().objective()).isCloseTo(6, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({
    "spsa, lambda: 0.5",
    "pathwise, tries: 3",
    "auto, scheme: one-sided",
    "fibonacci, rate: 0.1",
    "spsa, window: 5",
    "reinforce, entropy: 0.1",
    "random-search, points: 5"
  })
  void aSettingThatTheMethodIgnoresGetsAWarning(String estimator, String setting) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                BOWL, "training={updates: 5, estimator: " + estimator + ", " + setting + "}"));
    assertThat(result.warnings().stream().filter(text -> text.contains("ignores")))
        .singleElement()
        .asString()
        .contains("training." + setting.split(":")[0]);
  }

  @ParameterizedTest
  @CsvSource({
    "reinforce, lambda: 0.5",
    "spsa, scheme: one-sided",
    "pathwise, rate: 0.1",
    "monte-carlo, points: 5"
  })
  void aSettingThatItUsesGetsNone(String estimator, String setting) {
    Result result =
        Fixtures.train(
            Fixtures.config(
                BOWL, "training={updates: 5, estimator: " + estimator + ", " + setting + "}"));
    assertThat(result.warnings()).noneMatch(text -> text.contains("ignores"));
  }
}
