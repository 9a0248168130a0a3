package org.polgrad.model.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.Policy;
import org.polgrad.app.config.Config;
import org.polgrad.cli.Cli;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Place;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Onnx;
import org.polgrad.testing.RandomProblems;
import org.polgrad.testing.Trial;

class OnnxTest {
  private static final int PERIODS = 24;
  @TempDir Path folder;

  static Stream<String> shipped() {
    return Stream.of(new File("configs").list())
        .filter(name -> name.endsWith(".yaml"))
        .map(name -> name.replace(".yaml", ""))
        .sorted();
  }

  private static PolicyFile fit(Config config) {
    return Fixtures.fit(config, Listener.NONE);
  }

  @ParameterizedTest
  @MethodSource("shipped")
  void everyShippedConfigAgreesWithActAndIsFeasible(String name) throws Exception {
    boolean data =
        Set.of(
                "battery-prices",
                "battery-thresholds",
                "restaurant",
                "reservoir-inflows",
                "server-jobs")
            .contains(name);
    Config config =
        Fixtures.shipped(
            name,
            "training.updates="
                + (name.startsWith("server") ? 1 : name.equals("lqr-unstable") ? 200 : 3),
            "training.batch=32",
            "baselines=null",
            data ? "problem.data.file=" + Fixtures.madeUpData(folder) : "training.seed=1");
    compare(config);
  }

  @Test
  void aBallAndTheFunctionsOfVectorsAgree() throws Exception {
    compare(
        Fixtures.config(
            """
            problem:
              state: {m: {initial: "normal([[0, 1], [2, 3]], 1)"}}
              observed: {w: student(5)}
              decisions: {u: {size: 2}}
              constraints: [norm(u) <= 2 + normcdf(w)]
              cost: sum(u)
              next: {m: 0.5 * transpose(m) + u}
              horizon: 24
            policy: {decisions: {u: "sort(sum(m, 0)) + argmax(m[0]) - argmin(m[1]) * norm(m)"}}
            """));
  }

  static IntStream seeds() {
    return IntStream.range(0, 12);
  }

  /** The cost of a random problem, as a formula, uses every kind of expression. */
  @ParameterizedTest
  @MethodSource("seeds")
  void everyOperationAgrees(int seed) throws Exception {
    String cost =
        RandomProblems.yaml(seed, false)
            .lines()
            .filter(line -> line.contains("cost:"))
            .findFirst()
            .orElseThrow()
            .replaceAll(".*cost: |\"", "");
    compare(
        Fixtures.config(
            RandomProblems.yaml(seed, false),
            "policy={decisions: {y: v, x: '"
                + cost.replaceAll("\\b[xw]\\b", "a").replaceAll("\\b[yz]\\b", "v")
                + "'}}",
            "problem.decisions.x={}"));
  }

  /** Weights far from their start make every layer count. */
  private void compare(Config config) throws Exception {
    PolicyModel model = Fixtures.model(config);
    PolicyFile trained = fit(config);
    double[] weights = Fixtures.weights(trained.policy());
    double[] noise = Trial.randomWeights(model, 5);
    Arrays.setAll(weights, i -> weights[i] + noise[i] / 3);
    FrozenPolicy frozen =
        Freezer.freeze(
            model,
            Objects.requireNonNullElse(trained.policy().scaling(), model.unitScaling()),
            weights);
    Path file =
        Files.write(
            folder.resolve("policy.safetensors"),
            new PolicyFile(frozen, trained.config(), trained.provenance()).encode());
    assertThat(Cli.run("export", file, "--onnx", folder.resolve("policy.onnx")).exit()).isZero();
    Policy policy = Policy.load(file);
    List<double[]> states = states(model.problem(), trained.policy(), policy.inputs());
    Map<String, float[][]> outputs = Onnx.run(folder.resolve("policy.onnx"), frozen, states);
    int feasible = 0;
    for (int row = 0; row < states.size(); row++) {
      int at = row;
      double[] actual =
          frozen.outputs().stream()
              .flatMapToDouble(
                  output ->
                      IntStream.range(0, output.node().size())
                          .mapToDouble(i -> outputs.get(output.name())[at][i]))
              .toArray();
      if (Arrays.stream(actual).anyMatch(value -> !Double.isFinite(value))) {
        assertThatThrownBy(() -> policy.decide(states.get(at)))
            .hasMessageContaining("in this state");
        continue;
      }
      feasible++;
      double[] expected = policy.decide(states.get(row));
      double scale = 1 + Arrays.stream(expected).map(Math::abs).max().orElseThrow();
      assertThat(actual)
          .as(Arrays.toString(states.get(row)))
          .containsExactly(expected, within(1e-6 * scale));
      assertThat(violation(model.problem(), policy, states.get(row), actual))
          .isLessThanOrEqualTo(1e-6 * scale * actual.length);
    }
    assertThat(feasible).isGreaterThan(states.size() / 2);
  }

