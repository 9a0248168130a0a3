package org.polgrad.app.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.check.Doctor;
import org.polgrad.app.check.GpuTrial;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.testing.Fixtures;

class HardwareTest {
  private static final GpuSetup.Card A100 = new GpuSetup.Card("A100", 8.0, 40L << 30);
  private static final GpuSetup WITH_GPU = machine("linux-x86_64", 12_080, A100);
  private static final GpuSetup OLD_RUNTIME = machine("linux-x86_64", 12_040, A100);

  private static GpuSetup machine(String platform, int runtime, GpuSetup.Card... cards) {
    return new GpuSetup(
        platform, "570.86", List.of(cards), runtime, null, GpuSetup.Supply.DOWNLOAD);
  }

  @ParameterizedTest
  @CsvSource({
    "2500, 128, true, simd, -1",
    "2500, 8192, true, djl, 0",
    "2500, 8192, false, simd, -1",
    "300000, 128, true, djl, 0",
    "300000, 128, false, simd, -1",
    "2000000, 128, false, djl, -1"
  })
  void autoGoesByTheWorkOfAPeriod(int weights, int paths, boolean gpu, String engine, int number) {
    Hardware.Choice choice =
        new Hardware("auto", "auto", 2)
            .choose(weights, paths, false, true, () -> gpu ? WITH_GPU : OLD_RUNTIME);
    assertThat(List.of(choice.engine(), choice.gpu())).containsExactly(engine, number);
  }

  @Test
  void aGpuThatCannotBeUsedIsPassedOverWithItsCause() {
    assertThat(
            new Hardware("auto", "djl", 2).choose(10, 10, false, true, () -> OLD_RUNTIME).remark())
        .contains("12.4 is older");
  }

  @Test
  void aResumedRunKeepsItsChoiceUnlessTheUserStatesAnother() {
    assertThat(new Hardware("auto", "auto", 2).keeping("djl", "cpu"))
        .isEqualTo(new Hardware("cpu", "djl", 2));
    assertThat(new Hardware("auto", "simd", 2).keeping("djl", "cpu").engine()).isEqualTo("simd");
  }

  @ParameterizedTest
  @CsvSource({"auto, auto, cpu cpu cpu", "cpu, djl, cpu cpu cpu", "auto, djl, cuda:0 cuda:2"})
  void aSweepRunsOneTrialOnEachCoreOrOnEachUsableCard(String device, String engine, String places) {
    GpuSetup three = machine("linux-x86_64", 12_080, A100, new GpuSetup.Card("P400", 6.1, 0), A100);
    assertThat(new Hardware(device, engine, 3).devicesSideBySide(() -> three))
        .containsExactly(places.split(" ", -1));
  }

  @Test
  void doctorDescribesAMachine() {
    assertThat(Doctor.describe(WITH_GPU))
        .contains(
            Map.entry("gpu", "usable"),
            Map.entry("runtime", "CUDA 12.8"),
            Map.entry("card", "A100 (compute capability 8.0, 40,960 MiB)"));
    assertThat(Doctor.describe(OLD_RUNTIME).toString()).contains("not usable", "Maybe install");
    assertThat(Doctor.describe(machine("osx-x86_64", 0)))
        .contains(Map.entry("libtorch", "none for osx-x86_64, so only the engine simd runs"));
  }

  /** DJL on the CPU stands in for the GPU. */
  @Test
  void doctorChecksAGradientAndTimesEachSize() {
    try (Engine fused = Fixtures.engine("simd", Precision.FLOAT32);
        Engine tensors = Fixtures.engine("djl", Precision.FLOAT32)) {
      GpuTrial trial = new GpuTrial(fused, tensors);
      assertThat(trial.agreement()).startsWith("agrees");
      List<String> lines = new ArrayList<>();
      trial.table(List.of(8), List.of(16), lines::add);
      assertThat(lines.get(2)).matches("2 x 8 +16( +\\d+\\.\\d+){3}");
    }
  }
}
