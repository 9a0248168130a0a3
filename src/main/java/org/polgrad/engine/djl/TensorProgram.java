package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.isShared;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.DataType;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.torch.TensorFunction;

/**
 * Computes nodes as tensors with a row for each path, or one row when all paths agree. A comparison
 * stays boolean until a number is asked of it. No operation takes a Java number: DJL would free it
 * while autograd still needs it.
 */
final class TensorProgram {
  private static final Node HALF = constant(0.5);

  private final Tensors tensors;
  private final List<Node> roots;
  private final List<Node> steps;
  private final Map<Node, NDArray> constants = new HashMap<>();
  private final Map<Node, NDArray> indices = new HashMap<>();
  private final Map<Node, NDArray> halves = new HashMap<>();
  private final Map<Node, UnaryOperator<NDArray>> picks = new HashMap<>();

  private final NDArray zero;
  private final NDArray half;
  private final NDArray zeroIndex;
  private @Nullable TensorQuantiles quantiles;
  private Temporaries temporaries = Temporaries.NONE;
  private boolean verified;

  /** Leaves out the nodes that another program has computed already. */
  TensorProgram(Tensors tensors, List<Node> roots, Predicate<Node> known) {
    this.tensors = tensors;
    this.roots = roots;
    this.zero = tensors.constant(Nodes.ZERO);
    this.half = tensors.constant(HALF);
    this.zeroIndex = tensors.indices(0);
    this.steps = Graphs.order(roots, node -> known.test(node) && !node.isConstant());
    for (Node node : steps) {
      if (node.isConstant()) {
        constants.put(node, tensors.constant(node));
      } else if (node.op() == Op.PICK) {
        picks.put(node, Picks.of(node, tensors));
      } else if (node.op() == Op.SHARE && Nodes.finite(node.arg(2)).isAll(1)) {
        halves.put(node, tensors.constant(Nodes.mul(node.arg(2), HALF)));
      } else if (node.op() == Op.GATHER) {
        indices.put(node, tensors.indices(node.arg(0).size() - 1));
      } else if (node.op() == Op.SCATTER) {
        indices.put(node, tensors.indices(IntStream.range(0, node.size()).toArray()));
      } else if (quantiles == null && (node.op() == Op.POISSON || node.op() == Op.BINOMIAL)) {
        quantiles = new TensorQuantiles(tensors);
      }
    }
    steps.removeIf(node -> node.op().isLeaf());
  }

  /** Lets later runs overwrite and free all but the roots and these. Autograd must then be off. */
  void keepOnly(Predicate<Node> kept) {
    temporaries = new Temporaries(steps, kept.or(Set.copyOf(roots)::contains));
  }

  /** Adds what it computes to the given values, and returns the roots' numbers. */
  List<NDArray> run(Map<Node, NDArray> values, int paths) {
    values.putAll(constants);
    Map<Node, NDArray> casts = new HashMap<>();
    Function<Node, NDArray> number =
        node -> {
          NDArray value = requireNonNull(values.get(node), node::toString);
          return isComparison(node)
              ? casts.computeIfAbsent(node, absent -> tensors.numbers(value))
              : value;
        };
    for (Node node : steps) {
      NDArray result = compute(node, values, number, paths);
      // Every run makes the same calls, so the first shows any mix of devices or types.
      if (!verified) {
        node.args().forEach(arg -> tensors.verify(requireNonNull(values.get(arg)), arg));
        tensors.verify(result, node);
      }
      values.put(node, result);
      for (Node spent : temporaries.endingAt(node)) {
        free(values.remove(spent), result);
        free(casts.remove(spent), result);
      }
    }
    verified = true;
    return roots.stream().map(number).toList();
  }

  private static void free(@Nullable NDArray spent, NDArray result) {
    if (spent != null && spent != result) {
      spent.close();
    }
  }

  static NDArray columns(NDArray array, int from, int count) {
    return JniUtils.slice((PtNDArray) array, 1, from, (long) from + count, 1);
  }

  /** A tensor with a row for every path. */
  static NDArray perPath(NDArray array, int paths, int size) {
    return array.getShape().get(0) == paths ? array : array.broadcast(paths, size);
  }

  /** DJL's own where refuses to broadcast; libtorch's does. */
  static NDArray choose(NDArray condition, NDArray a, NDArray b) {
    return JniUtils.where((PtNDArray) condition, (PtNDArray) a, (PtNDArray) b);
  }

