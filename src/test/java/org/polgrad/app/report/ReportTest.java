package org.polgrad.app.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.cli.Cli;
import org.polgrad.testing.Fixtures;

class ReportTest {
  @TempDir Path folder;

  private String report(Object config, String... settings) throws IOException {
    Stream<Object> flags = Stream.of(settings).flatMap(setting -> Stream.of("--set", setting));
    Cli.run(
            Stream.concat(
                    Stream.of(
                        "train",
                        config,
                        "--out",
                        folder,
                        "--json",
                        "--set",
                        "training.updates=30",
                        "--set",
                        Fixtures.QUICK_TEST),
                    flags)
                .toArray())
        .json();
    return Files.readString(folder.resolve("report.html"));
  }

  @Test
  void itHasEveryPartAndNeedsNoOtherFile() throws IOException {
    assertThat(report("configs/lost-sales.yaml", "problem.constants.lead=2"))
        .contains(
            "gradient norm",
            "order under the policy",
            "order under &#39;optimal&#39;",
            "A sample path",
            "Spread of outcomes",
            "penalty: 9",
            "base-stock")
        .doesNotContain("NaN", "Infinity", "//", "<script", "src=", "href=");
  }

  @Test
  void namedChoicesAreDrawnByHowOftenTheyAreTaken() throws IOException {
    assertThat(
            report(
                "configs/asset-selling.yaml",
                "policy={decisions: {action: offer > 90}}",
                "training=null"))
        .contains("action is most often wait")
        .doesNotContain("action mostly lies");
  }

  @Test
  void usersTextStaysText() throws IOException {
    assertThat(
            report(
                "configs/newsvendor.yaml",
                "baselines={'<img src=x onerror=alert(1)>': {type: value, value: 1, source:"
                    + " '</td><script>a&b'}}"))
        .contains("&lt;img src=x onerror=alert(1)&gt;", "&lt;/td&gt;&lt;script&gt;a&amp;b")
        .doesNotContain("<img", "<script");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"lqr", "riverswim", "cartpole", "budget-newsvendor", "american-put", "lock"})
  void everyKindOfProblemIsDrawnWithFiniteNumbers(String name) throws IOException {
    assertThat(report("configs/" + name + ".yaml"))
        .contains("<h2>Policy</h2>", "<svg")
        .doesNotContain("NaN", "Infinity");
  }

  /**
   * The records are taken apart by the protobuf library, and their checksums by TensorFlow's
   * formula.
   */
  @Test
  void eventsHoldTheMetrics() throws IOException {
    report("configs/newsvendor.yaml");
    String name = folder.toFile().list((parent, each) -> each.contains("tfevents"))[0];
    ByteBuffer file =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve(name))).order(ByteOrder.LITTLE_ENDIAN);
    List<com.google.protobuf.UnknownFieldSet> events = new ArrayList<>();
    while (file.hasRemaining()) {
      byte[] length = checked(file, 8);
      events.add(
          com.google.protobuf.UnknownFieldSet.parseFrom(
              checked(file, ByteBuffer.wrap(length).order(ByteOrder.LITTLE_ENDIAN).getInt())));
    }
    assertThat(events).hasSize(12);
    assertThat(events.get(11).getField(2).getVarintList()).containsExactly(30L);
    var summary =
        com.google.protobuf.UnknownFieldSet.parseFrom(
            events.get(11).getField(5).getLengthDelimitedList().get(0));
    var value =
        com.google.protobuf.UnknownFieldSet.parseFrom(
            summary.getField(1).getLengthDelimitedList().get(2));
    assertThat(value.getField(1).getLengthDelimitedList().get(0).toStringUtf8())
        .isEqualTo("validation");
    assertThat(Float.intBitsToFloat(value.getField(2).getFixed32List().get(0)))
        .isCloseTo(
            Float.parseFloat(
                Files.readAllLines(folder.resolve("metrics.csv")).get(10).split(",")[3]),
            within(1e-4f));
  }

  private static byte[] checked(ByteBuffer file, int length) {
    byte[] bytes = new byte[length];
    CRC32C crc = new CRC32C();
    file.get(bytes);
    crc.update(bytes);
    assertThat(file.getInt())
        .isEqualTo((int) (((crc.getValue() >> 15) | (crc.getValue() << 17)) + 0xa282ead8L));
    return bytes;
  }

  @Test
  void itOpensWithTheVerdictAndFoldsTheTrainingAway() throws IOException {
    String page =
        report("configs/lost-sales.yaml", "problem.constants.lead=1", "training.updates=200");
    assertThat(page)
        .containsSubsequence(
            "of the optimum",
            "less than &#39;base-stock&#39;",
            "Where the difference comes from",
            "What limits it",
            "<td>penalty</td>",
            "order falls with stock",
            "Dots are",
            "<summary>How it was trained",
            "gradient norm");
    assertThat(page.split("<figure>", -1).length)
        .isEqualTo(page.split("<figure><b>[^<]", -1).length);
  }

  @Test
  void theNamesOfItemsStayText() throws IOException {
    String page =
        report(
            "configs/newsvendor.yaml",
            "problem.tables={items: {names: name, rows: [{name: '<img src=x>'}, {name:"
                + " '</script>'}]}}",
            "problem.decisions.order.size=items",
            "problem.reward=sum(price * min(order, demand) - unit_cost * order)");
    assertThat(page)
        .contains("<td>&lt;img src=x&gt;</td>")
        .doesNotContain("<img")
        .containsOnlyOnce("</script>");
  }
}
