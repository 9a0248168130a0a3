package org.polgrad.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher of an archive, before a stub for java that prints what it is given. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  @TempDir Path root;

  private String launch(boolean vectors, Map<String, String> variables)
      throws IOException, InterruptedException {
    Path scripts = Files.createDirectories(root.resolve("scripts"));
    for (String name : List.of("polgrad", "common.sh")) {
      Files.copy(Path.of("scripts", name), scripts.resolve(name));
    }
    Path java = Files.createDirectories(root.resolve("stub/bin")).resolve("java");
    Files.writeString(
        java,
        """
        #!/bin/sh
        [ "$1" = --describe-module ] && exit %d
        echo "$PYTORCH_VERSION $CUDA_DEVICE_ORDER $*"
        """
            .formatted(vectors ? 0 : 1));
    assertThat(java.toFile().setExecutable(true)).isTrue();
    ProcessBuilder launcher = new ProcessBuilder("bash", scripts + "/polgrad", "train");
    launcher.environment().remove("CUDA_DEVICE_ORDER");
    launcher.environment().put("JAVA_HOME", root + "/stub");
    launcher.environment().putAll(variables);
    return Cli.finish(launcher).out();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aStubIsAskedForTheVectorModule(boolean vectors) throws IOException, InterruptedException {
    assertThat(launch(vectors, Map.of()).contains("--add-modules=jdk.incubator.vector"))
        .isEqualTo(vectors);
  }

  @Test
  void itPinsLibtorchAndTheOrderOfTheCards() throws IOException, InterruptedException {
    assertThat(launch(true, Map.of("PYTORCH_VERSION", "2.5.1"))).startsWith("2.7.1 PCI_BUS_ID ");
  }

  @Test
  void bothLaunchersReadOneFileOfOptions() throws IOException, InterruptedException {
    assertThat(launch(true, Map.of())).contains("/scripts/jvm.options ");
    assertThat(Files.readString(Path.of("scripts/polgrad.cmd")))
        .contains("\"@%root%\\scripts\\jvm.options\"", "PYTORCH_VERSION=2.7.1")
        .doesNotContain("-XX:");
  }
}
