package org.polgrad.engine.djl;

import ai.djl.ndarray.NDArray;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.engine.Scan;
import org.polgrad.engine.UpdateGraph;
import org.polgrad.engine.Workspace;

/** The parameters and their gradient as two tensors of one row. */
final class DjlWorkspace implements Workspace {
  final Tensors tensors;
  final int threads;
  private final ForkJoinPool pool;
  private final List<Node> parameters;
  private final int size;
  private final long memory;
  private NDArray weights;
  private NDArray gradient;

  /**
   * The latest update rule, and its measure of the present gradient if that came back with a
   * rollout's results.
   */
  private @Nullable TensorStepper stepper;

  private @Nullable Double measured;

  /** Takes the bytes of the device's memory, or 0 if they are unknown. */
  DjlWorkspace(Tensors tensors, List<Node> parameters, ForkJoinPool pool, long memory) {
    this.memory = memory;
    this.pool = pool;
    this.threads = pool.getParallelism();
    this.tensors = tensors;
    this.parameters = parameters;
    this.size = parameters.stream().mapToInt(Node::size).sum();
    // libtorch cannot wrap an empty buffer.
    this.weights = tensors.of(new double[Math.max(1, size)], 1, Math.max(1, size));
    this.gradient = weights.duplicate();
  }

  /** Runs numbered jobs on the engine's threads, each of which keeps libtorch to itself. */
  void inParallel(int jobs, IntConsumer job) {
    List<ForkJoinTask<?>> tasks =
        IntStream.range(0, jobs)
            .<ForkJoinTask<?>>mapToObj(number -> pool.submit(() -> job.accept(number)))
            .toList();
    tasks.forEach(ForkJoinTask::quietlyJoin);
    tasks.forEach(ForkJoinTask::join);
  }

  /** Nothing counts as too large for a device of unknown size. */
  double shareOfMemory(double bytes) {
    return memory == 0 ? 0 : bytes / memory;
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

  /**
   * Takes a tensor of the current scope as the gradient. Its measure joins the transfer, so that an
   * update waits only once.
   */
  void keepGradient(NDArray value, @Nullable Transfers transfers) {
    gradient = replace(gradient, value);
    measured = null;
    if (stepper != null && transfers != null) {
      transfers.fetch(stepper.measureOnDevice(), measure -> measured = measure[0]);
    }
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
    measured = null;
    Tensors.scoped(false, () -> gradient = replace(gradient, tensors.of(values, 1, size)));
  }

  @Override
  public Rollout lower(Scan scan) {
    Scan plain = scan.guarded().map(Graphs.inliningCalls());
    return AutogradRollout.isNeeded(plain)
        ? new AutogradRollout(this, plain)
        : new DjlRollout(this, plain);
  }

  @Override
  public Stepper lower(UpdateGraph rule) {
    measured = null;
    stepper = new TensorStepper(rule);
    return stepper;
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
      this.measure = new TensorProgram(tensors, List.of(rule.measure()), node -> false);
      this.update = new TensorProgram(tensors, rule.results(), node -> false);
      this.state =
          rule.state().stream()
              .map(carry -> tensors.of(carry.start().values(), 1, carry.variable().size()))
              .toArray(NDArray[]::new);
    }

    NDArray measureOnDevice() {
      return measure.run(new HashMap<>(Map.of(rule.gradient(), gradient)), 1).get(0);
    }

    @Override
    public double measure() {
      if (measured != null && stepper == this) {
        return measured;
      }
      double[] result = new double[1];
      Tensors.scoped(false, () -> result[0] = tensors.read(measureOnDevice())[0]);
      return result[0];
    }

    @Override
    public void step(Map<Node, double[]> knobs) {
      Tensors.scoped(
          false,
          () -> {
            Map<Node, NDArray> values =
                new HashMap<>(Map.of(rule.weights(), weights, rule.gradient(), gradient));
            Iterator<NDArray> sent = tensors.ofAll(List.copyOf(knobs.values())).iterator();
            knobs.keySet().forEach(knob -> values.put(knob, sent.next().reshape(1, -1)));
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
