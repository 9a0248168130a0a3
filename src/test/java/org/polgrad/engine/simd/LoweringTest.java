package org.polgrad.engine.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.dense;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.core.distribution.Normal;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.PathInterpreter;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.testing.Fixtures;

/**
 * Random graphs that are rich in what the lowering rearranges: picks and joins, rows that nothing
 * reads, layers with a sum or a relu, and layers whose items have inputs in common.
 */
@Tag("vectors")
class LoweringTest {
  private static final int PATHS = 3;
  private static final int PERIODS = 10;

  private final List<Node> values = new ArrayList<>();
  private final List<Node> parameters = new ArrayList<>();
  private final Random random = new Random();

  static IntStream seeds() {
    return IntStream.range(0, 100);
  }

  private Node any() {
    return values.get(Math.max(random.nextInt(values.size()), random.nextInt(values.size())));
  }

  private Node sized(int size) {
    Node source = any();
    int first = random.nextInt(source.size());
    boolean inOrder = random.nextBoolean();
    return pick(
        source, size, i -> inOrder ? (first + i) % source.size() : random.nextInt(source.size()));
  }

  private Node weights(int size) {
    parameters.add(param("p" + parameters.size(), size));
    return parameters.get(parameters.size() - 1);
  }

  private Node layer() {
    int items = List.of(1, 1, 2, 5, 19).get(random.nextInt(5));
    int rows = 1 + random.nextInt(6);
    int width = 1 + random.nextInt(4);
    int common = random.nextInt(width);
    Node in = pick(sized(items * width), items * width, i -> i % width < common ? i % width : i);
    Node sums = dense(weights(rows * width), rows, in, random.nextBoolean() ? weights(rows) : null);
    Node joined = random.nextBoolean() ? add(sums, sized(sums.size())) : sums;
    return random.nextBoolean() ? relu(joined) : joined;
  }

  private Node operation() {
    Node x = any();
    return switch (random.nextInt(9)) {
      case 0 -> sized(1 + random.nextInt(6));
      case 1 -> concat(sized(2), random.nextBoolean() ? zeros(2) : constant(0.5), sized(3));
      case 2 -> sumBlocks(sized(6), 1 + random.nextInt(3));
      case 3 -> map(random.nextBoolean() ? Op.TANH : Op.SOFTPLUS, x);
      case 4 -> mul(x, map(Op.SIN, sized(random.nextBoolean() ? 1 : x.size())));
      case 5 -> add(x, pick(x, x.size(), i -> x.size() - 1 - i));
      case 6 -> map(Op.SUB, x, sized(x.size()));
      default -> layer();
    };
  }

  private Scan scan() {
    Node state = input("state", 4);
    values.addAll(List.of(state, noise(new Normal(), 3, "draw")));
    values.add(add(concat(state, values.get(1)), weights(7)));
    while (values.size() < 16) {
      Node next = operation();
      values.add(next.isConstant() ? any() : next);
    }
    Node cost = sum(concat(sized(2), sized(2), sized(2), values.get(2)));
    // A stronger feedback could be chaotic, and would then magnify the rounding of float32.
    Node next = mul(map(Op.TANH, concat(sized(2), sized(2))), 0.05);
    return new Scan(
        List.of(new Carry(state, constant(0.1, 0.2, 0.3, 0.4), next)),
        cost,
        Nodes.ZERO,
        null,
        new Scan.Loss(cost, Nodes.ZERO, List.of()));
  }

  private double interpreted(Scan scan, double[] weights) {
    Map<Node, double[]> own = new HashMap<>();
    int at = 0;
    for (Node parameter : parameters) {
      own.put(parameter, Arrays.copyOfRange(weights, at, at + parameter.size()));
      at += parameter.size();
    }
    PathInterpreter interpreter = new PathInterpreter(scan, own, Precision.FLOAT64);
    Batch batch = new Batch(scan, PATHS, PERIODS, 1);
    return IntStream.range(0, PATHS).mapToDouble(path -> interpreter.run(batch, path)[0]).sum()
        / PATHS;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void valuesAndGradientsAreThoseOfTheInterpreter(int seed) {
    random.setSeed(seed);
    Scan scan = scan();
    double[] weights =
        random.doubles(parameters.stream().mapToInt(Node::size).sum(), -0.7, 0.7).toArray();
    double[] slopes = new double[weights.length];
    for (int i = 0; i < slopes.length; i++) {
      double[] moved = weights.clone();
      moved[i] += 1e-7;
      double above = interpreted(scan, moved);
      moved[i] -= 2e-7;
      slopes[i] = (above - interpreted(scan, moved)) / 2e-7;
    }
    double cost = interpreted(scan, weights);
    for (Precision precision : Precision.values()) {
      try (Engine engine = new SimdEngine(precision, 1);
          Workspace workspace = engine.open(parameters)) {
        workspace.setWeights(weights);
        Batch batch = new Batch(scan, PATHS, PERIODS, 1);
        workspace.lower(scan).run(batch);
        double tolerance = precision == Precision.FLOAT64 ? 1e-6 : 1e-4;
        assertThat(batch.meanTally(0)).isCloseTo(cost, within(tolerance * (1 + Math.abs(cost))));
        assertThat(Fixtures.relativeError(workspace.gradient(), slopes)).isLessThan(tolerance);
      }
    }
  }
}
