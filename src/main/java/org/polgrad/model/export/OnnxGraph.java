package org.polgrad.model.export;

import static java.util.Objects.requireNonNull;

import ai.onnx.proto.OnnxMl;
import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Iteration;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.Text;

/**
 * Translates nodes to ONNX operators. Every value is float64 of shape [batch, size], or [1, size]
 * for a constant. Some functions are spelled out because ONNX Runtime has them only in float32.
 */
final class OnnxGraph {
  private static final OnnxMl.TensorProto.DataType BOOL = OnnxMl.TensorProto.DataType.BOOL;
  private static final OnnxMl.TensorProto.DataType FLOAT = OnnxMl.TensorProto.DataType.FLOAT;
  private static final OnnxMl.TensorProto.DataType DOUBLE = OnnxMl.TensorProto.DataType.DOUBLE;
  private static final OnnxMl.TensorProto.DataType INT64 = OnnxMl.TensorProto.DataType.INT64;

  private final OnnxMl.GraphProto.Builder graph = OnnxMl.GraphProto.newBuilder().setName("policy");
  private final Map<Node, String> names = new HashMap<>();

  /** Where operators go: the graph, or the body of a loop in it. */
  private OnnxMl.GraphProto.Builder current = graph;

  /** They join the graph last, since the first of its inputs tells the size of the batch. */
  private final List<OnnxMl.ValueInfoProto.Builder> optionalInputs = new ArrayList<>();

  private int count;
  private @Nullable String batchShape;

  void input(String name, Node node, String description) {
    graph.addInput(signature(name, node.size()).setDocString(description));
    names.put(node, cast(name, DOUBLE));
  }

  /** An input of ONNX's optional type. One row of it serves the whole batch. */
  void optionalInput(String name, Node node, double usual) {
    OnnxMl.ValueInfoProto.Builder info = signature(name, 1);
    OnnxMl.TypeProto.Builder tensor = info.getType().toBuilder();
    tensor.getTensorTypeBuilder().getShapeBuilder().getDimBuilder(0).setDimParam(name + "_rows");
    info.clearType().getTypeBuilder().getOptionalTypeBuilder().setElemType(tensor);
    optionalInputs.add(info.setDocString("left out, it is " + Text.number(usual)));
    OnnxMl.GraphProto given = branch(() -> cast(apply("OptionalGetElement", name), DOUBLE));
    OnnxMl.GraphProto absent = branch(() -> apply("Identity", number(usual)));
    String value = apply("If", apply("OptionalHasElement", name));
    addGraph("then_branch", given);
    addGraph("else_branch", absent);
    names.put(node, apply("Expand", value, batchShape()));
  }

  private OnnxMl.GraphProto branch(Supplier<String> result) {
    OnnxMl.GraphProto.Builder branch = OnnxMl.GraphProto.newBuilder().setName(fresh("branch"));
    current = branch;
    branch.addOutput(typed(result.get(), DOUBLE, false));
    current = graph;
    return branch.build();
  }

  /** Gives a subgraph to the operator that was added last. */
  private void addGraph(String attribute, OnnxMl.GraphProto subgraph) {
    last()
        .addAttributeBuilder()
        .setName(attribute)
        .setType(OnnxMl.AttributeProto.AttributeType.GRAPH)
        .setG(subgraph);
  }

  void output(String name, Node node) {
    define(node);
    cast(perRow(node), FLOAT);
    last().setOutput(0, name);
    graph.addOutput(signature(name, node.size()));
  }

  private void define(Node node) {
    for (Node step :
        Graphs.order(List.of(node), each -> each.isConstant() || names.containsKey(each))) {
      if (!names.containsKey(step)) {
        String name = translate(step);
        names.put(step, name);
      }
    }
  }

  OnnxMl.GraphProto build() {
    optionalInputs.forEach(graph::addInput);
    return graph.build();
  }

  private static OnnxMl.ValueInfoProto.Builder signature(String name, int size) {
    OnnxMl.ValueInfoProto.Builder info = OnnxMl.ValueInfoProto.newBuilder().setName(name);
    OnnxMl.TensorShapeProto.Builder shape =
        info.getTypeBuilder()
            .getTensorTypeBuilder()
            .setElemType(FLOAT.getNumber())
            .getShapeBuilder();
    shape.addDimBuilder().setDimParam("batch");
    shape.addDimBuilder().setDimValue(size);
    return info;
  }

