package org.polgrad.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.Policy;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.Hardware;
import org.polgrad.cli.Cli;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.LostSales;

/**
 * What a planner relies on, each against an answer found in another way: the worth of constants,
 * one policy for a range, and the costs of other decisions.
 */
public final class Planning {
  private static final String ON = "evaluation.sensitivity=true";

  /** The warehouse with two of its numbers as constants. */
  private static final List<String> WAREHOUSE =
      List.of(
          "problem.constants.depot_holding=0.3",
          "problem.constants.truck=52",
          "problem.constraints=[sum(ship) <= depot, sum(ship) <= truck]",
          "problem.cost=depot_holding * kept + holding @ left + penalty @ max(demand - stock, 0)",
          "baselines=null");

  private Planning() {}

  public static void main(String[] args) throws IOException {
    worths();
    ranges();
    alternatives();
  }

  private static Result train(Config config) {
    return new Request.Train(config, Hardware.automatic(), null, true).run(Listener.NONE).result();
  }

  private static Config warehouse(String setting) {
    return Fixtures.shipped(
        "warehouse", Stream.concat(WAREHOUSE.stream(), Stream.of(setting)).toArray(String[]::new));
  }

  private static void worths() {
    System.out.println(
        "| Problem | Constant | Reported | Reference | Difference, % |\n|---|---|--:|--:|--:|");
    Result newsvendor = train(Fixtures.shipped("newsvendor", ON));
    new TreeMap<>(Map.of("price", 14.55, "unit_cost", -17.0, "low", 4.55, "high", 2.45))
        .forEach((name, exact) -> worth("newsvendor", newsvendor, name, exact));
    worth(
        "budget-newsvendor", train(Fixtures.shipped("budget-newsvendor", ON)), "budget", 0.649476);
    Result lqr = train(Fixtures.shipped("lqr", ON));
    worth("lqr", lqr, "sd", 2 * lqr.baselines().get(0).objective() / 0.5);
    Result warehouse = train(warehouse(ON));
    worth("warehouse", warehouse, "depot_holding", retrained("depot_holding", 0.3, 0.05));
    worth("warehouse", warehouse, "truck", retrained("truck", 52, 1));
  }

  private static double retrained(String name, double value, double step) {
    DoubleUnaryOperator cost =
        at -> train(warehouse("problem.constants." + name + "=" + at)).policy().objective();
    return (cost.applyAsDouble(value + step) - cost.applyAsDouble(value - step)) / (2 * step);
  }

  private static void worth(String problem, Result result, String name, double reference) {
    double found =
        result.review().sensitivity().stream()
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow()
            .estimate()
            .value();
    System.out.println(
        Text.format(
            "| %s | `%s` | %s | %s | %+.1f |",
            problem,
            name,
            Text.number(found, 4),
            Text.number(reference, 4),
            100 * (found / reference - 1)));
  }

  private static void ranges() throws IOException {
    System.out.println(
        "\n"
            + "| Problem | Constant | One policy | Trained for it | Gap, % | Worst violation |\n"
            + "|---|---|--:|--:|--:|--:|");
    range("lost-sales", Files.readString(Path.of("configs/lost-sales.yaml")), "penalty", 4, 19);
    range(
        "budget-newsvendor",
        Files.readString(Path.of("configs/budget-newsvendor.yaml")),
        "budget",
        800,
        2000);
    range("8 items", ManyItems.config(Files.createTempDirectory("items"), 4, 2), "truck", 45, 75);
  }