  /** Visited states, then the corners of their range, and states with zeros and huge values. */
  private static List<double[]> states(Problem problem, FrozenPolicy policy, List<String> names) {
    Node cells = Freezer.cells(policy, problem);
    ClosedLoop loop = new ClosedLoop(problem, Freezer.thaw(policy, problem), true);
    RecordedPaths recorded;
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT32)) {
      recorded =
          new RecordedPaths(
              loop, loop.trainingStart(PERIODS), List.of(cells), 4, PERIODS, 1, engine);
    }
    double[][] columns =
        IntStream.range(0, cells.size())
            .mapToObj(cell -> recorded.column(cells, cell))
            .toArray(double[][]::new);
    List<double[]> states = new ArrayList<>();
    Random random = new Random(1);
    int visited = names.isEmpty() ? 1 : columns[0].length;
    for (int row = 0; row < visited; row++) {
      int at = row;
      states.add(Stream.of(columns).mapToDouble(column -> column[at]).toArray());
      if (!names.isEmpty() && row % 2 == 0) {
        states.add(
            Stream.of(columns)
                .map(column -> Arrays.stream(column).summaryStatistics())
                .mapToDouble(
                    range ->
                        (float)
                            new double[] {
                                  range.getMin(),
                                  range.getMax(),
                                  0,
                                  at % 8 == 0 ? 1000 * range.getMax() : 0
                                }
                                [random.nextInt(4)])
                .toArray());
      }
    }
    return states;
  }

  /** By the problem's own bounds and constraints. */
  private static double violation(
      Problem problem, Policy policy, double[] state, double[] decision) {
    List<String> names =
        Stream.concat(policy.inputs().stream(), policy.outputs().stream()).toList();
    double[] values = concat(constant(state), constant(decision)).values();
    Map<Node, double[]> leaves = new HashMap<>();
    Node violation = problem.violation();
    for (Node leaf : Graphs.order(List.of(violation))) {
      if (leaf.op() != Op.INPUT && leaf.op() != Op.DATA) {
        continue;
      }
      int first =
          leaf.op() == Op.DATA
              ? names.indexOf(leaf.window().column() + "[" + leaf.window().from() + "]")
              : Math.max(
                  names.indexOf(leaf.name()),
                  names.indexOf(problem.valueOf(leaf).element(leaf.name(), 0)));
      leaves.put(leaf, Arrays.copyOfRange(values, first, first + leaf.size()));
    }
    return Interpreter.evaluate(violation, leaves)[0];
  }

  @Test
  void probabilitiesComeHeadByHeadAndAnEmptyMaskGivesNaN() throws Exception {
    PolicyFile file =
        fit(
            Fixtures.config(
                """
                problem:
                  state: {s: 1}
                  decisions: {pick: {choices: [a, b, c], size: 2, allowed: {a: s > 0, b: s > 0, c: s > 1}}}
                  cost: sum(pick)
                  horizon: 1
                policy: {decisions: {pick: "log([[1, 3, 4], [1, 1, 2]])"}}
                """));
    Files.write(folder.resolve("policy.onnx"), OnnxFile.encode(file, Place.of("p"), ""));
    Map<String, float[][]> outputs =
        Onnx.run(
            folder.resolve("policy.onnx"),
            file.policy(),
            List.of(new double[] {1}, new double[] {2}, new double[] {0}));
    assertThat(Arrays.deepToString(outputs.get("pick")))
        .isEqualTo("[[1.0, 0.0], [2.0, 2.0], [NaN, NaN]]");
    assertThat(outputs.get("pick_probabilities")[0])
        .containsExactly(0.25f, 0.75f, 0, 0.5f, 0.5f, 0);
  }
}