  private String translate(Node node) {
    return switch (node.op()) {
      case PICK -> {
        long[] indices = Arrays.stream(node.indices()).asLongStream().toArray();
        yield with("axis", 1, apply("Gather", name(node.arg(0)), integers(indices)));
      }
      case CONCAT -> {
        String[] parts = node.args().stream().map(this::perRow).toArray(String[]::new);
        yield with("axis", 1, apply("Concat", parts));
      }
      case SUM -> {
        String blocks =
            reshape(name(node.arg(0)), 0, node.arg(0).size() / node.size(), node.size());
        yield with("keepdims", 0, apply("ReduceSum", blocks, integers(1)));
      }
      case DENSE -> dense(node);
      case CALL -> loop(requireNonNull(node.external().asIteration(node.arg(0))), node.size());
      case GATHER -> select(node.arg(0), node.arg(1));
      default -> elementwise(node.op(), node.args().stream().map(this::name).toList());
    };
  }

  private String elementwise(Op op, List<String> args) {
    String a = args.get(0);
    return switch (op) {
      case LABEL, DETACH -> a;
      case NEG, ABS, SQRT, EXP, LOG, SIN, TANH, ROUND, ADD, SUB, MUL, DIV, POW, MIN, MAX ->
          apply(op.name().charAt(0) + Text.word(op).substring(1), args.toArray(String[]::new));
      case COS -> apply("Sin", apply("Add", a, number(Math.PI / 2)));
      case RELU -> apply("Max", a, number(0));
      case SIGMOID -> apply("Div", number(1), onePlusExpOfMinus(a));
      case SOFTPLUS ->
          apply(
              "Add", apply("Max", a, number(0)), apply("Log", onePlusExpOfMinus(apply("Abs", a))));
      case FLOOR -> {
        String nearest = apply("Round", a);
        yield apply("Sub", nearest, cast(apply("Less", a, nearest), DOUBLE));
      }
      case LT -> cast(apply("Less", a, args.get(1)), DOUBLE);
      case LE -> cast(apply("LessOrEqual", a, args.get(1)), DOUBLE);
      case EQ -> cast(apply("Equal", a, args.get(1)), DOUBLE);
      case IF -> apply("Where", apply("Equal", a, number(0)), args.get(2), args.get(1));
      default -> throw new IllegalArgumentException("a policy has no " + op);
    };
  }

  /**
   * It goes on while any row of the batch changes. What the state does not move is worked out once,
   * before.
   */
  private String loop(Iteration iteration, int size) {
    Set<Node> moving = Graphs.downstream(List.of(iteration.next()), iteration.state()::equals);
    define(iteration.first());
    Graphs.order(List.of(iteration.next())).stream()
        .filter(each -> !moving.contains(each))
        .forEach(this::define);
    String first = perRow(iteration.first());
    String always =
        apply(
            "Less",
            tensor(DOUBLE, new long[1]),
            tensor(DOUBLE, new long[] {Double.doubleToLongBits(1)}));
    batchShape();

    OnnxMl.GraphProto.Builder body = OnnxMl.GraphProto.newBuilder().setName(fresh("body"));
    String state = fresh("state");
    body.addInput(typed(fresh("trip"), INT64, true))
        .addInput(typed(fresh("changed"), BOOL, true))
        .addInput(typed(state, DOUBLE, false));
    current = body;
    names.put(iteration.state(), state);
    define(iteration.next());
    String next = name(iteration.next());
    String moved = cast(apply("Less", number(0), apply("Abs", apply("Sub", next, state))), DOUBLE);
    String changed = cast(with("keepdims", 0, apply("ReduceSum", moved)), BOOL);
    body.addOutput(typed(changed, BOOL, true)).addOutput(typed(next, DOUBLE, false));
    current = graph;

    String last = apply("Loop", "", always, first);
    addGraph("body", body.build());
    return with("axis", 1, apply("Gather", last, integers(LongStream.range(0, size).toArray())));
  }

