package org.polgrad.engine.djl;

import ai.djl.Device;
import ai.djl.ndarray.types.DataType;
import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Place;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.core.torch.Torch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;

/** Runs scans operation by operation on libtorch. The CPU and a GPU take the same code path. */
public final class DjlEngine implements Engine {
  private final ai.djl.engine.Engine torch;
  private final Device device;
  private final Precision precision;
  private final ForkJoinPool pool;
  private final long memory;

  /** Takes the GPU's number, or −1 for the CPU. */
  public DjlEngine(int gpu, Precision precision, int threads) {
    if (gpu >= 0) {
      Torch.preferCuda();
    }
    this.torch = Torch.load(1);
    this.memory =
        gpu < 0
            ? ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize()
            : GpuSetup.find().cards().get(gpu).memory();
    this.device = gpu < 0 ? Device.cpu() : Device.gpu(gpu);
    this.precision = precision;
    this.pool = new ForkJoinPool(threads);
    if (gpu >= 0 && !torch.hasCapability(ai.djl.engine.StandardCapabilities.CUDA)) {
      throw Place.of("--device")
          .error(
              "the libtorch that this process has loaded has no CUDA",
              "Maybe unset PYTORCH_FLAVOR, or train before anything else starts DJL.");
    }
  }

  @Override
  public String name() {
    return "djl";
  }

  @Override
  public String device() {
    return device.isGpu() ? "cuda:" + device.getDeviceId() : "cpu";
  }

  @Override
  public Precision precision() {
    return precision;
  }

  @Override
  public Workspace open(List<Node> parameters) {
    DataType type = precision == Precision.FLOAT32 ? DataType.FLOAT32 : DataType.FLOAT64;
    return new DjlWorkspace(
        new Tensors(torch.newBaseManager(device), type), parameters, pool, memory);
  }

  /** Workspaces own all tensors, and libtorch stays loaded. */
  @Override
  public void close() {
    pool.shutdown();
  }
}
