package org.polgrad.core.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.dense;
import static org.polgrad.core.graph.Nodes.detach;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.label;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.param;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.core.support.Place;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.export.OnnxFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.testing.Fixtures;

/**
 * Every operation through every place that must know it. A new one does not compile until it has a
 * sample here, and then the failures name the places that lack it.
 */
class OperationsTest {
  private static final double[] POINT = {0.3, 1.75, 0.875, 2.625};

  /** Only the fused engine's own backward pass makes these. */
  private static final Set<Op> ADJOINTS = Set.of(Op.DENSE_BACK, Op.SCATTER);

  /** A saved policy never holds these, and ONNX must refuse them. */
  private static final Set<Op> NOT_EXPORTED =
      Set.of(Op.SHARE, Op.POISSON, Op.BINOMIAL, Op.DENSE_BACK, Op.SCATTER);

  private final Node weights = param("weights", POINT.length);

  /** Leaves that a scan or a problem fills in, and users' DJL code, have tests of their own. */
  private static @Nullable Node sample(Op op, Node x) {
    Node y = pick(x, 3, 2, 0, 1);
    Node matrix = constant(1, -2, 0.5, 3, 0, 1, -1, 2);
    return switch (op) {
      case CONST, INPUT, PARAM, KNOB, NOISE, DATA, TENSOR -> null;
      case LABEL -> label(x, new Source(Place.of("test"), "x"));
      case DETACH, NEG, SQRT, EXP, LOG, SIN, COS, TANH, SIGMOID, SOFTPLUS, FLOOR, ROUND ->
          map(op, x);
      case ABS, RELU -> map(op, sub(x, y));
      case ADD, SUB, MUL, DIV, POW, MIN, MAX, LT, LE -> map(op, x, y);
      case EQ -> equal(floor(x), constant(0, 1, 5, 5));
      case IF -> where(less(x, y), square(x), y);
      case SHARE -> map(op, x, y, constant(1, 2, 3, 4));
      case POISSON -> map(op, x, constant(0.8));
      case BINOMIAL -> map(op, constant(9), mul(x, 0.25), constant(0.8));
      case PICK -> pick(x, 1, 1, 3);
      case CONCAT -> concat(y, Nodes.ONE, x);
      case SUM -> sumBlocks(x, 2);
      case DENSE -> dense(matrix, 2, x, constant(1, 2));
      case GATHER -> gather(x, floor(y));
      case DENSE_BACK -> Nodes.folded(op, 4, List.of(matrix, slice(x, 0, 2)), null);
      case SCATTER -> Nodes.folded(op, 4, List.of(detach(x), floor(y)), null);
      case CALL ->
          Solver.named(
              "projection of 2 by 2 rows, 0 equal",
              concat(slice(x, 0, 2), constant(0, 0, 9, 9, 1, 1, 1, 2, 1, 1.5)));
    };
  }

  static Stream<Op> operations() {
    return Stream.of(Op.values()).filter(op -> sample(op, input("x", POINT.length)) != null);
  }

  private double[] interpreted(Node node, double[] point) {
    return Interpreter.evaluate(node, Map.of(weights, point));
  }

  /** Unequal weights keep errors in different elements from cancelling. */
  private static Node total(Node value) {
    return sum(mul(value, range(1, value.size())));
  }

  private double[] slopes(Op op, Node loss) {
    double[] slopes = new double[POINT.length];
    for (int i = 0; i < slopes.length && op != Op.DETACH && op != Op.CALL; i++) {
      double[] up = POINT.clone();
      double[] down = POINT.clone();
      up[i] += 1e-6;
      down[i] -= 1e-6;
      slopes[i] = (interpreted(loss, up)[0] - interpreted(loss, down)[0]) / 2e-6;
    }
    return slopes;
  }

