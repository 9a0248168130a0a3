package org.polgrad.core.torch;

import static java.nio.charset.StandardCharsets.UTF_8;

import ai.djl.util.cuda.CudaUtils;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/**
 * What a machine has for CUDA, and whether that is enough for libtorch 2.7.1, which is built for
 * CUDA 12.8.
 *
 * @param driver NVIDIA's version, such as 570.86; empty if none was found
 * @param runtime the system's CUDA runtime as CUDA numbers it, such as 12080; 0 if there is none
 * @param libtorch the user's own, if PYTORCH_LIBRARY_PATH names one
 */
public record GpuSetup(String driver, List<Card> cards, int runtime, @Nullable Libtorch libtorch) {
  private static final int LEAST_DRIVER = 525;
  private static final int LEAST_RUNTIME = 12_080;
  private static final double LEAST_CAPABILITY = 7.5;
  private static final int SECONDS_TO_ANSWER = 10;

  /** A GPU and its compute capability. */
  public record Card(String name, double capability) {}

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
    GpuSetup listed = parse(nvidiaSmi(), System.getenv("CUDA_VISIBLE_DEVICES"));
    List<Card> cards = listed.cards();
    boolean runtime = CudaUtils.hasCuda();
    if (runtime && cards.isEmpty()) {
      cards =
          IntStream.range(0, CudaUtils.getGpuCount())
              .mapToObj(
                  gpu ->
                      new Card(
                          "GPU " + gpu,
                          Integer.parseInt(CudaUtils.getComputeCapability(gpu)) / 10.0))
              .toList();
    }
    return new GpuSetup(
        listed.driver(),
        cards,
        runtime ? CudaUtils.getCudaVersion() : 0,
        own == null ? null : Libtorch.in(Path.of(own)));
  }

  /**
   * Takes lines of name, driver, compute capability and UUID, and the list of the GPUs that CUDA
   * may see.
   */
  static GpuSetup parse(String lines, @Nullable String visible) {
    List<String[]> rows =
        lines
            .lines()
            .map(line -> line.split("\\s*,\\s*", -1))
            .filter(cells -> cells.length == 4 && cells[2].matches("\\d+\\.\\d+"))
            .toList();
    BiPredicate<String, Integer> names =
        (id, i) ->
            id.equals(i.toString()) || (id.startsWith("GPU-") && rows.get(i)[3].startsWith(id));
    Function<String, Stream<String[]>> named =
        id -> IntStream.range(0, rows.size()).filter(i -> names.test(id, i)).mapToObj(rows::get);
    Stream<String[]> seen =
        visible == null
            ? rows.stream()
            : Stream.of(visible.split(",", -1)).map(String::strip).flatMap(named);
    return new GpuSetup(
        rows.isEmpty() ? "" : rows.get(0)[1],
        seen.map(cells -> new Card(cells[0], Double.parseDouble(cells[2]))).toList(),
        0,
        null);
  }

  private static String nvidiaSmi() {
    try {
      Process process =
          new ProcessBuilder(
                  "nvidia-smi",
                  "--query-gpu=name,driver_version,compute_cap,uuid",
                  "--format=csv,noheader")
              .redirectErrorStream(true)
              .start();
      if (!process.waitFor(SECONDS_TO_ANSWER, java.util.concurrent.TimeUnit.SECONDS)) {
        process.destroy();
        return "";
      }
      return new String(process.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException absent) {
      return "";
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return "";
    }
  }

  public String runtimeVersion() {
    return runtime / 1000 + "." + runtime % 1000 / 10;
  }

  /** What keeps the GPU of this number from being used, if anything. */
  public Optional<Obstacle> obstacle(int gpu) {
    String own = "point PYTORCH_LIBRARY_PATH at libtorch 2.7.1 for CUDA 12.8";
    if (cards.isEmpty()) {
      return driver.isEmpty()
          ? of("no CUDA GPU was found", "Maybe use --device cpu, or install an NVIDIA driver.")
          : of("no CUDA GPU is visible", "Maybe unset CUDA_VISIBLE_DEVICES.");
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
    if (libtorch != null) {
      String fault = libtorch.present() ? ", a libtorch with no CUDA" : ", which holds no libtorch";
      String cause = "PYTORCH_LIBRARY_PATH names " + libtorch.folder() + fault;
      return libtorch.cuda()
          ? Optional.empty()
          : of(cause, "Maybe unset it, or " + own + ": its folder lib.");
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
