package org.polgrad.engine.djl;

import ai.djl.ndarray.NDArray;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.engine.Scan;
import org.polgrad.engine.UpdateGraph;
import org.polgrad.engine.Workspace;

/** The parameters and their gradient as two tensors of one row. */
final class DjlWorkspace implements Workspace {
  final Tensors tensors;
  private final List<Node> parameters;
  private final int size;
  private NDArray weights;
  private NDArray gradient;

  DjlWorkspace(Tensors tensors, List<Node> parameters) {
    this.tensors = tensors;
    this.parameters = parameters;
    this.size = parameters.stream().mapToInt(Node::size).sum();
    // libtorch cannot wrap an empty buffer.
    this.weights = tensors.of(new double[Math.max(1, size)], 1, Math.max(1, size));
    this.gradient = weights.duplicate();
  }

  NDArray weightTensor() {
    return weights;
  }

  /** Each parameter's part of a tensor that is laid out like the weights. */
  Map<Node, NDArray> split(NDArray all) {
    Map<Node, NDArray> parts = new HashMap<>();
    int at = 0;
    for (Node parameter : parameters) {
      parts.put(parameter, TensorProgram.columns(all, at, parameter.size()));
      at += parameter.size();
    }
    return parts;
  }

  /** Takes a tensor of the current scope as the gradient. */
  void keepGradient(NDArray value) {
    gradient = replace(gradient, value);
  }

  private static NDArray replace(NDArray old, NDArray value) {
    NDArray kept = Tensors.keep(value);
    old.close();
    return kept;
  }

  @Override
  public double[] weights() {
    return Arrays.copyOf(tensors.read(weights), size);
  }

  @Override
  public void setWeights(double[] values) {
    if (size > 0) {
      Tensors.scoped(false, () -> weights = replace(weights, tensors.of(values, 1, size)));
    }
  }

  @Override
  public double[] gradient() {
    return Arrays.copyOf(tensors.read(gradient), size);
  }

  @Override
  public void setGradient(double[] values) {
    Tensors.scoped(false, () -> keepGradient(tensors.of(values, 1, size)));
  }

  @Override
  public Rollout lower(Scan scan) {
    return new DjlRollout(this, scan.guarded().map(Graphs.inliningCalls()));
  }

  @Override
  public Stepper lower(UpdateGraph rule) {
    return new TensorStepper(rule);
  }

  @Override
  public void close() {
    tensors.close();
  }

  private final class TensorStepper implements Stepper {
    private final UpdateGraph rule;
    private final TensorProgram measure;
    private final TensorProgram update;
    private final NDArray[] state;

    TensorStepper(UpdateGraph rule) {
      this.rule = rule;
      this.measure = new TensorProgram(tensors, List.of(rule.measure()), Set.of());
      this.update = new TensorProgram(tensors, rule.results(), Set.of());
      this.state =
          rule.state().stream()
              .map(carry -> tensors.of(carry.start().values(), 1, carry.variable().size()))
              .toArray(NDArray[]::new);
    }

    @Override
    public double measure() {
      double[] result = new double[1];
      Tensors.scoped(
          false,
          () ->
              result[0] =
                  tensors
                      .read(
                          measure.run(new HashMap<>(Map.of(rule.gradient(), gradient)), 1).get(0))[
                      0]);
      return result[0];
    }

    @Override
    public void step(Map<Node, double[]> knobs) {
      Tensors.scoped(
          false,
          () -> {
            Map<Node, NDArray> values =
                new HashMap<>(Map.of(rule.weights(), weights, rule.gradient(), gradient));
            knobs.forEach((knob, value) -> values.put(knob, tensors.of(value, 1, value.length)));
            for (int i = 0; i < state.length; i++) {
              values.put(rule.state().get(i).variable(), state[i]);
            }
            List<NDArray> results = update.run(values, 1).stream().map(Tensors::keep).toList();
            weights.close();
            weights = results.get(0);
            for (int i = 0; i < state.length; i++) {
              state[i].close();
              state[i] = results.get(i + 1);
            }
          });
    }

    @Override
    public double[] state() {
      return Arrays.stream(state).map(tensors::read).flatMapToDouble(Arrays::stream).toArray();
    }

    @Override
    public void setState(double[] values) {
      int at = 0;
      for (int i = 0; i < state.length; i++) {
        int length = rule.state().get(i).variable().size();
        state[i].close();
        state[i] = tensors.of(Arrays.copyOfRange(values, at, at + length), 1, length);
        at += length;
      }
    }
  }
}
