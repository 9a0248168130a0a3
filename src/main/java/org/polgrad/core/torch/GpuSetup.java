package org.polgrad.core.torch;

import ai.djl.util.cuda.CudaUtils;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/**
 * What a machine has for CUDA, and whether that is enough for libtorch, which is built for CUDA
 * 12.8.
 *
 * @param platform as DJL names it, such as linux-x86_64
 * @param driver NVIDIA's version, such as 570.86; empty if none was found
 * @param runtime the system's CUDA runtime as CUDA numbers it, such as 12080; 0 if there is none
 * @param libtorch the user's own, if PYTORCH_LIBRARY_PATH names one
 */
public record GpuSetup(
    String platform,
    String driver,
    List<Card> cards,
    int runtime,
    @Nullable Libtorch libtorch,
    Supply supply) {
  /** Those for which DJL can load libtorch at all, and those of them where it has CUDA. */
  static final List<String> PLATFORMS =
      List.of("linux-x86_64", "win-x86_64", "linux-aarch64", "osx-aarch64");

  private static final List<String> WITH_CUDA = PLATFORMS.subList(0, 2);

  private static final int LEAST_DRIVER = 525;
  private static final int LEAST_RUNTIME = 12_080;
  private static final double LEAST_CAPABILITY = 7.5;

  /** A GPU, its compute capability, and the bytes of its memory; 0 if those are unknown. */
  public record Card(String name, double capability, long memory) {}

  /** How the process would come by libtorch for CUDA, if the user has none of their own. */
  public enum Supply {
    AT_HAND,
    DOWNLOAD,
    OFFLINE,
    CPU_LOADED
  }

  /** A folder, and whether libtorch and its CUDA part are in it. */
  public record Libtorch(Path folder, boolean present, boolean cuda) {
    static Libtorch in(Path folder) {
      return new Libtorch(
          folder,
          Files.exists(folder.resolve(System.mapLibraryName("torch"))),
          Files.exists(folder.resolve(System.mapLibraryName("torch_cuda"))));
    }
  }

  /** Why a GPU cannot be used, and a sentence on what to do. */
  public record Obstacle(String cause, String fix) {}

  /** Looks at this machine. It neither loads nor downloads libtorch. */
  public static GpuSetup find() {
    Torch.silence();
    String own = System.getenv("PYTORCH_LIBRARY_PATH");
    CardList listed = CardList.find();
    List<Card> cards = listed.cards();
    boolean runtime = CudaUtils.hasCuda();
    if (runtime && cards.isEmpty()) {
      cards =
          IntStream.range(0, CudaUtils.getGpuCount())
              .mapToObj(
                  gpu ->
                      new Card(
                          "GPU " + gpu,
                          Integer.parseInt(CudaUtils.getComputeCapability(gpu)) / 10.0,
                          0))
              .toList();
    }
    return new GpuSetup(
        Natives.platform(),
        listed.driver(),
        cards,
        runtime ? CudaUtils.getCudaVersion() : 0,
        own == null ? null : Libtorch.in(Path.of(own)),
        Torch.supply());
  }

  /** Whether DJL can load any libtorch here. */
  public boolean hasEngine() {
    return PLATFORMS.contains(platform);
  }

  /** Whether taking a GPU begins with a download. */
  public boolean downloads() {
    return libtorch == null && supply == Supply.DOWNLOAD;
  }

  /** The numbers of the GPUs that can be used. */
  public List<Integer> usable() {
    return IntStream.range(0, cards.size()).filter(gpu -> obstacle(gpu).isEmpty()).boxed().toList();
  }

  public String runtimeVersion() {
    return runtime / 1000 + "." + runtime % 1000 / 10;
  }

  /** What keeps the GPU of this number from being used, if anything. */
  public Optional<Obstacle> obstacle(int gpu) {

    if (cards.isEmpty()) {
      return driver.isEmpty()
          ? of("no CUDA GPU was found", "Maybe use --device cpu, or install an NVIDIA driver.")
          : of(
              "no CUDA GPU is visible",
              "CUDA_VISIBLE_DEVICES names none of the cards. Maybe correct it, or ask your cluster"
                  + " for a GPU.");
    }
    if (gpu >= cards.size()) {
      return of(
          "there are only " + cards.size() + " GPU(s), counted from 0", "Maybe use --device cuda.");
    }
    Card card = cards.get(gpu);
    if (card.capability() < LEAST_CAPABILITY) {
      return of(
          Text.format(
              "the %s has compute capability %s, and libtorch has kernels only from %s on",
              card.name(), card.capability(), LEAST_CAPABILITY),
          "Maybe use --device cpu, or a newer card.");
    }
    if (driver.matches("\\d{1,4}\\..*")
        && Integer.parseInt(driver.substring(0, driver.indexOf('.'))) < LEAST_DRIVER) {
      return of(
          "the driver " + driver + " is too old for CUDA 12",
          "Maybe install version " + LEAST_DRIVER + " or later.");
    }
    return libraryObstacle();
  }

  private Optional<Obstacle> libraryObstacle() {
    String own = "point PYTORCH_LIBRARY_PATH at libtorch " + Torch.VERSION + " for CUDA 12.8";
    if (!WITH_CUDA.contains(platform)) {
      return of("DJL has no CUDA on " + platform, "Maybe use --device cpu.");
    }
    if (supply == Supply.CPU_LOADED && (libtorch == null || libtorch.cuda())) {
      return of(
          "this process has already loaded the libtorch for CPUs",
          "Maybe ask for --device cuda from its first run on.");
    }
    if (libtorch != null) {
      String fault = libtorch.present() ? ", a libtorch with no CUDA" : ", which holds no libtorch";
      String cause = "PYTORCH_LIBRARY_PATH names " + libtorch.folder() + fault;
      return libtorch.cuda()
          ? Optional.empty()
          : of(cause, "Maybe unset it, or " + own + ": its folder lib.");
    }
    if (runtime >= LEAST_RUNTIME && supply == Supply.OFFLINE) {
      return of(
          "there is no libtorch for CUDA, and DJL may not download it",
          "Maybe run 'scripts/polgrad doctor' once, start Java with -Dai.djl.offline=false, or "
              + own
              + ".");
    }
    return runtime >= LEAST_RUNTIME
        ? Optional.empty()
        : of(
            (runtime == 0
                    ? "there is a driver, but no CUDA runtime"
                    : "the CUDA runtime " + runtimeVersion() + " is older than 12.8")
                + ", so DJL would fetch the libtorch for CPUs",
            "Maybe install the CUDA runtime, 12.8 or later, or " + own + ".");
  }

  private static Optional<Obstacle> of(String cause, String fix) {
    return Optional.of(new Obstacle(cause, fix));
  }
}
