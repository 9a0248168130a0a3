package org.polgrad.core.torch;

import ai.djl.engine.Engine;
import ai.djl.engine.StandardCapabilities;
import ai.djl.util.ClassLoaderUtils;
import ai.djl.util.Utils;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;

/** The one door to DJL's engine, which is never opened before DJL's telemetry is off. */
public final class Torch {
  public static final String VERSION = "2.7.1";

  private static final String EXCLUSION = "PYTORCH_LIBRARY_EXCLUSION";

  private static boolean wantsCuda;
  private static @Nullable Engine loaded;

  private Torch() {}

  /** Stops DJL from calling a cloud metadata address, and from downloading unless allowed. */
  public static void silence() {
    System.setProperty("OPT_OUT_TRACKING", "true");
    if (System.getProperty("ai.djl.offline") == null) {
      System.setProperty("ai.djl.offline", "true");
    }
  }

  /** How this process would come by a libtorch for CUDA, apart from the user's own. */
  static synchronized GpuSetup.Supply supply() {
    silence();
    if (loaded != null) {
      return loaded.hasCapability(StandardCapabilities.CUDA)
          ? GpuSetup.Supply.AT_HAND
          : GpuSetup.Supply.CPU_LOADED;
    }
    if (Natives.hasCuda(ClassLoaderUtils.getContextClassLoader())) {
      return GpuSetup.Supply.AT_HAND;
    }
    return Utils.isOfflineMode() ? GpuSetup.Supply.OFFLINE : GpuSetup.Supply.DOWNLOAD;
  }

  /** A process loads libtorch only once. After this it is the one for CUDA. */
  public static synchronized void preferCuda() {
    wantsCuda = true;
  }

  /** Loads libtorch. The number of threads counts only the first time. */
  public static synchronized Engine load(int threads) {
    silence();
    // DJL lets the environment override the properties.
    if (!Utils.isOfflineMode()
        && !Boolean.parseBoolean(Utils.getEnvOrSystemProperty("OPT_OUT_TRACKING"))) {
      throw Place.of("the environment")
          .error("OPT_OUT_TRACKING and DJL_OFFLINE let DJL report its use", "Please unset them.");
    }
    if (loaded == null) {
      System.getProperties().putIfAbsent("ai.djl.pytorch.num_threads", Integer.toString(threads));
      System.getProperties().putIfAbsent("ai.djl.pytorch.num_interop_threads", "1");
      loaded = open();
    }
    return loaded;
  }

  private static Engine open() {
    List<String> unloadable = Natives.unloadable();
    Set<String> excluded = new LinkedHashSet<>(unloadable);
    excluded.add(System.getProperty(EXCLUSION, ""));
    System.setProperty(EXCLUSION, String.join(",", excluded));
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try {
      if (wantsCuda) {
        Thread.currentThread()
            .setContextClassLoader(
                Natives.withoutCpuJars(ClassLoaderUtils.getContextClassLoader()));
      }
      return Engine.getEngine("PyTorch");
    } catch (RuntimeException | LinkageError error) {
      Throwable cause = error;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      String advice =
          advice(
              Natives.platform(),
              Utils.getEnvOrSystemProperty("PYTORCH_VERSION", VERSION),
              Utils.getEnvOrSystemProperty("PYTORCH_LIBRARY_PATH") != null,
              !unloadable.containsAll(Natives.unloadable()));
      String why = String.valueOf(cause.getMessage()).replaceAll("\\.+$", "");
      throw new RunFailedException("DJL could not load libtorch: " + why + ". " + advice, error);
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }

  /**
   * What to do when libtorch does not load.
   *
   * @param newlyUnloadable whether a download has just brought a library that must be left out
   */
  static String advice(String platform, String version, boolean own, boolean newlyUnloadable) {
    String simd = "Maybe use --engine simd, which needs no native library.";
    if (!GpuSetup.PLATFORMS.contains(platform)) {
      return "It has none for " + platform + ". " + simd;
    }
    if (newlyUnloadable) {
      return "Please run the command again, which leaves out the library for InfiniBand.";
    }
    if (!version.isEmpty() && !version.equals(VERSION)) {
      return "PYTORCH_VERSION is "
          + version
          + ", and DJL obeys it. Please set it to "
          + VERSION
          + ".";
    }
    return own
        ? "PYTORCH_LIBRARY_PATH must name the folder lib of libtorch "
            + VERSION
            + ", with PYTORCH_FLAVOR set to cpu or cu128. "
            + simd
        : simd;
  }
}
