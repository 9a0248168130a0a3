package org.polgrad.model.constraint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.export.OnnxFile;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.Onnx;
import org.polgrad.testing.Trial;

/** Whole numbers under several rows. The rows are checked here in plain arithmetic. */
class RoundingTest {
  private static final int STATES = 64;

  @TempDir Path folder;

  /** Rows that the whole point {@code base} meets with some room, so that no set is empty. */
  private record Rows(double[][] weights, String[] relations, boolean bounded, boolean fromZero) {
    Rows(double[][] weights, String[] relations) {
      this(weights, relations, true, false);
    }

    /** Plants send to hubs, which pass all of it on to markets. */
    static Rows hubs(Random random) {
      int ends = 2 + random.nextInt(2);
      int hubs = 2 + random.nextInt(2);
      double[][] weights = new double[2 * ends + hubs][2 * ends * hubs];
      for (int arc = 0; arc < weights[0].length; arc++) {
        weights[arc / hubs][arc] = 1;
        weights[2 * ends + arc % hubs][arc] = arc / hubs < ends ? 1 : -1;
      }
      String[] relations = new String[weights.length];
      Arrays.setAll(relations, i -> i < 2 * ends ? "<=" : "==");
      return new Rows(weights, relations, true, true);
    }

    static Rows packing(Random random) {
      double[][] weights = new double[2 + random.nextInt(4)][3 + random.nextInt(8)];
      for (double[] row : weights) {
        Arrays.setAll(row, i -> i < 2 || random.nextBoolean() ? (1 + random.nextInt(12)) / 4.0 : 0);
      }
      String[] relations = new String[weights.length];
      boolean covers = random.nextInt(4) == 0;
      Arrays.fill(relations, covers ? ">=" : "<=");
      return new Rows(weights, relations);
    }

    /**
     * A ring and some more arcs, of which some come from outside. Each row is scaled, and may be
     * turned.
     */
    static Rows network(Random random) {
      int nodes = 3 + random.nextInt(4);
      double[][] weights = new double[nodes][2 * nodes + random.nextInt(5)];
      double[] scales = random.doubles(nodes).map(u -> u < 0.3 ? -1 : u < 0.8 ? 1 : 2).toArray();
      for (int arc = 0; arc < weights[0].length; arc++) {
        int head = arc % nodes;
        int tail = arc < nodes ? (arc + 1) % nodes : random.nextInt(nodes);
        weights[tail][arc] = scales[tail];
        weights[head][arc] = -scales[head];
      }
      String[] relations = new String[nodes];
      Arrays.setAll(relations, i -> List.of("<=", ">=", "==").get(random.nextInt(3)));
      return new Rows(weights, relations);
    }

    /** Moves among lots, with limits on each lot's net change and on what leaves it. */
    static Rows nested(Random random) {
      int lots = 3 + random.nextInt(2);
      double[][] weights = new double[2 * lots][lots * (lots - 1)];
      for (int arc = 0; arc < weights[0].length; arc++) {
        int from = arc % lots;
        weights[from][arc] = 1;
        weights[lots + from][arc] = -1;
        weights[lots + (from + 1 + arc / lots) % lots][arc] = 1;
      }
      String[] relations = new String[weights.length];
      Arrays.setAll(relations, i -> List.of("<=", ">=", "==").get(random.nextInt(3)));
      return new Rows(weights, relations);
    }

    /** Plants send to markets, each of which gets an exact amount and has a source of its own. */
    static Rows transport(Random random) {
      int plants = 2 + random.nextInt(2);
      int markets = 2 + random.nextInt(3);
      double[][] weights = new double[plants + markets][(plants + 1) * markets];
      for (int arc = 0; arc < weights[0].length; arc++) {
        weights[plants + arc % markets][arc] = 1;
        if (arc / markets < plants) {
          weights[arc / markets][arc] = 1;
        }
      }
      String[] relations = new String[weights.length];
      Arrays.setAll(relations, i -> i < plants ? "<=" : "==");
      return new Rows(weights, relations, false, false);
    }

    int size() {
      return weights[0].length;
    }

