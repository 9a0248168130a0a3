package org.polgrad.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.learn.loop.Event;
import org.polgrad.testing.Fixtures;

class ProgressTest {
  private static final String VALLEYS =
      "problem: {decisions: {x: {min: -2, max: 2}}, cost: (x^2 - 1)^2 + 0.1 * x, horizon: 1}";

  @Test
  void theShareOfASearchNeverFalls() {
    List<Double> shares = new ArrayList<>();
    List<String> begun = new ArrayList<>();
    Fixtures.fit(
        Fixtures.config(VALLEYS),
        event -> {
          if (event instanceof Event.Updated count) {
            shares.add(count.share());
          } else if (event instanceof Event.Began began) {
            begun.add(began.candidate());
          }
        });
    assertThat(begun).hasSizeGreaterThan(1);
    assertThat(shares).isSorted().allMatch(share -> share > 0 && share <= 1);
  }

  @Test
  void theTableIsPrintedBeforeTheDiagnosisAndLinesSayHowLongIsLeft(@TempDir Path folder) {
    StringWriter both = new StringWriter();
    PrintWriter screen = new PrintWriter(both, true);
    Path config = Fixtures.write(folder.resolve("config.yaml"), VALLEYS);
    Main.run(
        new Console(InputStream.nullInputStream(), screen, screen, false),
        "train",
        config.toString(),
        "--out",
        folder.resolve("run").toString(),
        "--set",
        "training.updates=20",
        "--set",
        "training.rate=0.000001");
    assertThat(both.toString())
        .containsSubsequence(
            "s left",
            "Cost, total over 1 period",
            "warning: the policy can be improved",
            "The improvement test found");
  }
}