  private static boolean isComparison(Node node) {
    return (node.op() == Op.LT && !isReluMask(node)) || node.op() == Op.LE || node.op() == Op.EQ;
  }

  /** Whether a relu is above zero is its sign, which is a number at once. */
  private static boolean isReluMask(Node node) {
    return node.arg(1).op() == Op.RELU && node.arg(0).isAll(0) && node.size() == node.arg(1).size();
  }

  private NDArray compute(
      Node node, Map<Node, NDArray> values, Function<Node, NDArray> number, int paths) {
    if (node.op() == Op.IF) {
      NDArray condition = requireNonNull(values.get(node.arg(0)));
      return choose(
          isComparison(node.arg(0)) ? condition : condition.neq(zero),
          number.apply(node.arg(1)),
          number.apply(node.arg(2)));
    }
    if (node.op() == Op.TENSOR) {
      List<NDArray> arguments = new ArrayList<>();
      for (Node arg : node.args()) {
        NDArray value = number.apply(arg);
        arguments.add(isShared(arg) ? value : perPath(value, paths, arg.size()));
      }

      return ((TensorFunction) node.external())
          .apply(arguments, value -> tensors.of(new double[] {value}, 1));
    }
    NDArray a = number.apply(node.arg(0));
    if (node.op() == Op.CALL) {
      return onHost(node, tensors.read(a));
    }
    if (node.args().size() == 1) {
      return unary(node, a);
    }
    NDArray b = number.apply(node.arg(1));
    return switch (node.op()) {
      case ADD ->
          isSpare(node, 0, a, b) ? a.addi(b) : isSpare(node, 1, b, a) ? b.addi(a) : a.add(b);
      case MUL ->
          isSpare(node, 0, a, b) ? a.muli(b) : isSpare(node, 1, b, a) ? b.muli(a) : a.mul(b);
      case SUB -> isSpare(node, 0, a, b) ? a.subi(b) : a.sub(b);
      case DIV -> isSpare(node, 0, a, b) ? a.divi(b) : a.div(b);
      case POW -> a.pow(b);
      case MIN -> a.minimum(b);
      case MAX -> a.maximum(b);
      case LT -> isReluMask(node) ? b.sign() : a.lt(b);
      case LE -> a.lte(b);
      case EQ -> a.eq(b);
      case SHARE -> share(node, a, b, number.apply(node.arg(2)));
      case POISSON, BINOMIAL ->
          requireNonNull(quantiles)
              .of(node.op(), node.args().stream().map(number).toList(), paths, node.size());
      case CONCAT -> join(node, number);
      case DENSE -> layer(node, a, b, node.args().size() > 2 ? number.apply(node.arg(2)) : null);
      case DENSE_BACK -> {
        int rows = node.arg(1).size() / node.items();
        NDArray matrix = a.getShape().get(0) == rows ? a : a.reshape(rows, -1);
        yield node.items() == 1
            ? Products.of(b, matrix)
            : Products.of(b.reshape(-1, rows), matrix).reshape(-1, node.size());
      }
      case GATHER -> select(node, a, b);
      case SCATTER -> scatter(node, a, b);
      default -> throw new IllegalArgumentException("the DJL engine has no " + node.op());
    };
  }

  /** Whether an argument can take the result: it has its shape, and nothing reads it later. */
  private boolean isSpare(Node node, int side, NDArray argument, NDArray other) {
    return node.arg(side).size() == node.size()
        && temporaries.endingAt(node).contains(node.arg(side))
        && argument.getShape().get(0) >= other.getShape().get(0);
  }

  /** On a CPU a choice takes several times as long as a sum, so a constant is shared by a sign. */
  private NDArray share(Node node, NDArray a, NDArray b, NDArray whole) {
    NDArray halved = halves.get(node);
    if (halved == null) {
      return choose(a.gt(b), whole, choose(a.eq(b), whole.mul(half), zero));
    }
    NDArray lead = node.arg(1).isAll(0) && node.arg(1).size() == 1 ? a : a.sub(b);
    return lead.sign().mul(halved).add(halved);
  }

  /**
   * A black-box simulator and a general polyhedron are all that make a rollout wait for the host.
   */
  private NDArray onHost(Node node, double[] arguments) {
    int width = node.arg(0).size();
    double[] results = new double[arguments.length / width * node.size()];
    IntStream.range(0, arguments.length / width)
        .parallel()
        .forEach(
            path -> {
              double[] result = new double[node.size()];
              node.external()
                  .copy()
                  .apply(Arrays.copyOfRange(arguments, path * width, (path + 1) * width), result);
              System.arraycopy(result, 0, results, path * result.length, result.length);
            });
    return tensors.of(results, arguments.length / width, node.size());
  }

