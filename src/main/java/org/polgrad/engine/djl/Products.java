package org.polgrad.engine.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import org.jspecify.annotations.Nullable;

/**
 * Matrix products. On a CPU libtorch takes up to seven times as long for a result with few columns
 * as for its transpose, so that is computed instead.
 */
final class Products {
  private static final int FEW_COLUMNS = 16;

  /** In a smaller product the three transposes cost more than they save. */
  private static final int LEAST_WORK = 1 << 16;

  private Products() {}

  static NDArray of(NDArray left, NDArray right) {
    return isNarrow(left, right.getShape().get(1))
        ? right.transpose().matMul(left.transpose()).transpose()
        : left.matMul(right);
  }

  /** The input times the transpose of the weights, plus any bias. */
  static NDArray layer(NDArray input, NDArray weights, @Nullable NDArray bias) {
    if (!isNarrow(input, weights.getShape().get(0))) {
      return JniUtils.linear((PtNDArray) input, (PtNDArray) weights, (PtNDArray) bias);
    }
    NDArray product = weights.matMul(input.transpose()).transpose();
    return bias == null ? product : product.add(bias);
  }

  private static boolean isNarrow(NDArray left, long columns) {
    return columns > 1
        && columns < Math.min(FEW_COLUMNS, left.getShape().get(0))
        && left.size() * columns >= LEAST_WORK
        && !left.getDevice().isGpu();
  }
}
