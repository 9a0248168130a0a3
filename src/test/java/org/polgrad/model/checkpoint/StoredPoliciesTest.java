package org.polgrad.model.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.cli.Cli;

/** Files that a release wrote must load for good. Never regenerate these; add new ones. */
class StoredPoliciesTest {
  private static String act(String name, String states) {
    return Cli.withInput(states, "act", "checkpoints/" + name + ".safetensors", "--states", "-")
        .out();
  }

  @Test
  void aNetworkWithWholeOrders() {
    assertThat(act("lost-sales", "stock,pipeline[0],pipeline[1],pipeline[2]\n3,5,4,6\n30,5,5,5\n"))
        .isEqualTo("order\n6\n0\n");
  }

  /** The optimal rule orders at or below 6, up to 40. */
  @Test
  void aChoiceBesideAnAmount() {
    assertThat(act("fixed-cost", "stock\n0\n20\n"))
        .matches("place,quantity\norder,(39|40|41)\nwait,\\d+\n");
  }

  @Test
  void aProjectionOntoABudget() {
    double[] order =
        Stream.of(act("budget-newsvendor", "day\n1\n").lines().toList().get(1).split(","))
            .mapToDouble(Double::parseDouble)
            .toArray();
    assertThat(3 * order[0] + 6 * order[1] + 2 * order[2] + 18 * order[3] + order[4])
        .isCloseTo(1400, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"lost-sales, 6.8359", "fixed-cost, 35.0216", "budget-newsvendor, 2957"})
  void theirConfigsStillRun(String name, double optimum) {
    Cli result =
        Cli.run(
            "evaluate",
            "checkpoints/" + name + ".safetensors",
            "--set",
            "baselines=null",
            "--set",
            "evaluation.paths=2000",
            "--json");
    assertThat(result.json().get("objective").getAsDouble())
        .isCloseTo(optimum, withinPercentage(1));
  }

  @Test
  void aLaterVersionIsRefusedByItsNumber(@TempDir Path folder) throws IOException {
    Path file =
        Files.write(
            folder.resolve("later.safetensors"),
            new Safetensors(Map.of("format", "polgrad-policy", "version", "99"), Map.of())
                .encode());
    Cli.run("act", file, "--states", "-").assertRefused("format version is 99");
  }
}
