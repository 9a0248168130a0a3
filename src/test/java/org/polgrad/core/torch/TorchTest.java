package org.polgrad.core.torch;

import static org.assertj.core.api.Assertions.assertThat;

import ai.djl.pytorch.jni.LibUtils;
import ai.djl.util.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.cli.Cli;

class TorchTest {
  @TempDir Path folder;

  private static ProcessBuilder checkOnDjl() {
    return Cli.process(List.of(), "check", "configs/newsvendor.yaml", "--engine", "djl");
  }

  /** A file that is no library fails as one does whose drivers are missing. */
  @Test
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  void theLibraryForInfiniBandIsLeftOut() throws IOException, InterruptedException {
    Torch.load(1);
    try (Stream<Path> files = Files.list(Path.of(LibUtils.getLibtorchPath()))) {
      for (Path file : files.toList()) {
        Files.createSymbolicLink(folder.resolve(file.getFileName()), file);
      }
    }
    Files.writeString(folder.resolve("libcufile_rdma-0f3a9c.so.1"), "no library");
    ProcessBuilder check = checkOnDjl();
    check.environment().put("PYTORCH_LIBRARY_PATH", folder.toString());
    check.environment().put("PYTORCH_VERSION", Torch.VERSION);
    check.environment().put("PYTORCH_FLAVOR", "cpu");
    Cli run = Cli.finish(check);
    assertThat(run.exit()).as(run.out()).isZero();
    assertThat(run.out()).contains("(djl)");
  }

  @Test
  void aStrayVersionIsNamed() throws IOException, InterruptedException {
    ProcessBuilder check = checkOnDjl();
    check.environment().put("PYTORCH_VERSION", "2.5.1");
    check.environment().remove("PYTORCH_LIBRARY_PATH");
    assertThat(Cli.finish(check).out()).contains("PYTORCH_VERSION is 2.5.1");
  }

  @Test
  void forCudaDjlDoesNotSeeTheJarForTheCpu() {
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    assertThat(Platform.detectPlatform("pytorch").isPlaceholder()).isFalse();
    try {
      Thread.currentThread().setContextClassLoader(Natives.withoutCpuJars(usual));
      assertThat(Platform.detectPlatform("pytorch").isPlaceholder()).isTrue();
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "osx-x86_64, false, false, none for osx-x86_64",
    "linux-x86_64, false, true, run the command again",
    "linux-x86_64, true, false, PYTORCH_LIBRARY_PATH must name"
  })
  void aFailedLoadGetsTheAdviceThatFits(String platform, boolean own, boolean fresh, String text) {
    assertThat(Torch.advice(platform, Torch.VERSION, own, fresh)).contains(text);
  }
}
