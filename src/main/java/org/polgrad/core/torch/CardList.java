package org.polgrad.core.torch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.torch.GpuSetup.Card;

/**
 * The driver's cards, as CUDA numbers them.
 *
 * @param driver NVIDIA's version, such as 570.86; empty if none was found
 */
record CardList(String driver, List<Card> cards) {
  private static final int SECONDS_TO_ANSWER = 10;

  private static @Nullable CardList found;

  private record Row(String driver, String uuid, Card card) {}

  /** A driver that has answered is not asked again, since it can take seconds. */
  static synchronized CardList find() {
    if (found == null || found.driver().isEmpty()) {
      found = parse(nvidiaSmi(), System.getenv());
    }
    return found;
  }

  /** Takes lines of name, driver, compute capability, UUID and MiB, in the order of the bus. */
  static CardList parse(String lines, Map<String, String> environment) {
    List<Row> rows =
        new ArrayList<>(
            lines
                .lines()
                .map(line -> line.split("\\s*,\\s*", -1))
                .filter(cells -> cells.length == 5 && cells[2].matches("\\d+\\.\\d+"))
                .map(CardList::row)
                .toList());
    Comparator<Row> speed = Comparator.comparingDouble(row -> row.card().capability());
    Optional<Row> fastest = rows.stream().max(speed);
    // Unless told otherwise, CUDA puts first the card that it takes for the fastest.
    if (fastest.isPresent() && !"PCI_BUS_ID".equals(environment.get("CUDA_DEVICE_ORDER"))) {
      rows.remove(fastest.get());
      rows.add(0, fastest.get());
    }
    String visible = environment.get("CUDA_VISIBLE_DEVICES");
    List<Card> cards =
        visible == null
            ? rows.stream().map(Row::card).toList()
            : List.of(visible.split(",", -1)).stream()
                .map(
                    id ->
                        id.strip().startsWith("MIG-")
                            ? fastest.map(CardList::slice)
                            : named(id.strip(), rows))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .toList();
    return new CardList(rows.isEmpty() ? "" : rows.get(0).driver(), cards);
  }

  private static Row row(String[] cells) {
    long bytes = cells[4].matches("\\d{1,9}") ? Long.parseLong(cells[4]) << 20 : 0;
    return new Row(cells[1], cells[3], new Card(cells[0], Double.parseDouble(cells[2]), bytes));
  }

  private static Optional<Card> named(String id, List<Row> rows) {
    return IntStream.range(0, rows.size())
        .filter(
            i ->
                id.equals(Integer.toString(i))
                    || (id.startsWith("GPU-") && rows.get(i).uuid().startsWith(id)))
        .mapToObj(i -> rows.get(i).card())
        .findFirst();
  }

  /** A slice's name says neither which card it is of nor how large it is. */
  private static Card slice(Row whole) {
    return new Card("MIG slice", whole.card().capability(), 0);
  }

  private static String nvidiaSmi() {
    try {
      Process process =
          new ProcessBuilder(
                  "nvidia-smi",
                  "--query-gpu=name,driver_version,compute_cap,uuid,memory.total",
                  "--format=csv,noheader,nounits")
              .redirectErrorStream(true)
              .start();
      if (!process.waitFor(SECONDS_TO_ANSWER, TimeUnit.SECONDS)) {
        process.destroy();
        return "";
      }
      return new String(process.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException absent) {
      return "";
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return "";
    }
  }
}
