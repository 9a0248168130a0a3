package org.polgrad.model.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Place;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.export.OnnxFile;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Onnx;
import org.polgrad.testing.Trial;

class RankedBudgetTest {
  private static final String PROJECTS =
      """
      problem:
        state:
          cash: {initial: "uniform(0, 9)"}
          open: {initial: "bernoulli(0.7 * ones(5))"}
          price: {initial: "uniform(0.5 * ones(5), 3)"}
        decisions:
          effort:
            choices: [none, some, full]
            size: 5
            allowed: {full: open}
            budget: {limit: cash, prices: {some: price, full: 2 * price}}
        reward: sum(effort)
        horizon: 1
      """;

  @TempDir Path folder;

  /** The scores are a block for each choice. */
  private static double[] chosen(double cash, double[] prices, double... scores) {
    Problem problem = Fixtures.problem(PROJECTS);
    Node choice =
        RankedBudget.heads(problem.decisions().get(0), constant(scores), Nodes.ZERO).choice();
    Interpreter interpreter = new Interpreter(List.of(choice));
    interpreter.set(problem.states().get(0).input(), cash);
    interpreter.set(problem.states().get(1).input(), 1, 1, 1, 1, 1);
    interpreter.set(problem.states().get(2).input(), prices);
    interpreter.run();
    return interpreter.get(choice);
  }

  @Test
  void theHeadsWithTheMostScoreForTheirPriceComeFirst() {
    assertThat(
            chosen(
                3, new double[] {3, 1, 1, 2, 1}, 0, 0, 0, 0, 0, 5, -1, 2, 6, 1, -9, -9, -9, -9, -9))
        .containsExactly(0, 0, 1, 1, 0);
  }

  @Test
  void aHeadThatIsTurnedDownTakesWhatStillFits() {
    assertThat(
            chosen(
                3, new double[] {1, 1, 1, 1, 1}, 0, 0, 0, 0, 0, 1, -1, -1, -1, 1, 4, -1, -1, -1, 6))
        .containsExactly(1, 0, 0, 0, 2);
  }

  @Test
  void moneyIsLeftThatNoHeadWants() {
    assertThat(
            chosen(
                9,
                new double[] {1, 1, 1, 1, 1},
                0,
                0,
                0,
                0,
                0,
                -1,
                1,
                -1,
                -1,
                -1,
                -1,
                -1,
                -1,
                -1,
                -1))
        .containsExactly(0, 1, 0, 0, 0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"simd", "djl"})
  void randomScoresKeepToTheBudgetAndTheMasksAlsoInOnnx(String name) throws Exception {
    PolicyModel stated = Fixtures.model(Fixtures.config(PROJECTS));
    PolicyModel model = stated.with(stated.spec().ranking(true));
    Problem problem = model.problem();
    FrozenPolicy policy =
        Fixtures.reloaded(
            Freezer.freeze(model, model.unitScaling(), Trial.randomWeights(model, 3)));
    Node both = concat(problem.state(), problem.decision());
    List<double[]> rows;
    try (Engine engine = Fixtures.engine(name, Precision.FLOAT32)) {
      ClosedLoop loop = new ClosedLoop(problem, Freezer.thaw(policy, problem), false);
      RecordedPaths paths = new RecordedPaths(loop, Nodes.ZERO, List.of(both), 300, 1, 1, engine);
      List<double[]> columns =
          IntStream.range(0, both.size()).mapToObj(i -> paths.column(both, i)).toList();
      rows =
          IntStream.range(0, 300)
              .mapToObj(path -> columns.stream().mapToDouble(column -> column[path]).toArray())
              .toList();
    }
    Path file =
        Files.write(
            folder.resolve("policy.onnx"),
            OnnxFile.encode(new PolicyFile(policy, "", "{\"seed\":1}"), Place.of("p"), ""));
    float[][] exported = Onnx.run(file, policy, rows).get("effort");
    double spentByAll = 0;
    for (int path = 0; path < rows.size(); path++) {
      double[] row = rows.get(path);
      double spent = 0;
      for (int head = 0; head < 5; head++) {
        assertThat(row[11 + head])
            .isLessThanOrEqualTo(1 + row[1 + head])
            .isEqualTo(exported[path][head]);
        spent += row[11 + head] * row[6 + head];
      }
      assertThat(spent).isLessThanOrEqualTo(row[0] * (1 + 1e-5));
      spentByAll += spent;
    }
    assertThat(spentByAll).isGreaterThan(rows.size());
  }
}
