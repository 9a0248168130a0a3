package org.polgrad.app.job;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.core.torch.Torch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Engines;
import org.polgrad.engine.Precision;
import org.polgrad.engine.djl.DjlEngine;
import org.polgrad.engine.simd.Processor;
import org.polgrad.engine.simd.SimdEngine;
import org.polgrad.engine.simd.WarmUp;

/**
 * Where the user wants a run to compute, and the rule for what they left open.
 *
 * @param device auto, cpu, cuda or cuda:N
 * @param engine auto, djl or simd
 */
public record Hardware(String device, String engine, int threads) {
  /**
   * The work of a period is its weights times its paths. A GPU's launches in a period are taken to
   * last as long as one core needs for this much.
   */
  private static final double GPU_WORK = 2e6;

  /**
   * Where libtorch caught up on two cores: with vectors at so many weights, and with plain loops at
   * so much work.
   */
  private static final int TENSOR_WEIGHTS = 1_200_000;

  private static final double TENSOR_WORK_IN_LOOPS = 2.5e6;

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
    if (device.startsWith("cuda") && engine.equals("simd")) {
      throw Place.of("--engine")
          .error(
              "simd runs only on the CPU, not on a CUDA GPU",
              "Maybe use --engine djl or --device cpu.");
    }
    if (device.startsWith("cuda")) {
      GpuSetup.Obstacle obstacle = GpuSetup.find().obstacle(gpuNumber(device)).orElse(null);
      if (obstacle != null) {
        throw Place.of("--device " + device).error(obstacle.cause(), obstacle.fix());
      }
      // A user's DJL block loads libtorch before any engine is opened.
      Torch.preferCuda();
    }
  }

  public static Hardware automatic() {
    return new Hardware("auto", "auto", Runtime.getRuntime().availableProcessors());
  }

  private static int gpuNumber(String device) {
    return device.startsWith("cuda:") ? Integer.parseInt(device.substring("cuda:".length())) : 0;
  }

  /**
   * The choice that a stored run made, wherever the user has left it open and this machine allows
   * it.
   */
  public Hardware keeping(String storedEngine, String storedDevice) {
    boolean fits =
        engine.equals("auto")
            ? !(storedEngine.equals("simd") && device.startsWith("cuda"))
            : engine.equals(storedEngine);
    if (!fits || !Set.of("djl", "simd").contains(storedEngine)) {
      return this;
    }
    boolean there =
        storedDevice.equals("cpu")
            || (storedDevice.matches("cuda:\\d{1,3}")
                && GpuSetup.find().obstacle(gpuNumber(storedDevice)).isEmpty());
    return new Hardware(
        device.equals("auto") && there ? storedDevice : device, storedEngine, threads);
  }

  /**
   * The hardware of each of a sweep's tasks that run at once: one for each core, or for each card.
   * All are of one kind, since the default batch depends on it.
   */
  public List<Hardware> sideBySide() {
    return devicesSideBySide(GpuSetup::find).stream()
        .map(each -> new Hardware(each, engine, 1))
        .toList();
  }

  List<String> devicesSideBySide(Supplier<GpuSetup> machine) {
    if (device.startsWith("cuda:")) {
      return List.of(device);
    }
    boolean cards = device.equals("cuda") || (device.equals("auto") && engine.equals("djl"));
    List<Integer> gpus = cards ? machine.get().usable() : List.of();
    return gpus.isEmpty()
        ? Collections.nCopies(threads, "cpu")
        : gpus.stream().map(gpu -> "cuda:" + gpu).toList();
  }

  /** Starts to prepare the fused engine, for a process that will soon need it. */
  public static void warmUp() {
    WarmUp.start();
  }

  /** An engine, the GPU's number or −1, and a remark for the user. */
  record Choice(String engine, int gpu, String remark) {}

  /** Asks for the machine's GPUs only if one could be of use. */
  Choice choose(
      int weights, int paths, boolean needsDjl, boolean vectors, Supplier<GpuSetup> machine) {
    if (needsDjl && engine.equals("simd")) {
      throw Place.of("--engine")
          .error("simd cannot run code written on DJL arrays", "Maybe use --engine djl.");
    }
    double work = (double) weights * paths;
    String remark = "";
    if (device.startsWith("cuda")
        || (device.equals("auto")
            && !engine.equals("simd")
            && (work >= GPU_WORK * threads || engine.equals("djl")))) {
      GpuSetup.Obstacle obstacle = machine.get().obstacle(gpuNumber(device)).orElse(null);
      if (obstacle == null) {
        return new Choice("djl", gpuNumber(device), "");
      }
      remark = ", as " + obstacle.cause();
    }
    boolean large = vectors ? weights >= TENSOR_WEIGHTS : work >= TENSOR_WORK_IN_LOOPS;
    return new Choice(
        engine.equals("auto") ? needsDjl || large ? "djl" : "simd" : engine, -1, remark);
  }

  /**
   * Opens the engines for a policy of so many weights on so many paths at once, and says which it
   * took.
   *
   * @param needsDjl whether the problem or the policy is written on DJL arrays
   */
  public Engines open(
      int weights, int paths, boolean needsDjl, Precision precision, Consumer<String> notices) {
    boolean single = precision == Precision.FLOAT32;
    Choice choice =
        choose(weights, paths, needsDjl, single && Processor.hasVectors(), GpuSetup::find);
    String slow =
        single && !Processor.hasVectors()
            ? ". It is several times faster with the JVM's flag --add-modules jdk.incubator.vector"
            : "";
    if (choice.engine().equals("simd")) {
      String count = threads + (threads == 1 ? " thread" : " threads");
      notices.accept("Engine simd on the cpu, " + count + choice.remark() + slow);
      Engine fused = new SimdEngine(precision, threads);
      return new Engines(fused, fused);
    }
    if (choice.gpu() >= 0 && GpuSetup.find().downloads()) {
      notices.accept("DJL will download libtorch for CUDA, a few GB.");
    }
    Engine main = new DjlEngine(choice.gpu(), precision, threads);
    notices.accept("Engine djl on the " + main.device() + choice.remark());
    return new Engines(main, needsDjl ? main : new SimdEngine(precision, threads));
  }
}
