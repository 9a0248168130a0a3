package org.polgrad.engine.djl;

import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;

/** Makes and reads tensors of one type on one device. */
final class Tensors implements AutoCloseable {
  private static final int MANY_TRUTHS = 4096;

  private final NDManager manager;
  private final DataType type;
  private final Map<Node, NDArray> constants = new HashMap<>();
  private int uploads;
  private int downloads;

  Tensors(NDManager manager, DataType type) {
    this.manager = manager;
    this.type = type;
  }

  DataType type() {
    return type;
  }

  /** A tensor of the engine's type. */
  NDArray of(double[] values, long... shape) {
    if (type == DataType.FLOAT64) {
      return doubles(values, shape);
    }
    float[] narrow = new float[values.length];
    for (int i = 0; i < narrow.length; i++) {
      narrow[i] = (float) values[i];
    }
    return owned(manager.create(narrow, new Shape(shape)));
  }

  /** A constant as one row, made once for all programs. No scope may be open. */
  NDArray constant(Node node) {
    return constants.computeIfAbsent(node, absent -> of(node.values(), 1, node.size()));
  }

  /** Several flat tensors, in one transfer. */
  List<NDArray> ofAll(List<double[]> arrays) {
    int[] ends = arrays.stream().mapToInt(array -> array.length).toArray();
    Arrays.parallelPrefix(ends, Math::addExact);
    if (ends.length == 0) {
      return List.of();
    }
    double[] all = new double[ends[ends.length - 1]];
    IntStream.range(0, ends.length)
        .forEach(
            i ->
                System.arraycopy(
                    arrays.get(i), 0, all, ends[i] - arrays.get(i).length, arrays.get(i).length));
    PtNDArray joined = (PtNDArray) of(all, all.length);
    return IntStream.range(0, ends.length)
        .<NDArray>mapToObj(
            i -> JniUtils.slice(joined, 0, ends[i] - arrays.get(i).length, ends[i], 1))
        .toList();
  }

  NDArray zeros(DataType kind, long... shape) {
    return manager.zeros(new Shape(shape), kind);
  }

  /** A whole number, made on the device. */
  NDArray filled(int value) {
    return manager.full(new Shape(1), (float) value, type);
  }

  /** Ones and zeros. A CPU makes many of them four times as fast by way of bytes. */
  NDArray numbers(NDArray truths) {
    boolean direct = onGpu() || truths.size() < MANY_TRUTHS;
    return (direct ? truths : truths.toType(DataType.UINT8, false)).toType(type, false);
  }

  boolean onGpu() {
    return manager.getDevice().isGpu();
  }

  /** The transfers so far: to the device, and from it. */
  List<Integer> transfers() {
    return List.of(uploads, downloads);
  }

  NDArray doubles(double[] values, long... shape) {
    return owned(manager.create(values, new Shape(shape)));
  }

  NDArray indices(int... values) {
    return owned(
        manager.create(
            Arrays.stream(values).asLongStream().toArray(), new Shape(1, values.length)));
  }

  /** A created array borrows a Java buffer that may be collected before the backward pass. */
  private NDArray owned(NDArray borrowed) {
    uploads++;
    try (borrowed) {
      return borrowed.duplicate();
    }
  }

  /** Copies a tensor to the host. */
  double[] read(NDArray array) {
    downloads++;
    // Reading from a GPU leaves a manager behind, which only its parent's closing frees.
    try (NDScope scope = new NDScope();
        NDManager brief = manager.newSubManager()) {
      scope.suppressNotUsedWarning();
      NDArray copy = array.stopGradient().toType(DataType.FLOAT64, false).duplicate();
      copy.attach(brief);
      return copy.toDoubleArray();
    }
  }

  /** Asserts that a tensor is on the device and, if it holds reals, of the type. */
  void verify(NDArray array, Node node) {
    if (!array.getDevice().equals(manager.getDevice())
        || (array.getDataType().isFloating() && array.getDataType() != type)) {
      throw new IllegalStateException(
          Text.format(
              "%s is %s on %s, not %s on %s",
              node, array.getDataType(), array.getDevice(), type, manager.getDevice()));
    }
  }

  /** Lets a tensor outlive the scope that made it. Its owner must close it. */
  static NDArray keep(NDArray array) {
    NDArray copy = array.duplicate();
    NDScope.unregister(copy);
    return copy;
  }

  /** Runs work with autograd on or off, and frees every tensor that it made and did not keep. */
  static void scoped(boolean gradients, Runnable work) {
    boolean before = JniUtils.isGradMode();
    JniUtils.setGradMode(gradients);
    try {
      scoped(work);
    } finally {
      JniUtils.setGradMode(before);
    }
  }

  /** The same with autograd as it is. */
  static void scoped(Runnable work) {
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      work.run();
    } catch (EngineException error) {
      throw explained(error);
    }
  }

  private static RuntimeException explained(EngineException error) {
    String text = String.valueOf(error.getMessage());
    String lower =
        " Maybe lower 'training.batch' or 'training.window', or for a test 'evaluation.paths'";
    if ((text.contains("CUDA") && text.contains("out of memory"))
        || text.contains("_ALLOC_FAILED")) {
      return new RunFailedException(
          "the GPU ran out of memory." + lower + "; or use --device cpu.", error);
    }
    return text.contains("DefaultCPUAllocator")
        ? new RunFailedException("libtorch ran out of memory." + lower + ".", error)
        : error;
  }

  /** The number of tensors that are alive. */
  int count() {
    return manager.getManagedArrays().size();
  }

  @Override
  public void close() {
    manager.close();
  }
}
