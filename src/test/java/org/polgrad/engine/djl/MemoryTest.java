package org.polgrad.engine.djl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.djl.Device;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.DataType;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.torch.Torch;

class MemoryTest {
  private final Tensors tensors =
      new Tensors(Torch.load(1).newBaseManager(Device.cpu()), DataType.FLOAT64);

  @AfterEach
  void close() {
    tensors.close();
  }

  @Test
  void aDeviceOfUnknownSizeRefusesNothing() {
    ForkJoinPool pool = ForkJoinPool.commonPool();
    assertThat(new DjlWorkspace(tensors, List.of(), pool, 0).shareOfMemory(1e12)).isZero();
    assertThat(new DjlWorkspace(tensors, List.of(), pool, 1000).shareOfMemory(250)).isEqualTo(0.25);
  }

  @Test
  void aSpanOnAGpuHoldsAtMostAGibibyte() {
    assertThat(DjlRollout.spanRows(true, 100)).isEqualTo(1 << 20);
    assertThat(DjlRollout.spanRows(true, 1 << 16)).isEqualTo(1 << 14);
  }

  @Test
  void countsAreDrawnInChunksThatLeaveNoTensorsBehind() {
    int draws = 2 * TensorQuantiles.CHUNK + 6;
    double[] means = IntStream.range(0, draws).mapToDouble(i -> 1 + i % 97).toArray();
    double[] levels = IntStream.range(0, draws).mapToDouble(i -> (i + 0.5) / draws).toArray();
    TensorQuantiles quantiles = new TensorQuantiles(tensors);
    List<NDArray> arguments =
        List.of(tensors.of(means, draws / 2, 2), tensors.of(levels, draws / 2, 2));
    Tensors.scoped(
        false,
        () -> {
          int before = tensors.count();
          NDArray counts = quantiles.of(Op.POISSON, arguments, draws / 2, 2);
          // Three views of each argument, and the result with its view.
          assertThat(tensors.count() - before).isLessThanOrEqualTo(8);
          assertThat(tensors.read(counts))
              .isEqualTo(
                  IntStream.range(0, draws)
                      .mapToDouble(i -> Arithmetic.apply(Op.POISSON, means[i], levels[i], 0))
                      .toArray());
        });
  }

  @Test
  void runningOutOfMemorySaysWhatToLower() {
    assertThatThrownBy(() -> Tensors.scoped(() -> tensors.zeros(DataType.FLOAT64, 1L << 50)))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContainingAll("libtorch ran out of memory", "'training.batch'");
    assertThatThrownBy(
            () ->
                Tensors.scoped(
                    () -> {
                      throw new EngineException("CUDA out of memory. Tried to allocate 2.00 GiB.");
                    }))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContainingAll("the GPU ran out of memory", "'training.batch'");
  }
}
