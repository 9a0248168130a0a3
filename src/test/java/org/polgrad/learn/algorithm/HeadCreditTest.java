package org.polgrad.learn.algorithm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.value.ValueFunction;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.improve.ImprovementTest;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.testing.Fixtures;

/** Many heads at once, against sums of small problems that are solved exactly. */
class HeadCreditTest {
  /** Six machines that have nothing to do with each other. */
  private static final String MACHINES =
      """
      problem:
        state:
          wear: {initial: "integers(zeros(6), 3)"}
        decisions:
          job: {choices: [leave, renew], size: 6}
        exogenous:
          worse: bernoulli(0.4 * ones(6))
        cost: sum(wear^2) + 6 * sum(job)
        next:
          wear: if(job == renew, 0, min(wear + worse, 3))
        horizon: infinite
        discount: 0.9
      policy: {type: shared, hidden: [8]}
      training: {updates: 700}
      evaluation: {paths: 4000, improvement: false}
      """;

  private static Request.Run machines;

  @BeforeAll
  static void train() {
    machines = Fixtures.train(Fixtures.config(MACHINES), "simd");
  }

  /** One machine's least cost from each degree of wear, by value iteration. */
  private static double[] exactValues() {
    double[] values = new double[4];
    for (int sweep = 0; sweep < 400; sweep++) {
      double[] later = values.clone();
      Arrays.setAll(
          values,
          wear ->
              wear * wear
                  + Math.min(
                      6 + 0.9 * later[0],
                      0.9 * (0.6 * later[wear] + 0.4 * later[Math.min(wear + 1, 3)])));
    }
    return values;
  }

  @Test
  void itIsTheDefaultForSeveralHeadsAlone() {
    Function<String, String> reason =
        size -> {
          Config config =
              Fixtures.config(
                  "{problem: {decisions: {job: {choices: 2, size: "
                      + size
                      + "}}, cost: sum(job), horizon: 2}}");
          return config
              .training()
              .estimator()
              .choose(Fixtures.model(config), List.of())
              .type()
              .name();
        };
    assertThat(reason.apply("2")).isEqualTo("reinforce");
    assertThat(reason.apply("3")).isEqualTo("head-credit");
  }

  @Test
  void freeHeadsReachTheOptimum() {
    assertThat(machines.result().policy().objective())
        .isCloseTo(6 * Arrays.stream(exactValues()).average().orElseThrow(), withinPercentage(1));
  }

  @Test
  void thePolicyFileKeepsAValueWithTheExactDifferences() {
    Problem problem = Fixtures.problem(MACHINES);
    Node value =
        ValueFunction.of(Fixtures.reloaded(machines.file().policy()), problem).orElseThrow();
    Interpreter interpreter = new Interpreter(List.of(value));
    IntToDoubleFunction at =
        wear -> {
          interpreter.set(problem.states().get(0).input(), wear, 0, 1, 1, 0, 2);
          interpreter.run();
          return interpreter.get(value)[0];
        };
    double[] exact = exactValues();
    for (int wear = 1; wear < 3; wear++) {
      assertThat(at.applyAsDouble(wear) - at.applyAsDouble(0))
          .isCloseTo(exact[wear] - exact[0], withinPercentage(10));
    }
  }

  @Test
  void aValueThatReadsWhatAProblemLacksIsLeftOut() {
    Problem other = Fixtures.problem(MACHINES.replace("wear", "age"));
    assertThat(ValueFunction.of(machines.file().policy(), other)).isEmpty();
  }

  /** Its sign is turned, so that wear seems to pay. */
  @Test
  void aWrongValueShowsNoGainInTheImprovementTest() {
    Config config =
        Fixtures.config(
            MACHINES,
            "problem.discount=1",
            "problem.horizon=60",
            "policy=null",
            "policy.decisions.job=if(wear >= 2, renew, leave)");
    PolicyModel model = Fixtures.model(config);
    Problem problem = model.problem();
    Controller rule = model.untrained();
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32)) {
      Improvement found =
          ImprovementTest.run(
              problem,
              rule,
              mul(sum(problem.state()), -100),
              Scale.unit(problem.width()),
              PathSource.of(problem).validation(Use.CANDIDATES, rule, 10_000, 0, 1),
              700,
              new ImprovementTest.Effort(1, 1e9, 0.95),
              engine);
      assertThat(found.interval().low()).isLessThan(Improvement.THRESHOLD);
    }
  }

  /** A ticket mostly loses 1, and so would lose a vote of the draws. Its mean is 1 or −0.5. */
  @Test
  void aChoiceGoesByItsMeanGainHoweverSkewed() {
    PolicyFile file =
        Fixtures.fit(
            Fixtures.config(
                """
                problem:
                  decisions:
                    buy: {choices: 2, size: 4}
                  exogenous:
                    wins: bernoulli(0.1 * ones(4))
                  reward: buy @ (wins * [20, 5, 5, 20] - 1)
                  horizon: 1
                training: {updates: 1200}
                """),
            Listener.NONE);
    Problem any = Fixtures.problem(file.config());
    assertThat(Freezer.thaw(file.policy(), any).decisions().get(0).values())
        .containsExactly(1, 0, 0, 1);
  }

  /** The best two of eight uniform offers have the means 8/9 and 7/9. */
  @Test
  void aBudgetGoesToTheBestItemsWhereverTheyStand() {
    Result result =
        Fixtures.train(
            Fixtures.config(
                """
                problem:
                  observed:
                    offer: uniform(zeros(8), 1)
                  decisions:
                    take: {choices: [pass, accept], size: 8, budget: {limit: 2, prices: {accept: 1}}}
                  reward: take @ offer
                  horizon: 1
                policy: {type: shared, hidden: [8]}
                training: {updates: 300}
                evaluation: {paths: 20000, improvement: false}
                """));
    assertThat(result.policy().objective()).isCloseTo(15.0 / 9, withinPercentage(0.5));
  }
}
