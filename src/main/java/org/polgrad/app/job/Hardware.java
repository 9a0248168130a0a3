package org.polgrad.app.job;

import java.util.List;
import java.util.function.Consumer;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.torch.Torch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Engines;
import org.polgrad.engine.Precision;
import org.polgrad.engine.djl.DjlEngine;
import org.polgrad.engine.simd.SimdEngine;

/**
 * Where the user wants a run to compute, and the rule for what they left open.
 *
 * @param device auto, cpu, cuda or cuda:N
 * @param engine auto, djl or simd
 */
public record Hardware(String device, String engine, int threads) {
  /** Up to these many weights, the fused engine is the faster on a CPU. See docs/benchmarks.md. */
  private static final int FUSED_WEIGHTS = 300_000;

  private static final int FUSED_WEIGHTS_FLOAT64 = 1000;

  public Hardware {
    if (!device.matches("auto|cpu|cuda(:\\d{1,3})?")) {
      throw Place.of("--device")
          .error(Text.quote(device) + " is unknown", "Maybe use auto, cpu, cuda or cuda:N.");
    }
    List<String> engines = List.of("auto", "djl", "simd");
    if (!engines.contains(engine)) {
      throw Place.of("--engine")
          .error(Text.quote(engine) + " is unknown", Text.suggest(engine, engines));
    }
    if (threads < 1 || threads > 1024) {
      throw Place.of("--threads").error("the value is " + threads, "It must be from 1 to 1024.");
    }
    if (device.startsWith("cuda")) {
      requireGpu(device, engine);
    }
  }

  public static Hardware automatic() {
    return new Hardware("auto", "auto", Runtime.getRuntime().availableProcessors());
  }

  private static int gpuNumber(String device) {
    return device.startsWith("cuda:") ? Integer.parseInt(device.substring("cuda:".length())) : 0;
  }

  private static void requireGpu(String device, String engine) {
    if (engine.equals("simd")) {
      throw Place.of("--engine")
          .error(
              "simd runs only on the CPU, not on a CUDA GPU",
              "Maybe use --engine djl or --device cpu.");
    }
    int gpus = Torch.visibleGpus();
    if (gpuNumber(device) >= gpus) {
      throw Place.of("--device " + device)
          .error(
              gpus == 0
                  ? "no CUDA GPU was found"
                  : "there are only " + gpus + " GPU(s), counted from 0",
              "Maybe use --device cpu, or install an NVIDIA driver and the CUDA runtime, 12.8 or"
                  + " later.");
    }
  }

  /**
   * Opens the engines for a policy of so many weights, and says which it took.
   *
   * @param needsDjl whether the problem or the policy is written on DJL arrays
   */
  public Engines open(
      int weights, boolean needsDjl, Precision precision, Consumer<String> notices) {
    if (needsDjl && engine.equals("simd")) {
      throw Place.of("--engine")
          .error("simd cannot run code written on DJL arrays", "Maybe use --engine djl.");
    }
    boolean fusable = !needsDjl && (precision == Precision.FLOAT64 || SimdEngine.hasVectors());
    String flag = "start Java with --add-modules jdk.incubator.vector";
    if (engine.equals("simd") && !fusable) {
      throw Place.of("--engine").error("simd needs the Vector module", "Please " + flag + ".");
    }
    boolean small =
        weights <= (precision == Precision.FLOAT32 ? FUSED_WEIGHTS : FUSED_WEIGHTS_FLOAT64);
    if (engine.equals("simd")
        || (engine.equals("auto") && !device.startsWith("cuda") && fusable && small)) {
      boolean picked = engine.equals("auto") && weights > 0;
      String cores = threads + (threads == 1 ? " thread" : " threads");
      notices.accept(
          "Engine simd on the cpu, "
              + cores
              + (picked ? " (the faster for " + weights + " weights)" : ""));

      Engine fused = new SimdEngine(precision, threads);
      return new Engines(fused, fused);
    }
    int gpu = device.equals("cpu") || Torch.visibleGpus() == 0 ? -1 : gpuNumber(device);
    if (Torch.mayDownload()) {
      notices.accept(
          "DJL will download libtorch for CUDA, a few GB, unless it has done so before.");
    }
    Engine main = new DjlEngine(gpu, precision, threads);
    String why =
        !engine.equals("auto") || gpu >= 0 || needsDjl
            ? ""
            : small
                ? " (for the faster simd engine, " + flag + ")"
                : " (the faster for " + weights + " weights)";
    notices.accept(
        "Engine djl on the "
            + main.device()
            + (device.equals("auto") && gpu < 0 ? ", as no GPU was found" : "")
            + why);
    return new Engines(main, fusable ? new SimdEngine(precision, threads) : main);
  }
}
