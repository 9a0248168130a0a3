package org.polgrad.model.plugin;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.training.ParameterStore;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.torch.TensorFunction;
import org.polgrad.core.torch.Torch;
import org.polgrad.spi.PolicyBlock;

/** A user's block as a function of its input and one vector of all its weights. */
public final class BlockFunction implements TensorFunction {
  private record Built(Block block, Map<Parameter, Shape> shapes, double[] weights) {}

  private final String name;
  private final Place place;
  private final int inputs;
  private final int outputs;
  private @Nullable Built built;

  /** Nothing is looked up or loaded until the block is needed. */
  public BlockFunction(String name, Place place, int inputs, int outputs) {
    this.name = name;
    this.place = place;
    this.inputs = inputs;
    this.outputs = outputs;
  }

  @Override
  public String name() {
    return name;
  }

  /** The weights that the block's own initialisers draw. */
  public double[] initialWeights(long key) {
    return build(key).weights();
  }

  private Built build(long key) {
    PolicyBlock source = Plugins.block(name, place);
    ai.djl.engine.Engine torch = Torch.load(Runtime.getRuntime().availableProcessors());
    // libtorch has one generator for the whole process.
    synchronized (BlockFunction.class) {
      try (NDManager manager = torch.newBaseManager(Device.cpu())) {
        torch.setRandomSeed((int) key);
        Block block = source.create(inputs, outputs);
        block.initialize(manager, DataType.FLOAT32, new Shape(1, inputs));
        Map<Parameter, Shape> shapes = new LinkedHashMap<>();
        DoubleStream.Builder weights = DoubleStream.builder();
        for (Parameter parameter : block.getParameters().values()) {
          shapes.put(parameter, parameter.getArray().getShape());
          for (float value : parameter.getArray().toFloatArray()) {
            weights.add(value);
          }
        }
        return new Built(block, shapes, weights.build().toArray());
      } catch (RuntimeException error) {
        throw Plugins.failure(name, error);
      }
    }
  }

  @Override
  public NDArray apply(List<NDArray> arguments, DoubleFunction<NDArray> number) {
    built = built == null ? build(0) : built;
    NDArray weights = arguments.get(1);
    if (weights.size() != built.weights().length) {
      throw place.error(
          Text.format(
              "the block '%s' has %s weights, and the policy has %s",
              name, built.weights().length, weights.size()),
          "Maybe its class has changed since training.");
    }
    Map<Parameter, NDArray> views = new HashMap<>();
    long at = 0;
    for (Map.Entry<Parameter, Shape> entry : built.shapes().entrySet()) {
      views.put(
          entry.getKey(),
          weights.get(":, {}:{}", at, at + entry.getValue().size()).reshape(entry.getValue()));
      at += entry.getValue().size();
    }
    ParameterStore store =
        new ParameterStore(weights.getManager(), false) {
          @Override
          public @Nullable NDArray getValue(Parameter parameter, Device device, boolean training) {
            return views.get(parameter);
          }
        };
    NDArray result;
    try {
      result = built.block().forward(store, new NDList(arguments.get(0)), false).singletonOrThrow();
    } catch (RuntimeException error) {
      throw Plugins.failure(name, error);
    }
    if (!result.getShape().equals(new Shape(arguments.get(0).getShape().get(0), outputs))) {
      throw place.error(
          "the block '" + name + "' returned the shape " + result.getShape(),
          "It must return " + outputs + " number(s) for each path.");
    }
    return result;
  }
}
