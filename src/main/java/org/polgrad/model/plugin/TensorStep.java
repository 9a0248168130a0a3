package org.polgrad.model.plugin;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.polgrad.core.support.Place;
import org.polgrad.core.torch.TensorFunction;
import org.polgrad.spi.DifferentiableSimulator;

/** A differentiable simulator's step: the next state, then the cost or reward. */
record TensorStep(DifferentiableSimulator simulator) implements TensorFunction {
  @Override
  public String name() {
    return simulator.name();
  }

  @Override
  public NDArray apply(List<NDArray> arguments, DoubleFunction<NDArray> number) {
    Shape state = arguments.get(0).getShape();
    NDList results;
    try {
      results =
          simulator.step(
              arguments.get(0), arguments.get(1), arguments.get(2), arguments.get(3), number);
    } catch (RuntimeException error) {
      throw Plugins.failure(name(), error);
    }
    if (results.size() != 2
        || !results.get(0).getShape().equals(state)
        || results.get(1).size() != state.get(0)) {
      throw Place.of("the simulator '" + name() + "'")
          .error(
              "a step returned the shapes " + Arrays.toString(results.getShapes()),
              "It must return the next state, " + state + ", and one cost for each path.");
    }
    return results.get(0).concat(results.get(1).reshape(-1, 1), 1);
  }
}
