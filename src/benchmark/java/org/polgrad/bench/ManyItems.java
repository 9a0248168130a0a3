package org.polgrad.bench;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.Text;
import org.polgrad.testing.Fixtures;

/**
 * Trains 200 made-up products at 10 sites from a workbook, and asks for a day's shipments by name.
 */
public final class ManyItems {
  private static final String CONFIG =
      """
      problem:
        tables:
          items: {file: %s, names: [product, site]}
        constants: {truck: %d, dock: %d}
        state:
          stock: {size: items}
          coming: {size: items}
        decisions:
          ship: {size: items, min: 0}
        constraints:
          - sum(ship) <= truck
          - sum(ship, by=items.site) <= dock
        exogenous:
          demand: poisson(items.mean_demand)
        let:
          sold: min(stock, demand)
        cost: sum(items.price * (demand - sold) + items.holding * (stock - sold))
        next: {stock: stock - sold + coming, coming: ship}
        metrics:
          fill: {sum: sold, per: demand}
        horizon: infinite
      baselines:
        cover:
          type: formula
          parameters: {periods: 3, safety: 1}
          decisions:
            ship: max(periods * items.mean_demand + safety * sqrt(items.mean_demand) - stock - coming, 0)
      """;

  private ManyItems() {}

  /** Writes the workbook into a folder, and gives the config that reads it. */
  static String config(Path folder, int products, int sites) throws IOException {
    Random random = new Random(1);
    Path file = folder.resolve("items.xlsx");
    double total = 0;
    try (OutputStream out = Files.newOutputStream(file);
        Workbook book = new Workbook(out, "ManyItems", "1.0")) {
      Worksheet sheet = book.newWorksheet("items");
      List<String> headers = List.of("Product", "Site", "Mean demand", "Price", "Holding");
      headers.forEach(header -> sheet.value(0, headers.indexOf(header), header));
      for (int product = 0, row = 1; product < products; product++) {
        double base = 2 * Math.pow(10, random.nextDouble());
        double price = 4 + 8 * random.nextDouble();
        for (int site = 0; site < sites; site++, row++) {
          double demand = base * (0.5 + random.nextDouble());
          total += demand;
          sheet.value(row, 0, "product " + product);
          sheet.value(row, 1, "site " + site);
          sheet.value(row, 2, demand);
          sheet.value(row, 3, price);
          sheet.value(row, 4, price * (0.02 + 0.06 * random.nextDouble()));
        }
      }
    }
    return CONFIG.formatted(file, Math.round(0.96 * total), Math.round(total / sites));
  }

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("items");
    Path config = Fixtures.write(folder.resolve("items.yaml"), config(folder, 200, 10));
    Path run = folder.resolve("run");
    long began = System.nanoTime();
    JsonObject result = Cli.run("train", config, "--out", run, "--json").json();
    double seconds = (System.nanoTime() - began) / 1e9;
    System.err.println("The run is in " + run + ", and warned of " + result.get("warnings"));
    List<String> rows =
        new ArrayList<>(
            IntStream.range(0, 2000)
                .mapToObj(
                    i ->
                        Text.format(
                            "product %d,site %d,%d,%d", i / 10, i % 10, 4 + i % 7, 3 + i % 5))
                .toList());
    Set<String> answers = answers(run, rows);
    Collections.shuffle(rows, new Random(1));
    long peak =
        Files.readAllLines(Path.of("/proc/self/status")).stream()
            .filter(line -> line.startsWith("VmHWM"))
            .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
            .sum();
    System.out.println(
        "| Items | Gap to the tuned rule, % | Seconds | Peak memory, MB | Rows answered | The same"
            + " when shuffled |\n"
            + "|--:|--:|--:|--:|--:|---|");
    System.out.println(
        Text.format(
            "| 2,000 | %+.2f | %.0f | %,d | %,d | %s |",
            result.getAsJsonObject("baselines").getAsJsonObject("cover").get("gap").getAsDouble(),
            seconds,
            peak / 1024,
            answers.size(),
            answers.equals(answers(run, rows)) ? "yes" : "no"));
  }

  private static Set<String> answers(Path run, List<String> rows) {
    String states = "product,site,stock,coming\n" + String.join("\n", rows);
    return Cli.withInput(states, "act", run, "--states", "-")
        .out()
        .lines()
        .skip(1)
        .collect(Collectors.toSet());
  }
}
