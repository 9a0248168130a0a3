package org.polgrad.cli;

import org.polgrad.core.torch.Torch;

/** Lets the launcher ask, before it picks native libraries, whether CUDA sees a GPU. */
public final class GpuProbe {
  private GpuProbe() {}

  /** Exits with 0 if it does. */
  public static void main(String[] args) {
    System.exit(Torch.visibleGpus() > 0 ? 0 : 1);
  }
}
