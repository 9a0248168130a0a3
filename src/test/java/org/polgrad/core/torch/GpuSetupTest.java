package org.polgrad.core.torch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GpuSetupTest {
  private static final String TWO_CARDS =
      "Quadro P400, 570.86, 6.1, GPU-aa, 2048\nA100, 570.86, 8.0, GPU-bb, [N/A]\n";

  @ParameterizedTest
  @CsvSource({
    "570.86, 8.0, 12080, , ", "570.86, 8.0, 0, , no CUDA runtime",
        "570.86, 8.0, 0, libtorch_cuda.so, ", "570.86, 8.0, 12060, , 12.6 is older",
    "570.86, 7.0, 12080, , compute capability 7.0", "470.10, 8.0, 12080, , too old",
        "570.86, 8.0, 12080, libtorch.so, with no CUDA",
        "570.86, 8.0, 12080, lib, holds no libtorch"
  })
  void namesWhatKeepsAGpuFromBeingUsed(
      String driver, double capability, int runtime, String file, String cause) {
    GpuSetup.Libtorch own =
        file == null
            ? null
            : new GpuSetup.Libtorch(Path.of("own"), file.endsWith(".so"), file.contains("cuda"));
    Optional<String> found =
        new GpuSetup(
                "linux-x86_64",
                driver,
                List.of(new GpuSetup.Card("card", capability, 0)),
                runtime,
                own,
                GpuSetup.Supply.DOWNLOAD)
            .obstacle(0)
            .map(GpuSetup.Obstacle::cause);
    assertThat(found.isPresent()).isEqualTo(cause != null);
    found.ifPresent(text -> assertThat(text).contains(cause));
  }

  @ParameterizedTest
  @CsvSource({
    "linux-x86_64, AT_HAND, ",
    "win-x86_64, DOWNLOAD, ",
    "linux-aarch64, DOWNLOAD, no CUDA on linux-aarch64",
    "linux-x86_64, OFFLINE, may not download",
    "linux-x86_64, CPU_LOADED, already loaded"
  })
  void aGoodCardNeedsALibtorchThatTheProcessCanLoad(
      String platform, GpuSetup.Supply supply, String cause) {
    GpuSetup setup =
        new GpuSetup(
            platform, "570.86", List.of(new GpuSetup.Card("A100", 8, 0)), 12_080, null, supply);
    assertThat(setup.usable()).hasSize(cause == null ? 1 : 0);
    setup.obstacle(0).ifPresent(obstacle -> assertThat(obstacle.cause()).contains(cause));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          PCI_BUS_ID    |            | Quadro P400,A100
          FASTEST_FIRST |            | A100,Quadro P400
                        |            | A100,Quadro P400
          PCI_BUS_ID    | 1          | A100
                        | 1          | Quadro P400
          PCI_BUS_ID    | GPU-b, 0   | A100,Quadro P400
          PCI_BUS_ID    | 1,7,0      | A100
          PCI_BUS_ID    | MIG-5c89e1 | MIG slice
          PCI_BUS_ID    | ''         | ''
          """)
  void cardsAreNumberedAsCudaNumbersThem(String order, String visible, String names) {
    Map<String, String> environment = new HashMap<>();
    environment.put("CUDA_DEVICE_ORDER", order);
    environment.put("CUDA_VISIBLE_DEVICES", visible);
    assertThat(
            CardList.parse(TWO_CARDS, environment).cards().stream()
                .map(GpuSetup.Card::name)
                .collect(Collectors.joining(",")))
        .isEqualTo(names);
  }

  @Test
  void theDriverGivesEachCardsMemoryOrNone() {
    assertThat(CardList.parse(TWO_CARDS, Map.of("CUDA_DEVICE_ORDER", "PCI_BUS_ID")).cards())
        .extracting(GpuSetup.Card::memory)
        .containsExactly(2L << 30, 0L);
    assertThat(CardList.parse("NVIDIA-SMI has failed", Map.of()))
        .isEqualTo(new CardList("", List.of()));
  }
}
