package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.range;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.polgrad.core.graph.CountQuantiles;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;

/**
 * {@link CountQuantiles} on the device, in float64: the distribution function is summed over a
 * fixed number of values around the mean.
 */
final class TensorQuantiles {
  /** Over seven standard deviations on each side, wherever the quantile is exact. */
  private static final int REACH = 80;

  /** So many draws are made at once, with at most so many tensors of all their values alive. */
  static final int CHUNK = 1 << 14;

  private static final int WIDE_TENSORS = 20;

  private final Tensors tensors;
  private final NDArray offsets;
  private final Map<Double, NDArray> numbers = new HashMap<>();

  TensorQuantiles(Tensors tensors) {
    this.tensors = tensors;
    this.offsets = tensors.doubles(range(0, 2 * REACH).values(), 1, 2 * REACH);
    for (double value :
        new double[] {
          0,
          0.5,
          1,
          2,
          6,
          REACH,
          Math.sqrt(2),
          Double.MIN_NORMAL,
          Double.NaN,
          CountQuantiles.EXACT_VARIANCE,
          CountQuantiles.EDGE,
          1 - CountQuantiles.EDGE
        }) {
      numbers.put(value, tensors.doubles(new double[] {value}, 1, 1));
    }
  }

  /** The memory that the draws of a graph need at most, beside their results. */
  static double scratchBytes(List<Node> roots) {
    boolean draws =
        Graphs.order(roots).stream()
            .anyMatch(node -> node.op() == Op.POISSON || node.op() == Op.BINOMIAL);
    return draws ? (double) WIDE_TENSORS * CHUNK * 2 * REACH * Double.BYTES : 0;
  }

  /** Takes the arguments of a Poisson or a binomial quantile. */
  NDArray of(Op op, List<NDArray> arguments, int paths, int size) {
    List<NDArray> columns =
        arguments.stream()
            .map(each -> each.stopGradient().broadcast(paths, size).reshape(-1, 1))
            .toList();
    List<NDArray> parts = new ArrayList<>();
    for (long first = 0; first < (long) paths * size; first += CHUNK) {
      long from = first;
      Tensors.scoped(
          () -> {
            List<NDArray> own =
                columns.stream()
                    .map(
                        column ->
                            JniUtils.slice((PtNDArray) column, 0, from, from + CHUNK, 1)
                                .toType(DataType.FLOAT64, false))
                    .map(NDArray.class::cast)
                    .toList();
            NDArray counts =
                op == Op.POISSON
                    ? poisson(own.get(0), own.get(1))
                    : binomial(own.get(0), own.get(1), own.get(2));
            parts.add(counts);
            NDScope.unregister(counts);
          });
    }
    NDArray all = JniUtils.cat(parts.toArray(new PtNDArray[0]), 0).reshape(paths, size);
    parts.forEach(NDArray::close);
    return all;
  }

  private NDArray poisson(NDArray mean, NDArray level) {
    NDArray count =
        quantile(
            mean,
            mean,
            number(1),
            level,
            k -> k.mul(safeLog(mean)).sub(mean).sub(logFactorial(k)).exp());
    return result(mean.gte(number(0)), count);
  }

  private NDArray binomial(NDArray trials, NDArray chance, NDArray level) {
    NDArray n = trials.round();
    NDArray mirrored = chance.gt(number(0.5));
    NDArray p = chance.minimum(number(1).sub(chance));
    NDArray q = number(1).sub(p);
    NDArray count =
        quantile(
                n.mul(p),
                n.mul(p).mul(q),
                q.sub(p),
                TensorProgram.choose(mirrored, number(1).sub(level), level),
                k -> {
                  NDArray rest = n.sub(k).maximum(number(0));
                  return logFactorial(n)
                      .sub(logFactorial(k))
                      .sub(logFactorial(rest))
                      .add(k.mul(safeLog(p)))
                      .add(rest.mul(q.log()))
                      .exp();
                })
            .minimum(n);
    return result(n.minimum(p).gte(number(0)), TensorProgram.choose(mirrored, n.sub(count), count));
  }

  private NDArray quantile(
      NDArray mean, NDArray variance, NDArray skew, NDArray u, UnaryOperator<NDArray> mass) {
    NDArray level = u.maximum(number(CountQuantiles.EDGE)).minimum(number(1 - CountQuantiles.EDGE));
    NDArray first = mean.floor().sub(number(REACH)).maximum(number(0));
    NDArray below = mass.apply(first.add(offsets)).cumSum(1).lt(level);
    NDArray exact = first.add(below.toType(DataType.FLOAT64, false).sum(new int[] {1}, true));
    NDArray z = level.mul(number(2)).sub(number(1)).erfinv().mul(number(Math.sqrt(2)));
    NDArray expansion =
        mean.add(variance.sqrt().mul(z))
            .add(skew.mul(z.square().sub(number(1))).div(number(6)))
            .round();
    return TensorProgram.choose(
        variance.gt(number(CountQuantiles.EXACT_VARIANCE)), expansion, exact);
  }

  private NDArray result(NDArray valid, NDArray count) {
    return TensorProgram.choose(valid, count, number(Double.NaN)).toType(tensors.type(), false);
  }

  private NDArray safeLog(NDArray value) {
    return value.maximum(number(Double.MIN_NORMAL)).log();
  }

  private NDArray logFactorial(NDArray k) {
    return k.add(number(1)).gammaln();
  }

  private NDArray number(double value) {
    return requireNonNull(numbers.get(value));
  }
}