  private static OnnxMl.ValueInfoProto.Builder typed(
      String name, OnnxMl.TensorProto.DataType type, boolean scalar) {
    OnnxMl.ValueInfoProto.Builder info = OnnxMl.ValueInfoProto.newBuilder().setName(name);
    OnnxMl.TypeProto.Tensor.Builder tensor =
        info.getTypeBuilder().getTensorTypeBuilder().setElemType(type.getNumber());
    if (scalar) {
      tensor.getShapeBuilder();
    }
    return info;
  }

  private String onePlusExpOfMinus(String x) {
    return apply("Add", number(1), apply("Exp", apply("Neg", x)));
  }

  private String dense(Node node) {
    int items = node.items();
    int columns = node.arg(1).size() / items;
    List<String> args =
        new ArrayList<>(
            List.of(
                items == 1 ? name(node.arg(1)) : reshape(name(node.arg(1)), -1, columns),
                reals(node.arg(0).values(), node.size() / items, columns)));
    if (node.args().size() > 2) {
      args.add(name(node.arg(2)));
    }
    String product = with("transB", 1, apply("Gemm", args.toArray(String[]::new)));
    return items == 1 ? product : reshape(product, -1, node.size());
  }

  private String select(Node table, Node positions) {
    String raised = apply("Max", apply("Round", perRow(positions)), number(0));
    String index = cast(apply("Min", raised, number(table.size() - 1)), INT64);

    return table.isConstant()
        ? apply("Gather", reals(table.values(), table.size()), index)
        : with("axis", 1, apply("GatherElements", name(table), index));
  }

  /** A value with a row for each of the batch. With no input there is one row. */
  private String perRow(Node node) {
    return !node.isConstant() || graph.getInputCount() == 0
        ? name(node)
        : apply("Expand", name(node), batchShape());
  }

  private String batchShape() {
    if (batchShape == null) {
      String rows =
          graph.getInputCount() == 0
              ? integers(1)
              : with("end", 1, apply("Shape", graph.getInput(0).getName()));
      batchShape = with("axis", 0, apply("Concat", rows, integers(1)));
    }
    return batchShape;
  }

  private String name(Node node) {
    return names.computeIfAbsent(node, constant -> reals(constant.values(), 1, constant.size()));
  }

  private String reshape(String value, long... shape) {
    return apply("Reshape", value, integers(shape));
  }

  private String cast(String value, OnnxMl.TensorProto.DataType type) {
    return with("to", type.getNumber(), apply("Cast", value));
  }

  private String apply(String operator, String... args) {
    String name = fresh(operator);
    current
        .addNodeBuilder()
        .setName(name)
        .setOpType(operator)
        .addAllInput(List.of(args))
        .addOutput(name);
    return name;
  }

  /** Gives an attribute to the operator that was added last, whose result it passes on. */
  private String with(String attribute, long value, String result) {
    last()
        .addAttributeBuilder()
        .setName(attribute)
        .setType(OnnxMl.AttributeProto.AttributeType.INT)
        .setI(value);
    return result;
  }

  private OnnxMl.NodeProto.Builder last() {
    return current.getNodeBuilder(current.getNodeCount() - 1);
  }

  private String number(double value) {
    return reals(new double[] {value}, 1, 1);
  }

  private String reals(double[] values, long... shape) {
    return tensor(
        DOUBLE, Arrays.stream(values).mapToLong(Double::doubleToLongBits).toArray(), shape);
  }

  private String integers(long... values) {
    return tensor(INT64, values, values.length);
  }

  private String tensor(OnnxMl.TensorProto.DataType type, long[] bits, long... shape) {
    ByteBuffer bytes = ByteBuffer.allocate(8 * bits.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asLongBuffer().put(bits);
    String name = fresh("constant");
    graph
        .addInitializerBuilder()
        .setName(name)
        .setDataType(type.getNumber())
        .addAllDims(Arrays.stream(shape).boxed().toList())
        .setRawData(ByteString.copyFrom(bytes));
    return name;
  }

  /** No name in a config has a slash. */
  private String fresh(String kind) {
    return kind + "/" + count++;
  }
}