  private static NDArray layer(Node node, NDArray weights, NDArray input, @Nullable NDArray bias) {
    int items = node.items();
    int rows = node.size() / items;
    // Weights that a rollout has shaped once need no view in every period.
    NDArray matrix = weights.getShape().get(0) == rows ? weights : weights.reshape(rows, -1);
    NDArray result =
        Products.layer(
            items == 1 ? input : input.reshape(-1, node.arg(1).size() / items), matrix, bias);
    return items == 1 ? result : result.reshape(-1, node.size());
  }

  private NDArray unary(Node node, NDArray a) {
    return switch (node.op()) {
      case LABEL -> a;
      case DETACH -> a.stopGradient();
      case NEG -> a.neg();
      case ABS -> a.abs();
      case SQRT -> a.sqrt();
      case EXP -> a.exp();
      case LOG -> a.log();
      case SIN -> a.sin();
      case COS -> a.cos();
      case TANH -> a.tanh();
      case SIGMOID -> JniUtils.sigmoid((PtNDArray) a);
      case SOFTPLUS -> JniUtils.softPlus((PtNDArray) a);
      case RELU -> JniUtils.relu((PtNDArray) a);
      case FLOOR -> a.stopGradient().floor();
      case ROUND -> a.stopGradient().round();
      case SUM ->
          node.size() == 1
              ? a.sum(new int[] {1}, true)
              : a.reshape(-1, node.arg(0).size() / node.size(), node.size()).sum(new int[] {1});
      case PICK -> requireNonNull(picks.get(node)).apply(a);
      default -> throw new IllegalArgumentException("the DJL engine has no " + node.op());
    };
  }

  private NDArray join(Node node, Function<Node, NDArray> number) {
    PtNDArray[] parts = new PtNDArray[node.args().size()];
    long rows = 1;
    for (int i = 0; i < parts.length; i++) {
      parts[i] = (PtNDArray) number.apply(node.arg(i));
      rows = Math.max(rows, parts[i].getShape().get(0));
    }
    for (int i = 0; i < parts.length; i++) {
      parts[i] = (PtNDArray) perPath(parts[i], (int) rows, node.arg(i).size());
    }
    return JniUtils.cat(parts, 1);
  }

  /** A sum over indicators, which unlike atomic additions comes out the same in every run. */
  private NDArray scatter(Node node, NDArray values, NDArray positions) {
    NDArray all = requireNonNull(indices.get(node));
    NDArray index =
        positions
            .round()
            .toType(DataType.INT64, false)
            .maximum(zeroIndex)
            .minimum(columns(all, node.size() - 1, 1));
    return choose(index.expandDims(2).eq(all), values.expandDims(2), zero).sum(new int[] {1});
  }

  /**
   * Gives the layers' weights their shape once, where nothing else reads them, so that no period
   * needs a view.
   */
  static void shapeMatrices(Map<Node, Integer> rows, Map<Node, NDArray> values) {
    rows.forEach(
        (weights, count) ->
            values.computeIfPresent(weights, (node, flat) -> flat.reshape(count, -1)));
  }

  /** The rows of each such parameter. */
  static Map<Node, Integer> matrices(List<Node> roots) {
    Map<Node, Integer> rows = new HashMap<>();
    Graphs.find(Op.DENSE, roots).stream()
        .filter(layer -> layer.arg(0).op() == Op.PARAM)
        .forEach(layer -> rows.put(layer.arg(0), layer.size() / layer.items()));
    Graphs.order(roots)
        .forEach(
            node ->
                node.args().stream()
                    .skip(node.op() == Op.DENSE || node.op() == Op.DENSE_BACK ? 1 : 0)
                    .forEach(rows::remove));
    return rows;
  }

  private NDArray select(Node node, NDArray table, NDArray positions) {
    NDArray whole = positions.stopGradient().round().toType(DataType.INT64, false);
    NDArray index = whole.maximum(zeroIndex).minimum(requireNonNull(indices.get(node)));

    if (isShared(node.arg(0)) || table.getShape().get(0) == 1) {
      return table.take(index);
    }
    return JniUtils.gather(
        (PtNDArray) table,
        (PtNDArray) perPath(index, (int) table.getShape().get(0), node.size()),
        1);
  }
}
