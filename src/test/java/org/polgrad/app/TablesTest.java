package org.polgrad.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.Policy;
import org.polgrad.cli.Cli;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.testing.Fixtures;

/** Items with names, from their table to the day's decisions. */
class TablesTest {
  private static final String ITEMS =
      """
      Product,Site,Unit price,Mean,Remark
      apples,north,3,10,fresh
      pears,south,5,20,
      apples,south,4,30,
      =plums,north,2,40,
      """;

  /** The rule ships the mean less the stock, so each answer can be checked by hand. */
  private static final String CONFIG =
      """
      problem:
        tables:
          items: {file: items.csv, names: [product, site]}
          sites: {names: site, rows: [{site: south, room: 100}, {site: north, room: 45}]}
        constants: {waste: 0.5}
        state:
          stock: {size: items}
          depot: 500
        decisions:
          ship: {size: items, min: 0}
        constraints:
          - sum(ship, by=items.site) <= sites.room
          - sum(ship) <= depot
        let:
          sold: min(stock + ship, items.mean)
        reward: sum(items.unit_price * sold - waste * ship)
        next: {stock: stock + ship - sold}
        metrics:
          fill: {sum: sold, per: items.mean}
        horizon: 1
      policy: {decisions: {ship: items.mean - stock}}
      """;

  private static final String TODAY =
      """
      site,product,depot,stock
      south,apples,500,1
      north,'=plums,,20
      north,apples,,3
      south,pears,500,4
      """;

  @TempDir static Path folder;
  private static Path run;
  private static JsonObject result;

  @BeforeAll
  static void train() {
    Fixtures.write(folder.resolve("items.csv"), ITEMS);
    run = folder.resolve("run");
    result =
        Cli.run(
                "train",
                Fixtures.write(folder.resolve("shop.yaml"), CONFIG),
                "--out",
                run,
                "--json")
            .json();
  }

  private static Cli act(String states, Object... more) {
    return Cli.withInput(
        states, Stream.concat(Stream.of("act", run, "--states", "-"), Stream.of(more)).toArray());
  }

  private static Cli check(String items, String... settings) {
    Stream<String> all =
        Stream.concat(
            Stream.of(
                "problem.tables.items.file=" + Fixtures.write(folder.resolve("other.csv"), items)),
            Stream.of(settings));
    return Cli.run(
        Stream.concat(
                Stream.of("check", folder.resolve("shop.yaml")),
                all.flatMap(each -> Stream.of("--set", each)))
            .toArray());
  }

  /** The north has room for 45 of the 50 that it wants, though its table lists it last. */
  @Test
  void sumsBySiteMeetTheirLimitsByName() {
    JsonObject metrics = result.getAsJsonObject("metrics");
    ToDoubleFunction<String> fill =
        name -> metrics.getAsJsonObject(name).get("value").getAsDouble();
    assertThat(fill.applyAsDouble("fill[apples,north]")).isCloseTo(0.75, within(1e-6));
    assertThat(fill.applyAsDouble("fill[pears,south]")).isCloseTo(1, within(1e-6));
    assertThat(fill.applyAsDouble("fill")).isCloseTo(0.95, within(1e-6));
    assertThat(result.get("objective").getAsDouble())
        .isCloseTo(3 * 7.5 + 100 + 120 + 2 * 37.5 - 47.5, within(1e-4));
  }

  @Test
  void actAnswersEachItemInTheOrderAsked() {
    assertThat(act(TODAY).out())
        .isEqualTo(
            "product,site,ship\n"
                + "apples,south,29\n"
                + "'=plums,north,20\n"
                + "apples,north,7\n"
                + "pears,south,16\n");
  }

  @Test
  void aLineOfDashesIsNoItem() {
    assertThat(act(TODAY.replace("stock\n", "stock\n,,-,-\n")).out()).isEqualTo(act(TODAY).out());
    assertThat(check(ITEMS.replace("Remark\n", "Remark\n,,-,-,\n")).out())
        .contains("items: 4 rows");
  }

