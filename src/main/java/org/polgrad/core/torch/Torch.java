package org.polgrad.core.torch;

import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;

/** The one door to DJL's engine, which is never opened before DJL's telemetry is off. */
public final class Torch {
  private Torch() {}

  /** Stops DJL from calling a cloud metadata address, and from downloading unless allowed. */
  public static void silence() {
    System.setProperty("OPT_OUT_TRACKING", "true");
    if (System.getProperty("ai.djl.offline") == null) {
      System.setProperty("ai.djl.offline", "true");
    }
  }

  /** Whether the launcher has let DJL fetch libtorch for CUDA. */
  public static boolean mayDownload() {
    silence();
    return !ai.djl.util.Utils.isOfflineMode();
  }

  /** Loads libtorch. The number of threads counts only the first time. */
  public static synchronized ai.djl.engine.Engine load(int threads) {
    silence();
    // DJL lets the environment override the properties.
    if (!ai.djl.util.Utils.isOfflineMode()
        && !Boolean.parseBoolean(ai.djl.util.Utils.getEnvOrSystemProperty("OPT_OUT_TRACKING"))) {
      throw Place.of("the environment")
          .error("OPT_OUT_TRACKING and DJL_OFFLINE let DJL report its use", "Please unset them.");
    }
    System.getProperties().putIfAbsent("ai.djl.pytorch.num_threads", Integer.toString(threads));
    System.getProperties().putIfAbsent("ai.djl.pytorch.num_interop_threads", "1");
    try {
      return ai.djl.engine.Engine.getEngine("PyTorch");
    } catch (RuntimeException | LinkageError error) {
      Throwable cause = error;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      String own =
          ". PYTORCH_LIBRARY_PATH must name the folder lib of libtorch 2.7.1, with PYTORCH_FLAVOR"
              + " set to cpu or cu128";
      String why = cause.getMessage() + (System.getenv("PYTORCH_LIBRARY_PATH") == null ? "" : own);
      String fix = ". Maybe use --engine simd, which needs no native library.";
      throw new RunFailedException("DJL could not load libtorch: " + why + fix, error);
    }
  }
}