    String yaml() {
      StringBuilder rows = new StringBuilder();
      for (int i = 0; i < weights.length; i++) {
        String room =
            relations[i].equals("==")
                ? ""
                : relations[i].equals("<=") ? " + room[%d]" : " - room[%d]";
        String base = fromZero ? "0" : "A[%d] @ base".formatted(i);
        rows.append(
            "    - A[%d] @ x %s %s%s%n".formatted(i, relations[i], base, room.formatted(i)));
      }
      return """
      problem:
        constants: {A: %s, n: %d, m: %d}
        state:
          wish: {initial: "uniform(-2 * ones(n), 8)"}
          base: {initial: "integers(zeros(n), 4) * bernoulli(%s * ones(n))"}
          room: {initial: "integers(zeros(m), %d) / 4"}
        decisions: {x: {size: n, min: 0, %sinteger: true}}
        cost: sum((x - wish)^2)
        horizon: 1
        constraints:
      %s\
      """
          .formatted(
              Arrays.deepToString(weights),
              size(),
              weights.length,
              fromZero ? 0 : 0.7,
              fromZero ? 30 : 6,
              bounded ? "max: base + 2.5, " : "",
              rows);
    }

    void check(double[] state, double[] x) {
      int n = size();
      for (int j = 0; j < n; j++) {
        assertThat(x[j])
            .isEqualTo(Math.rint(x[j]), within(0.0))
            .isBetween(-0.0, bounded ? state[n + j] + 2.5 : Double.MAX_VALUE);
      }
      for (int i = 0; i < weights.length; i++) {
        double[] row = weights[i];
        double over = IntStream.range(0, n).mapToDouble(j -> row[j] * (x[j] - state[n + j])).sum();
        double room = relations[i].equals("==") ? 0 : state[2 * n + i];
        assertThat(
                (relations[i].equals(">=") || over <= room)
                    && (relations[i].equals("<=") || over >= -room))
            .as("row %d of %s in %s", i, Arrays.toString(x), Arrays.toString(state))
            .isTrue();
      }
    }
  }

