package org.polgrad.core.torch;

import ai.djl.ndarray.NDArray;
import java.util.List;
import java.util.function.DoubleFunction;
import org.polgrad.core.graph.External;

/** A user's function on DJL arrays, which only the DJL engine can run. */
public interface TensorFunction extends External {
  /** Each argument has a row for every path, apart from a parameter, which has one row. */
  NDArray apply(List<NDArray> arguments, DoubleFunction<NDArray> number);
}
