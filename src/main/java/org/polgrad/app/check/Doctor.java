package org.polgrad.app.check;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.polgrad.core.support.Text;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.engine.simd.Processor;

/** What the machine offers, and why a GPU can or cannot be used. */
public final class Doctor {
  private Doctor() {}

  /** Pairs of a heading and its text. */
  public static List<Map.Entry<String, String>> describe(GpuSetup gpus) {
    List<String> cards =
        gpus.cards().stream()
            .map(
                card ->
                    card.name()
                        + " (compute capability "
                        + card.capability()
                        + (card.memory() == 0 ? "" : Text.format(", %,d MiB", card.memory() >> 20))
                        + ")")
            .toList();
    Map<String, String> lines = new LinkedHashMap<>();
    Object[] java =
        Stream.of("java.vm.name", "java.version", "os.arch").map(System::getProperty).toArray();
    lines.put(
        "java",
        Text.format("%s %s on %s, ", java) + Runtime.getRuntime().availableProcessors() + " cores");
    lines.put(
        "vectors",
        Processor.hasVectors()
            ? Processor.vectorBits() + " bits"
            : "none: this Java lacks the module jdk.incubator.vector, so training is several times"
                + " slower. Maybe use a full JDK");
    lines.put("fma", Processor.hasFma() ? "yes" : "no, so training is somewhat slower");
    lines.put("driver", gpus.driver().isEmpty() ? "none found" : gpus.driver());
    String runtime = "CUDA " + gpus.runtimeVersion();
    lines.put("runtime", gpus.runtime() == 0 ? "no CUDA runtime that sees a GPU" : runtime);
    lines.put("card", cards.isEmpty() ? "none found" : Text.list(cards));
    lines.put("libtorch", libtorch(gpus));
    Optional<String> obstacle = gpus.obstacle(0).map(each -> each.cause() + ". " + each.fix());
    lines.put("gpu", obstacle.map(text -> "not usable: " + text).orElse("usable"));
    return List.copyOf(lines.entrySet());
  }

  private static String libtorch(GpuSetup gpus) {
    GpuSetup.Libtorch own = gpus.libtorch();
    if (!gpus.hasEngine()) {
      return "none for " + gpus.platform() + ", so only the engine simd runs";
    }
    if (own == null) {
      String cuda =
          gpus.downloads() ? "for CUDA; DJL downloads it on first use, a few GB" : "for CUDA";
      return gpus.obstacle(0).isEmpty() ? cuda : "the one for the CPU that comes with Polgrad";
    }
    String plain = own.present() ? ", for the CPU" : ", where there is none";
    return own.folder() + (own.cuda() ? ", with CUDA" : plain);
  }
}