  private static void range(String problem, String yaml, String name, double low, double high) {
    String key = "problem.constants." + name;
    DoubleFunction<Config> alone =
        value -> Fixtures.config(yaml, "baselines=null", key + "=" + value);
    Config ranged =
        Fixtures.config(
            yaml,
            "baselines=null",
            Text.format("%s={value: %s, range: [%2$s, %s]}", key, low, high));
    PolicyFile policy = Fixtures.fit(ranged, Listener.NONE);
    for (double value : new double[] {low, (low + high) / 2, high}) {
      Config config = alone.apply(value);
      Result one = Fixtures.evaluate(policy, config);
      double own =
          Fixtures.evaluate(Fixtures.fit(config, Listener.NONE), config).policy().objective();
      double gap = (one.maximise() ? -100 : 100) * (one.policy().objective() / own - 1);
      System.out.println(
          Text.format(
              "| %s | `%s` = %s | %s | %s | %+.2f | %s |",
              problem,
              name,
              Text.number(value),
              Text.number(one.policy().objective(), 5),
              Text.number(own, 5),
              gap,
              Text.number(one.worstViolation(), 1)));
    }
  }

  private static void alternatives() throws IOException {
    Path file = Files.createTempFile("lost-sales", ".safetensors");
    Files.write(file, Fixtures.fit(Fixtures.shipped("lost-sales"), Listener.NONE).encode());
    List<List<Integer>> states =
        List.of(
            List.of(3, 5, 4, 6),
            List.of(0, 0, 0, 0),
            List.of(10, 4, 5, 5),
            List.of(7, 6, 3, 2),
            List.of(15, 5, 5, 4),
            List.of(5, 5, 5, 5),
            List.of(1, 7, 7, 3),
            List.of(12, 2, 2, 6));
    String rows =
        states.stream()
            .map(state -> state.toString().replaceAll("[\\[\\] ]", ""))
            .collect(Collectors.joining("\n"));
    JsonArray explained =
        Cli.withInput(
                "stock,pipeline[0],pipeline[1],pipeline[2]\n" + rows,
                "explain",
                file,
                "--states",
                "-",
                "--json")
            .json()
            .getAsJsonArray("rows");
    Function<List<Integer>, int[]> sensible =
        state ->
            IntStream.rangeClosed(
                    0, Math.max(0, Math.min(9, 33 - state.stream().mapToInt(each -> each).sum())))
                .toArray();
    System.out.println(
        "\n"
            + "| Exact values of | Other orders | Within their 95% intervals | Median half-width |"
            + " Largest error |\n"
            + "|---|--:|--:|--:|--:|");
    LostSales optimum = new LostSales(sensible, states);
    compare("The policy", LostSales.under(Policy.load(file), states), states, explained, 15);
    compare("The optimum", optimum, states, explained, 15);
    compare("The optimum, within 2 units", optimum, states, explained, 2);
    Files.delete(file);
  }

  private static void compare(
      String name, LostSales exact, List<List<Integer>> states, JsonArray explained, int reach) {
    List<double[]> errors = new ArrayList<>();
    ToIntFunction<JsonElement> order =
        each -> each.getAsJsonObject().getAsJsonObject("decisions").get("order").getAsInt();
    for (int i = 0; i < states.size(); i++) {
      for (JsonElement other : explained.get(i).getAsJsonObject().getAsJsonArray("alternatives")) {
        double cost = other.getAsJsonObject().get("cost").getAsDouble();
        double low = other.getAsJsonObject().getAsJsonArray("interval").get(0).getAsDouble();
        if (order.applyAsInt(other) <= 15
            && Math.abs(order.applyAsInt(other) - order.applyAsInt(explained.get(i))) <= reach) {
          double truth =
              exact.extraCost(
                  states.get(i), order.applyAsInt(other), order.applyAsInt(explained.get(i)));
          errors.add(new double[] {Math.abs(cost - truth), cost - low});
        }
      }
    }
    System.out.println(
        Text.format(
            "| %s | %d | %d | %.2f | %.2f |",
            name,
            errors.size(),
            errors.stream().filter(each -> each[0] <= each[1]).count(),
            errors.stream().mapToDouble(each -> each[1]).sorted().toArray()[errors.size() / 2],
            errors.stream().mapToDouble(each -> each[0]).max().orElseThrow()));
  }
}
