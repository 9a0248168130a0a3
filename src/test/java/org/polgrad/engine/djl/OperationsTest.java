package org.polgrad.engine.djl;

import static org.assertj.core.api.Assertions.assertThat;

import ai.djl.pytorch.jni.JniUtils;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.config.Config;
import org.polgrad.bench.Throughput;
import org.polgrad.testing.Fixtures;

/**
 * Holds what a GPU's speed depends on and a CPU can show: the operations in a period, and the
 * transfers in an update.
 */
class OperationsTest {
  /** These make a view or ask about a tensor, and launch no kernel. */
  private static final Set<String> VIEWS =
      Set.of(
          "slice",
          "reshape",
          "view",
          "expand",
          "detach",
          "split",
          "transpose",
          "permute",
          "unsqueeze",
          "t",
          "empty",
          "as_strided");

  @TempDir Path folder;

  private static Config config(String name) {
    return Fixtures.shipped(name, "baselines=null");
  }

  /** The calls that libtorch's own profiler sees from outside in one update. */
  private List<String> operations(String name, int periods) throws IOException {
    Path file = folder.resolve("trace.json");
    try (Throughput job = new Throughput(config(name), "djl", 8, periods, 1)) {
      job.update();
      JniUtils.startProfile(false, false, false);
      job.update();
      JniUtils.stopProfile(file.toString());
    }
    List<JsonObject> events =
        JsonParser.parseString(Files.readString(file)).getAsJsonArray().asList().stream()
            .map(JsonElement::getAsJsonObject)
            .sorted(
                Comparator.<JsonObject>comparingDouble(event -> event.get("ts").getAsDouble())
                    .thenComparingDouble(event -> -event.get("dur").getAsDouble()))
            .toList();
    List<String> outer = new ArrayList<>();
    double busyUntil = -1;
    for (JsonObject event : events) {
      if (event.get("ts").getAsDouble() >= busyUntil) {
        busyUntil = event.get("ts").getAsDouble() + event.get("dur").getAsDouble();
        outer.add(event.get("name").getAsString().replace("aten::", ""));
      }
    }
    outer.removeIf(VIEWS::contains);
    return outer;
  }

  @ParameterizedTest
  @CsvSource({
    "lost-sales, 43",
    "lqr, 34",
    "dual-sourcing, 49",
    "battery, 48",
    "warehouse, 168",
    "fleet, 277"
  })
  void aPeriodTakesFewOperations(String name, int most) throws IOException {
    List<String> longer = new ArrayList<>(operations(name, 9));
    operations(name, 5).forEach(longer::remove);
    assertThat(longer.size() / 4.0)
        .as(
            "%s",
            longer.stream().collect(Collectors.groupingBy(each -> each, Collectors.counting())))
        .isBetween(10.0, (double) most);
  }

  @Test
  void anUpdateWaitsForTheDeviceOnce() {
    try (Throughput job = new Throughput(config("warehouse"), "djl", 8, 20, 1)) {
      Tensors tensors = ((DjlWorkspace) job.workspace()).tensors;
      job.update();
      List<Integer> before = tensors.transfers();
      job.update();
      // The noise and the step's size go up, and all results come back together.
      assertThat(tensors.transfers()).containsExactly(before.get(0) + 2, before.get(1) + 1);
    }
  }
}