  @Test
  void actAlsoTakesARowForEachState() {
    String header =
        "\"stock[apples,north]\",\"stock[pears,south]\",\"stock[apples,south]\",\"stock[=plums,north]\"";
    assertThat(act(header + ",depot\n3,4,1,20,500\n").out())
        .isEqualTo(header.replace("stock", "ship") + "\n7,16,29,20\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          south,pears,500,4 | ``                  | there is no row for 'pears,south'
          south,pears       | south,apples        | 'apples,south' stands twice, here and on line 2
          south,pears       | south,paers         | no item 'paers,south'. Maybe you meant 'pears,south'
          pears,500,4       | pears,500,          | 'stock[pears,south]' is missing
          pears,500         | pears,400           | 'depot' is 400 here, and 500 in a row above
          apples,500,1      | apples,tbd,tbd      | :2: passed over a line of units
          site,product      | site,prodcut        | has no column 'product'
          """)
  void aFaultyRowIsNamed(String from, String to, String message) {
    act(TODAY.replace(from, to)).assertRefused(message);
  }

  @Test
  void aChangedCellOfTheTableIsRefused() {
    String sheet =
        "product,site,unit price,depot,stock\n"
            + "apples,north,3,500,0\n"
            + "pears,south,%s,500,0\n"
            + "apples,south,4,500,0\n"
            + "=plums,north,2,500,0\n";
    assertThat(act(sheet.formatted(5)).exit()).isZero();
    act(sheet.formatted(6)).assertRefused("trained with 5 for 'pears,south'");
  }

  @Test
  void javaTakesAndGivesItemsByName() throws IOException {
    Policy policy = Policy.load(run);
    Map<String, Integer> stock =
        new HashMap<>(
            Map.of("apples,south", 1, "=plums,north", 20, "apples,north", 3, "pears,south", 4));
    Map<String, Object> state = Map.of("stock", stock, "depot", 500);
    assertThat(policy.decide(state).byItem("ship"))
        .containsEntry("pears,south", 16.0)
        .containsEntry("apples,north", 7.0)
        .hasSize(4);
    assertThat(policy.inputs()).contains("stock[pears,south]");
    stock.put("figs,north", 1);
    assertThatThrownBy(() -> policy.decide(state)).hasMessageContaining("no item 'figs,north'");
  }

  @Test
  void aSavedPolicyFollowsItsItemsIntoAShuffledTable() {
    List<String> lines = new ArrayList<>(ITEMS.lines().toList());
    Collections.rotate(lines.subList(1, 5), 1);
    Path shuffled = Fixtures.write(folder.resolve("shuffled.csv"), String.join("\n", lines));
    JsonObject again =
        Cli.run("evaluate", run, "--json", "--set", "problem.tables.items.file=" + shuffled).json();
    assertThat(again.get("objective").getAsDouble())
        .isCloseTo(result.get("objective").getAsDouble(), within(1e-4));
    Path renamed = Fixtures.write(folder.resolve("renamed.csv"), ITEMS.replace("pears", "figs"));
    Cli.run("evaluate", run, "--set", "problem.tables.items.file=" + renamed)
        .assertRefused("other items", "figs,south");
  }

  @Test
  void simulateAndTheReportCarryTheNames() throws IOException {
    assertThat(Cli.run("simulate", run, "--paths", 1).out())
        .contains("\"ship[pears,south]\"", "\"fill[apples,north].sum\"");
    assertThat(Files.readString(run.resolve("report.html")))
        .contains("By item", "<td>pears</td>", "most for [north]");
    assertThat(Files.readString(run.resolve("config.yaml"))).doesNotContain("fresh", "items.csv");
  }

  @Test
  void aFaultyTableIsRefusedWithItsLine() {
    check(ITEMS + "pears,south,1,1,\n")
        .assertRefused("other.csv:6", "'pears,south' stands twice, here and on line 3");
    check(ITEMS.replace("5,20", "five,20")).assertRefused("other.csv:3", "'five' is not a number");
    check(ITEMS.replace("5,20", ",20")).assertRefused("other.csv:3", "missing");
    check(ITEMS.replace("pears,south", "pears,west")).assertRefused("only one of them has 'west'");
    check(ITEMS, "problem.let.sold=items.remrak")
        .assertRefused("'remrak'", "Maybe you meant 'Remark'");
    check(ITEMS, "problem.let.sold=items.site").assertRefused("holds text");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sites.room[items.site]                              | 45 100 100 45
          mean(items.mean, by=items.site)                     | 25 25
          sum(items.mean, by=items.product)                   | 40 20 40
          sum(1, by=items.product)                            | 2 1 1
          sites.room - sum(items.mean, by=items.site)         | 50 -5
          sites.room @ sum(items.unit_price, by=items.site)   | 1125
          sum(transpose([items.mean, items.mean]) * items.unit_price, 1) | 60 200 240 160
          sum(transpose([items.mean, items.unit_price]), by=items.site)  | 50 5 50 9
          """)
  void expressionsPairItemsByName(String expression, String expected) {
    String yaml =
        CONFIG
            .replace("items.csv", folder.resolve("items.csv").toString())
            .replace("{waste: 0.5}", "{waste: 0.5, x: \"" + expression + "\"}");
    Value value = Fixtures.problem(yaml).scope().lookup("x", new Source(Place.of("test"), "x"));
    assertThat(value.node().values())
        .containsExactly(Stream.of(expected.split(" ")).mapToDouble(Double::parseDouble).toArray());
  }

  @Test
  void aMatrixHasAColumnForWhatTheRowsDoNotName() {
    String yaml =
        """
        problem:
          tables:
            plants: {names: plant, rows: [{plant: Ayr}, {plant: Bath}]}
            markets: {names: market, rows: [{market: east, share: 0.25}, {market: west, share: 0.75}]}
          state:
            stock: {size: [plants, 2]}
          decisions:
            send: {size: [plants, markets]}
          cost: sum(send)
          horizon: 1
        policy: {decisions: {send: "[sum(stock[0]) * markets.share, sum(stock[1]) * markets.share]"}}
        """;
    Path out = folder.resolve("matrix");
    Cli.run("train", Fixtures.write(folder.resolve("matrix.yaml"), yaml), "--out", out, "--json")
        .json();
    assertThat(
            Cli.withInput(
                    "plant,stock[0],stock[1]\nBath,6,2\nAyr,1,3\n", "act", out, "--states", "-")
                .out())
        .isEqualTo("plant,send[east],send[west]\nBath,2,6\nAyr,1,3\n");
  }
}
