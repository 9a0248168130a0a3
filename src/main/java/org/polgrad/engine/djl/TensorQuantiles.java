package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.range;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.DataType;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.polgrad.core.graph.CountQuantiles;

/**
 * {@link CountQuantiles} on the device, in float64: the distribution function is summed over a
 * fixed number of values around the mean.
 */
final class TensorQuantiles {
  /** Over seven standard deviations on each side, wherever the quantile is exact. */
  private static final int REACH = 80;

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

  NDArray poisson(NDArray means, NDArray levels, int paths, int size) {
    NDArray mean = column(means, paths, size);
    NDArray count =
        quantile(
            mean,
            mean,
            number(1),
            column(levels, paths, size),
            k -> k.mul(safeLog(mean)).sub(mean).sub(logFactorial(k)).exp());
    return result(mean.gte(number(0)), count, paths, size);
  }

  NDArray binomial(NDArray trials, NDArray chances, NDArray levels, int paths, int size) {
    NDArray n = column(trials, paths, size).round();
    NDArray chance = column(chances, paths, size);
    NDArray level = column(levels, paths, size);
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
    return result(
        n.minimum(p).gte(number(0)),
        TensorProgram.choose(mirrored, n.sub(count), count),
        paths,
        size);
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

  private NDArray result(NDArray valid, NDArray count, int paths, int size) {
    return TensorProgram.choose(valid, count, number(Double.NaN))
        .toType(tensors.type(), false)
        .reshape(paths, size);
  }

  private static NDArray column(NDArray array, int paths, int size) {
    return array
        .stopGradient()
        .toType(DataType.FLOAT64, false)
        .broadcast(paths, size)
        .reshape(-1, 1);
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