  @ParameterizedTest
  @MethodSource("operations")
  void enginesMatchTheInterpreterAndFiniteDifferences(Op op) {
    Node still = input("zero", 1);
    Node value = sample(op, add(weights, still));
    assertThat(value.op()).isEqualTo(op);
    Node plain = sample(op, weights);
    // A second term gives every operation some gradient to be wrong about.
    Node loss = add(total(value), total(add(weights, still)));
    boolean adjoint = ADJOINTS.contains(op);
    Scan scan =
        new Scan(
            List.of(new Carry(still, Nodes.ZERO, still)),
            value,
            Nodes.ZERO,
            null,
            adjoint ? null : new Scan.Loss(loss, Nodes.ZERO, List.of()));
    double[] expected = add(constant(slopes(op, total(plain))), range(1, POINT.length)).values();
    for (String name : adjoint ? List.of("simd") : List.of("simd", "djl")) {
      for (Precision precision : Precision.values()) {
        try (Engine engine = Fixtures.engine(name, precision);
            Workspace workspace = engine.open(List.of(weights))) {
          workspace.setWeights(POINT);
          Batch batch = new Batch(scan, 1, 1, 0);
          workspace.lower(scan).run(batch);
          assertThat(batch.tallies)
              .as(name)
              .containsExactly(interpreted(plain, POINT), within(1e-5));
          if (!adjoint) {
            assertThat(workspace.gradient()).as(name).containsExactly(expected, within(1e-4));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("operations")
  void forwardDerivativesMatchFiniteDifferences(Op op) {
    Node loss = total(sample(op, weights));
    if (ADJOINTS.contains(op)) {
      assertThatThrownBy(
              () ->
                  new Tangents(weights, 0, Nodes.ONE, Map.of())
                      .of(total(Nodes.folded(op, 4, List.of(weights, weights), null))))
          .hasMessageContaining("no forward derivative");
      return;
    }
    for (int i = 0; i < POINT.length; i++) {
      Node tangent = new Tangents(weights, i, Nodes.ONE, Map.of()).of(loss);
      assertThat(interpreted(tangent, POINT)[0]).isCloseTo(slopes(op, loss)[i], within(1e-6));
    }
  }

  @ParameterizedTest
  @MethodSource("operations")
  void filesAndOnnxHoldItOrRefuseIt(Op op) throws OrtException {
    Node x = input("x", POINT.length);
    FrozenPolicy policy =
        new FrozenPolicy(
            List.of(new FrozenPolicy.Input(FrozenPolicy.Role.STATE, x, true, 0)),
            List.of(
                new FrozenPolicy.Output(
                    "y", sample(op, x), true, List.of(), zeros(0), 0, List.of())),
            List.of(),
            List.of(),
            null,
            "",
            null);
    Supplier<byte[]> onnx =
        () -> OnnxFile.encode(new PolicyFile(policy, "", "{}"), Place.of("test"), "");
    if (NOT_EXPORTED.contains(op)) {
      assertThatThrownBy(onnx::get).isInstanceOf(IllegalArgumentException.class);
      return;
    }
    double[] expected = Interpreter.evaluate(sample(op, x), Map.of(x, POINT));
    // Freezing takes the labels out.
    if (op != Op.LABEL) {
      FrozenPolicy read = Fixtures.reloaded(policy);
      assertThat(
              Interpreter.evaluate(
                  read.outputs().get(0).node(), Map.of(read.inputs().get(0).node(), POINT)))
          .containsExactly(expected);
    }
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    float[][] row = {{0.3f, 1.75f, 0.875f, 2.625f}};
    try (OrtSession session = runtime.createSession(onnx.get());
        OnnxTensor tensor = OnnxTensor.createTensor(runtime, row);
        OrtSession.Result result = session.run(Map.of("x", tensor))) {
      float[] actual = ((float[][]) result.get(0).getValue())[0];
      assertThat(IntStream.range(0, actual.length).mapToDouble(i -> actual[i]).toArray())
          .containsExactly(expected, within(1e-5));
    }
  }
}
