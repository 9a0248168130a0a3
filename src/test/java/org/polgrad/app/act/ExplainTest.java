package org.polgrad.app.act;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.Policy;
import org.polgrad.cli.Cli;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.LostSales;

class ExplainTest {
  @TempDir Path folder;

  private Path trained(String yaml) {
    Path run = folder.resolve("run");
    Cli.run(
            "train",
            Fixtures.write(
                folder.resolve("c.yaml"), yaml + "evaluation: {improvement: false, paths: 64}\n"),
            "--out",
            run,
            "--json")
        .json();
    return run;
  }

  private static JsonObject explain(Path policy, String states) {
    return Cli.withInput(states, "explain", policy, "--states", "-", "--json").json();
  }

  private static JsonObject row(JsonObject explained, int number) {
    return explained.getAsJsonArray("rows").get(number).getAsJsonObject();
  }

  private static List<JsonObject> objects(JsonObject row, String key) {
    return row.getAsJsonArray(key).asList().stream().map(JsonElement::getAsJsonObject).toList();
  }

  /**
   * The policy's file is that of a release which stored no ranges. The intervals are doubled, as
   * there are many.
   */
  @Test
  void otherOrdersCostWhatValueIterationSays() throws IOException {
    Path file = Path.of("checkpoints/lost-sales.safetensors");
    List<Integer> state = List.of(3, 5, 4, 6);
    JsonObject row = row(explain(file, "stock,pipeline[0],pipeline[1],pipeline[2]\n3,5,4,6\n"), 0);
    LostSales exact = LostSales.under(Policy.load(file), List.of(state));
    int own = row.getAsJsonObject("decisions").get("order").getAsInt();
    assertThat(objects(row, "alternatives")).hasSizeGreaterThan(3);
    for (JsonObject other : objects(row, "alternatives")) {
      int order = other.getAsJsonObject("decisions").get("order").getAsInt();
      double cost = other.get("cost").getAsDouble();
      double reach = cost - other.getAsJsonArray("interval").get(0).getAsDouble();
      if (order <= 15) {
        assertThat(cost).isCloseTo(exact.extraCost(state, order, own), within(2 * reach));
        assertThat(reach).isLessThan(0.2 + 0.05 * cost);
      }
    }
  }

  @Test
  void itNamesWhatBindsAndSharesOutALinearRuleExactly() {
    Path run =
        trained(
            """
            problem:
              state: {a: 1, b: 2}
              decisions: {x: {min: 0}, y: {min: 0, max: 5}}
              constraints: [x + y <= 20]
              cost: 2 * x + y
              horizon: 1
            policy: {decisions: {x: 3 * a + b, y: b}}
            """);
    JsonObject explained = explain(run, "a,b\n3,1\n9,9\n");
    JsonObject free = row(explained, 0);
    assertThat(free.getAsJsonArray("binding")).isEmpty();
    assertThat(free.get("typical")).hasToString("{\"x\":5.0,\"y\":2.0}");
    assertThat(objects(free, "inputs"))
        .extracting(each -> each.get("name").getAsString() + each.get("effects"))
        .containsExactly("a{\"x\":6.0,\"y\":0.0}", "b{\"x\":-1.0,\"y\":-1.0}");
    for (JsonObject other : objects(free, "alternatives")) {
      JsonObject made = other.getAsJsonObject("decisions");
      assertThat(other.get("cost").getAsDouble())
          .isCloseTo(
              2 * made.get("x").getAsDouble() + made.get("y").getAsDouble() - 21, within(1e-4));
    }
    assertThat(row(explained, 1).get("binding"))
        .hasToString("[\"x + y <= 20\",\"y is at its min\"]");
  }

  @Test
  void choicesGoByTheirNames() {
    Path run =
        trained(
            """
            problem:
              state: {wear: 1}
              decisions: {action: {choices: [wait, patch, renew], allowed: {patch: wear < 5}}}
              reward: -4 * (action == renew) - wear * (action == wait)
              horizon: 1
            policy: {decisions: {action: "[4, 0, wear]"}}
            """);
    JsonObject row = row(explain(run, "wear\n7\n"), 0);
    assertThat(row.get("decisions")).hasToString("{\"action\":\"renew\"}");
    assertThat(row.get("binding")).hasToString("[\"action may not be patch\"]");
    assertThat(objects(row, "alternatives"))
        .singleElement()
        .extracting(each -> each.get("decisions") + "" + each.get("cost"))
        .isEqualTo("{\"action\":\"wait\"}3.0");
    assertThat(Cli.withInput("wear\n7\n", "explain", run, "--states", "-").out())
        .contains("the chance of action = renew by +0.9");
  }

  @Test
  void anAlternativeThatMovesManyElementsNamesItsLargestChangeFirst() {
    Path run =
        trained(
            """
            problem:
              observed: {price: 'uniform(1, 2)'}
              decisions: {sell: {size: 5, min: 0}}
              constraints: ['sum(sell) <= 10']
              reward: price * sum(arange(5) * sell)
              horizon: 1
            policy: {decisions: {sell: 2 * price}}
            """);
    assertThat(Cli.withInput("price\n1.5\n", "explain", run, "--states", "-").out())
        .containsPattern("  sell\\[4] = 2\\.\\d+, sell\\[\\d] = 1\\.\\d+ and 3 more by less");
  }

  @Test
  void onRecordedDataItSaysWhyThereAreNoAlternatives() {
    Path prices = Fixtures.write(folder.resolve("p.csv"), "price\n" + "1\n3\n".repeat(20));
    Path run =
        trained(
            """
            problem:
              data: {file: %s, columns: {price: {known: 0}}}
              decisions: {sell: {min: 0, max: price}}
              reward: price * sell
              horizon: infinite
            policy: {decisions: {sell: 2}}
            """
                .formatted(prices));
    JsonObject explained = explain(run, "price\n1.5\n");
    assertThat(row(explained, 0).get("binding")).hasToString("[\"sell is at its max\"]");
    assertThat(row(explained, 0).getAsJsonArray("alternatives")).isEmpty();
    assertThat(explained.get("notes").toString()).contains("recorded data");
  }
}