  static Stream<Arguments> kinds() {
    Map<String, Function<Random, Rows>> kinds =
        new TreeMap<>(
            Map.of(
                "packing",
                Rows::packing,
                "network",
                Rows::network,
                "nested",
                Rows::nested,
                "transport",
                Rows::transport,
                "hubs",
                Rows::hubs));
    Map<String, Integer> counts = Map.of("packing", 16, "network", 16);
    return kinds.entrySet().stream()
        .flatMap(
            kind ->
                IntStream.range(0, counts.getOrDefault(kind.getKey(), 6))
                    .mapToObj(seed -> Arguments.of(kind.getKey(), seed, kind.getValue())));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void everyDecisionIsWholeAndFeasibleOnBothEnginesAndInOnnx(
      String kind, int seed, Function<Random, Rows> draw) throws Exception {
    Rows rows = draw.apply(new Random(new SplittableRandom(seed).nextLong()));
    boolean transport = kind.equals("transport") || kind.equals("hubs");
    PolicyModel model =
        Fixtures.model(
            Fixtures.config(
                rows.yaml(),
                seed % 2 == 0 || transport ? "policy.type=linear" : "policy.decisions.x=wish"));
    assertThat(model.feasible().groups().get(0).kind() == Group.Kind.TRANSPORT)
        .isEqualTo(transport);
    FrozenPolicy policy =
        Fixtures.reloaded(
            Freezer.freeze(model, model.unitScaling(), Trial.randomWeights(model, seed)));
    Problem problem = model.problem();
    Node state = problem.state();
    Node decision = problem.decision();
    Path file =
        Files.write(
            folder.resolve("policy.onnx"),
            OnnxFile.encode(new PolicyFile(policy, "", "{\"seed\":1}"), Place.of("p"), ""));
    for (String name : List.of("simd", "djl")) {
      RecordedPaths paths;
      try (Engine engine = Fixtures.engine(name, Precision.FLOAT32)) {
        ClosedLoop loop = new ClosedLoop(problem, Freezer.thaw(policy, problem), false);
        paths =
            new RecordedPaths(loop, Nodes.ZERO, List.of(state, decision), STATES, 1, seed, engine);
      }
      List<double[]> states = byPath(paths, state);
      List<double[]> tested = byPath(paths, decision);
      float[][] exported = Onnx.run(file, policy, states).get("x");
      int alike = 0;
      for (int i = 0; i < STATES; i++) {
        double[] acted = decide(policy, states.get(i), rows.size());
        float[] own = exported[i];
        rows.check(states.get(i), tested.get(i));
        rows.check(states.get(i), acted);
        assertThat(IntStream.range(0, own.length).mapToDouble(j -> own[j]).toArray())
            .containsExactly(acted, within(0.0));
        alike += Fixtures.relativeError(tested.get(i), acted) == 0 ? 1 : 0;
      }
      // In float32 a value can fall on the other side of a line of the grid.
      assertThat(alike).isGreaterThanOrEqualTo(STATES - 1);
    }
  }

  private static List<double[]> byPath(RecordedPaths paths, Node probe) {
    double[][] columns =
        IntStream.range(0, probe.size())
            .mapToObj(i -> paths.column(probe, i))
            .toArray(double[][]::new);
    return IntStream.range(0, STATES)
        .mapToObj(path -> Stream.of(columns).mapToDouble(column -> column[path]).toArray())
        .toList();
  }

  private static double[] decide(FrozenPolicy policy, double[] state, int size) {
    PolicyInterpreter interpreter = new PolicyInterpreter(policy);
    interpreter.read(state);
    assertThat(interpreter.decide()).isNull();
    double[] decision = new double[size];
    interpreter.write(decision);
    return decision;
  }

  private static final String TABLE =
      """
      problem:
        state: {wish: {size: [2, 3]}}
        decisions: {x: {size: [2, 3], min: 0, integer: true}}
        cost: sum(x)
        horizon: 1
      policy: {decisions: {x: wish}}
      """;

  /** In the first two, rounding each cell alone would lose a whole row. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ["sum(x, 0) == 1", "sum(x, 1) == [1, 2]"]          | .4 .35 .25 .6 .65 .75   | 1 0 0 0 1 1
          ["sum(x, 0) <= 1", "sum(x, 1) <= 1"]               | .3 .45 .25 .3 .25 .45    | 0 1 0 0 0 1
          ["sum(x, 0) <= 9", "sum(x, 1) <= 9"]               | .1 0 0 0 2.2 0          | 0 0 0 0 2 0
          ["x[0] @ [2, 3, 1] <= 6", "sum(x) <= 3"]           | .9 .8 .7 .3 .2 .1       | 1 1 1 0 0 0
          ["x[0] @ [2, 3, 1] <= 5", "sum(x) <= 3"]           | .9 .8 .7 .3 .2 .1       | 1 1 0 1 0 0
          """)
  void itRoundsToTheNearestWholePointThatKeepsTheTotals(String rows, String wish, String expected) {
    Function<String, double[]> numbers =
        text -> Stream.of(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
    PolicyModel model = Fixtures.model(Fixtures.config(TABLE, "problem.constraints=" + rows));
    assertThat(
            decide(
                Freezer.freeze(model, model.unitScaling(), new double[0]), numbers.apply(wish), 6))
        .containsExactly(numbers.apply(expected), within(0.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ["sum(x, 0) == 1", "sum(x, 1) <= 2", "x[0, 0] + x[1, 1] <= 1"]    | turn == into <=
          ["x[0, 0] - 2 * x[0, 1] <= 1", "sum(x) <= 3"]                     | weights of one size
          ["sum(wish * x) <= 1", "sum(x) <= 3"]                             | constant weights
          """)
  void otherRowsAreRefusedWithWhatToChange(String rows, String advice) {
    assertThatThrownBy(() -> Fixtures.problem(TABLE, "problem.constraints=" + rows))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("problem.constraints")
        .hasMessageContaining(advice);
  }

  /**
   * The first patient wishes mostly for a day with no slot. Cutting that leaves all of the row for
   * the last day.
   */
  @Test
  void rationingGivesBackWhatAnotherRowFrees() {
    PolicyModel model =
        Fixtures.model(
            Fixtures.config(
                TABLE,
                "problem.decisions.x.integer=false",
                "problem.constraints=['sum(x, 0) <= [1, 0, 5]', 'sum(x, 1) <= 1']"));
    Node x = model.problem().feasible().groups().get(0).project(Nodes.constant(0, 9, 1, 0.5, 0, 0));
    assertThat(x.values()).containsExactly(new double[] {0, 0, 1, 0.5, 0, 0}, within(1e-12));
  }
}
