package org.polgrad.model.constraint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.graph.Nodes.sum;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.support.Place;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.testing.Fixtures;

class ProjectionTest {
  static IntStream seeds() {
    return IntStream.range(0, 150);
  }

  /** Builds the group with each of its numbers passed through a function. */
  private static Group group(
      Polytope set, UnaryOperator<Node> coefficients, UnaryOperator<Node> others) {
    List<Row> rows =
        IntStream.range(0, set.matrix().length)
            .mapToObj(
                row ->
                    new Row(
                        IntStream.range(0, set.point().length).toArray(),
                        coefficients.apply(constant(set.matrix()[row])),
                        others.apply(constant(set.limits()[row])),
                        row < set.equalities(),
                        new Source(Place.of("test"), "row")))
            .toList();
    Function<double[], List<Node>> bounds =
        all ->
            Arrays.stream(all)
                .mapToObj(
                    bound ->
                        Double.isFinite(bound) ? others.apply(constant(bound)) : constant(bound))
                .toList();
    return Group.of(rows, bounds.apply(set.low()), bounds.apply(set.high())).get(0);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void matchesAnIndependentSolverAndIsIdempotent(int seed) {
    for (boolean awkward : new boolean[] {false, true}) {
      Polytope set = Polytope.random(seed, awkward);
      Node point = input("point", set.point().length);
      Group group = group(set, node -> node, node -> node);
      double[] expected = set.nearest();
      for (Node projection :
          List.of(
              group.project(point),
              group.projectSmoothly(point),
              Graphs.inliningCalls().apply(group.project(point)))) {
        double[] projected = Interpreter.evaluate(projection, Map.of(point, set.point()));
        assertThat(projected).containsExactly(expected, within(1e-6));
        assertThat(Interpreter.evaluate(projection, Map.of(point, projected)))
            .containsExactly(projected, within(1e-8));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aHugePointStillLandsInTheSet(int seed) {
    Polytope set = Polytope.random(seed, false);
    Node point = input("point", set.point().length);
    double[] projected =
        Interpreter.evaluate(
            group(set, node -> node, node -> node).project(point),
            Map.of(point, mul(constant(set.point()), 1e13).values()));
    assertThat(set.violation(projected))
        .isLessThan(1e-9 * (1 + Arrays.stream(projected).map(Math::abs).sum()));
  }

  /** Every number of the set and the point moves with one parameter, in a random direction. */
  @ParameterizedTest
  @MethodSource("seeds")
  void gradientsMatchFiniteDifferencesOnBothEngines(int seed) {
    Polytope set = Polytope.random(seed, false);
    Random random = new Random(seed);
    Node shift = param("shift", 1);
    Function<Node, Node> noise =
        like -> constant(DoubleStream.generate(random::nextGaussian).limit(like.size()).toArray());
    UnaryOperator<Node> moving = node -> add(node, mul(shift, noise.apply(node)));
    Node projected =
        group(set, seed % 3 == 0 ? moving : node -> node, moving)
            .projectSmoothly(moving.apply(constant(set.point())));
    Node loss = sum(mul(projected, noise.apply(projected)));
    DoubleUnaryOperator value =
        at -> Interpreter.evaluate(loss, Map.of(shift, new double[] {at}))[0];
    double expected = (value.applyAsDouble(1e-7) - value.applyAsDouble(-1e-7)) / 2e-7;
    Scan scan =
        new Scan(List.of(), loss, Nodes.ZERO, null, new Scan.Loss(loss, Nodes.ZERO, List.of()));
    for (String name : List.of("simd", "djl")) {
      try (Engine engine = Fixtures.engine(name, Precision.FLOAT64);
          Workspace workspace = engine.open(List.of(shift))) {
        Batch batch = new Batch(scan, 2, 1, 0);
        workspace.lower(scan).run(batch);
        assertThat(batch.meanTally(0)).isCloseTo(value.applyAsDouble(0), within(1e-9));
        assertThat(workspace.gradient()[0])
            .as(name)
            .isCloseTo(expected, within(1e-5 * (1 + Math.abs(expected))));
      }
    }
  }
}
