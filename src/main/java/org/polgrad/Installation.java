package org.polgrad;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.polgrad.app.check.Doctor;
import org.polgrad.app.config.ShippedConfigs;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.core.torch.Torch;

/** What comes with Polgrad, and what this machine offers it. */
public final class Installation {
  private Installation() {}

  /**
   * The names of the shipped configs. They lie beside the jar in a checkout or a release archive.
   */
  public static List<String> configs() throws IOException {
    return shipped().names();
  }

  /** Copies a shipped config into a folder, with the files that it names, as {@code init} does. */
  public static void copy(String config, Path folder) throws IOException {
    shipped().copy(config, folder, notice -> {});
  }

  /** The headings and the texts with which {@code doctor} describes this machine. */
  public static List<Map.Entry<String, String>> describe() {
    Torch.silence();
    return List.copyOf(Doctor.describe(GpuSetup.find()));
  }

  private static ShippedConfigs shipped() throws IOException {
    try {
      return ShippedConfigs.find();
    } catch (URISyntaxException error) {
      throw new IOException(error);
    }
  }
}
