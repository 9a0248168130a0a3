package org.polgrad.engine.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.Collections;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;

/** Takes fixed columns of a tensor. A gather reads an index for each entry, so it comes last. */
final class Picks {
  /** Shorter runs are gathered faster than they are copied. */
  private static final int LEAST_RUN = 16;

  private Picks() {}

  static UnaryOperator<NDArray> of(Node pick, Tensors tensors) {
    int[] indices = pick.indices();
    int size = pick.size();
    int width = pick.arg(0).size();
    int copies = size / width;
    if (pick.isSlice()) {
      return source -> TensorProgram.columns(source, indices[0], size);
    }
    if (width == 1) {
      return source -> source.broadcast(rows(source), size);
    }
    if (size % width == 0 && width >= LEAST_RUN && follows(indices, i -> i % width)) {
      return source ->
          JniUtils.cat(
              Collections.nCopies(copies, (PtNDArray) source).toArray(new PtNDArray[0]), 1);
    }
    if (size % width == 0 && copies >= LEAST_RUN && follows(indices, i -> i / copies)) {
      return source ->
          source.expandDims(2).broadcast(rows(source), width, copies).reshape(-1, size);
    }
    NDArray index = tensors.indices(indices);
    return source ->
        JniUtils.gather((PtNDArray) source, (PtNDArray) index.broadcast(rows(source), size), 1);
  }

  /** Whether the result shares the memory of its source. */
  static boolean isView(Node pick) {
    return pick.isSlice() || pick.arg(0).size() == 1;
  }

  private static boolean follows(int[] indices, IntUnaryOperator pattern) {
    return IntStream.range(0, indices.length).allMatch(i -> indices[i] == pattern.applyAsInt(i));
  }

  private static long rows(NDArray array) {
    return array.getShape().get(0);
  }
}
