package org.polgrad.core.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The moves behave as on Windows, while another program holds the file. */
class AtomicFileTest {
  private final AtomicInteger tries = new AtomicInteger();

  private AtomicFile.Move heldFor(int refusals) {
    return () -> {
      if (tries.incrementAndGet() <= refusals) {
        throw new AccessDeniedException("metrics.csv");
      }
    };
  }

  @Test
  void aFileThatIsHeldBrieflyIsReplaced() throws IOException {
    AtomicFile.patiently(heldFor(3));
    assertThat(tries).hasValue(4);
  }

  @Test
  void aFileThatStaysHeldIsReported() {
    assertThatThrownBy(() -> AtomicFile.patiently(heldFor(1000)))
        .isInstanceOf(AccessDeniedException.class);
  }
}
