package org.polgrad.model.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.app.compare.Result;
import org.polgrad.baseline.Score;
import org.polgrad.cli.Cli;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.recovery.Recovery;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.TrainingPaths;
import org.polgrad.simulate.Window;
import org.polgrad.simulate.WindowCosts;
import org.polgrad.testing.Fixtures;

class PanelTest {
  private static final String STORE =
      """
      problem:
        data: {file: '%s', series: item, time: week, columns: {sales: {}, price: {}}, warmup: 2}
        state: {stock: 0}
        decisions: {order: {min: 0}}
        let: {left: 'max(stock + order - sales, 0)'}
        cost: left + price * max(sales - stock - order, 0)
        next: {stock: left}
        horizon: infinite
        metrics: {periods: {sum: t, per: 1}}
      baselines:
        rule: {type: formula, tune: false, decisions: {order: 'max(0, 1.5 * mean(window(sales, -3, 0)) - stock)'}}
      """;

  private static final int WEEKS = 40;

  @TempDir Path folder;

  /** Sales by item and week; NaN before an item starts and after it ends. */
  private static double[][] sales(int items, double largest) {
    Random random = new Random(1);
    double[][] sales = new double[items][WEEKS];
    for (double[] item : sales) {
      double size = 3 * Math.pow(largest, random.nextDouble());
      int from = random.nextInt(8);
      int to = WEEKS - random.nextInt(4);
      Arrays.setAll(
          item,
          week ->
              week < from || week >= to
                  ? Double.NaN
                  : Math.rint(size * (0.5 + random.nextDouble())));
    }
    return sales;
  }

  private static int price(int item) {
    return 3 + item % 5;
  }

  /** The rows are shuffled, since their order must not matter. */
  private Path longForm(double[][] sales) {
    List<String> rows = new ArrayList<>();
    for (int item = 0; item < sales.length; item++) {
      for (int week = 0; week < WEEKS; week++) {
        rows.add(
            Double.isNaN(sales[item][week])
                ? ""
                : "i" + item + "," + week + "," + sales[item][week] + "," + price(item) + "\n");
      }
    }
    Collections.shuffle(rows, new Random(2));
    return Fixtures.write(
        folder.resolve("long.csv"), "item,week,sales,price\n" + String.join("", rows));
  }

  /** The rule's total cost and counted weeks in one item, from a week on. */
  private static double[] byHand(double[] sales, int price, int from) {
    double[] total = new double[2];
    double stock = 0;
    int run = 0;
    for (int week = Math.max(3, from); week < WEEKS; week++) {
      if (!Double.isNaN(sales[week - 3] + sales[week])) {
        double level = Math.max(stock, (sales[week - 1] + sales[week - 2] + sales[week - 3]) / 2);
        stock = Math.max(level - sales[week], 0);
        total[0] += ++run > 2 ? stock + price * Math.max(sales[week] - level, 0) : 0;
        total[1] += run > 2 ? 1 : 0;
      }
    }
    return total;
  }

  @Test
  void theCostAndItsIntervalAreThoseOfWholeSeries() {
    double[][] sales = sales(30, 10);
    Result result =
        Fixtures.solve(
            Fixtures.config(
                STORE.formatted(longForm(sales)),
                "policy.features=[stock]",
                "problem.data.split=[0.3, 0.2, 0.5]",
                "baselines.bound={type: hindsight}"));
    List<double[]> items =
        IntStream.range(0, 30).mapToObj(item -> byHand(sales[item], price(item), 20)).toList();
    double weeks = items.stream().mapToDouble(item -> item[1]).sum();
    double mean = items.stream().mapToDouble(item -> item[0]).sum() / weeks;
    // The standard error of a ratio over clusters, and Student's quantile for 29 degrees of
    // freedom.
    double error =
        Math.sqrt(
                items.stream().mapToDouble(item -> Math.pow(item[0] - mean * item[1], 2)).sum()
                    * 30
                    / 29)
            / weeks;
    Score rule = result.baselines().get(0);
    assertThat(rule.objective()).isCloseTo(mean, within(1e-4));
    assertThat(rule.interval().high() - mean).isCloseTo(2.04523 * error, within(1e-3));
    assertThat(rule.measured().metrics().get("periods").value()).isBetween(29.0, 31.0);
    assertThat(result.baselines().get(1).objective()).isCloseTo(0, within(1e-4));
    assertThat(result.test()).isEqualTo("periods 22 to 39 of 30 series");
  }

  @Test
  void noWindowOrPathCrossesIntoAnotherSeries() {
    // Each series counts up from its own thousand, so a row from another one would show at once.
    Path file =
        Fixtures.write(
            folder.resolve("d.csv"),
            "s,x\n"
                + IntStream.range(0, 20)
                    .boxed()
                    .flatMap(
                        series ->
                            IntStream.range(0, 12 + series)
                                .mapToObj(row -> series + "," + (1000 * series + row) + "\n"))
                    .collect(Collectors.joining()));
    for (String horizon : List.of("infinite", "3")) {
      Problem problem =
          Fixtures.problem(
              "problem: {data: {file: '"
                  + file
                  + "', series: s, by: series, columns: {x: {known: 1}}}, state: {before: x - 1},"
                  + " decisions: {u: {}}, next: {before: x}, cost: 'abs(x - before - 1) +"
                  + " abs(sum(window(x, -1, 2)) - 3 * x) + 0 * u', horizon: "
                  + horizon
                  + "}");
      Window window = new Window(horizon.equals("3") ? 2 : 15, 2, true, Scale.unit(1));
      try (Engine engine = Fixtures.engine("simd", Precision.FLOAT64);
          Workspace workspace = engine.open(List.of())) {
        WindowCosts costs =
            new WindowCosts(
                new TrainingPaths(
                    problem, Controller.of(List.of(Nodes.ZERO)), window, Recovery::hasEscaped),
                256,
                workspace);
        IntStream.range(0, 10)
            .forEach(update -> assertThat(costs.measure(update, update, 0)).containsOnly(0));
      }
    }
  }

  @Test
  void longAndWideFormsGiveTheSameRun() {
    double[][] sales = sales(30, 10);
    Path wide =
        Fixtures.write(
            folder.resolve("wide.csv"),
            IntStream.range(0, WEEKS)
                    .mapToObj(week -> "w" + week)
                    .collect(Collectors.joining(",", "price,item,", "\n"))
                + IntStream.range(0, 30)
                    .mapToObj(
                        item ->
                            price(item)
                                + ",i"
                                + item
                                + Arrays.stream(sales[item])
                                    .mapToObj(value -> Double.isNaN(value) ? "," : "," + value)
                                    .collect(Collectors.joining())
                                + "\n")
                    .collect(Collectors.joining()));
    Result tall =
        Fixtures.train(
            Fixtures.config(
                STORE.formatted(longForm(sales)), "training.updates=20", "problem.data.by=series"));
    Result broad =
        Fixtures.train(
            Fixtures.config(
                STORE.formatted(wide),
                "training.updates=20",
                "problem.data.by=series",
                "problem.data.time=null",
                "problem.data.columns.sales={across: [w0, w39]}"));
    assertThat(broad.policy().objective()).isEqualTo(tall.policy().objective());
    assertThat(broad.test()).endsWith("of 6 series");
  }

  @Test
  void aColumnForEachSeriesSharesTheOtherColumns() {
    Path file =
        Fixtures.write(
            folder.resolve("d.csv"),
            "day,rain,fish,lamb\n2024-01-01,5,,10\n2024-01-02,6,2,20\n2024-01-03,7,3,30\n");
    Dataset data =
        Fixtures.problem(
                "problem: {data: {file: '"
                    + file
                    + "', time: day, columns: {sales: {from: [lamb, fish]}, rain: {}}}, decisions:"
                    + " {u: {}}, cost: u, horizon: 1}")
            .data();
    assertThat(data.column("sales")).containsExactly(2, 3, 10, 20, 30);
    assertThat(data.column("rain")).containsExactly(6, 7, 5, 6, 7);
    assertThat(data.column("t")).containsExactly(1, 2, 0, 1, 2);
    assertThat(data.notes()).isEmpty();
  }

  @Test
  void absentAndRepeatedPeriodsAreNeverSilent() {
    Path file =
        Fixtures.write(
            folder.resolve("d.csv"),
            "item,week,sales,price\na,1,5,2\na,3,7,2\nb,1,1,4\nb,2,2,4\nb,3,3,4\n");
    String config = STORE.formatted(file);
    assertThat(Fixtures.problem(config).data().notes())
        .singleElement()
        .asString()
        .contains("'a' has no row for period 2", "zero");
    Dataset filled = Fixtures.problem(config, "problem.data.missing=zero").data();
    assertThat(filled.column("sales")).containsExactly(5, 0, 7, 1, 2, 3);
    assertThat(filled.column("price")).containsExactly(2, 2, 2, 4, 4, 4);
    assertThat(filled.notes().get(0)).contains("kept its value: price");
    Fixtures.write(file, "item,week,sales,price\na,1,5,2\na,1,7,2\n");
    assertThatThrownBy(() -> Fixtures.problem(config))
        .hasMessageContaining("d.csv:3")
        .hasMessageContaining("a second row");
  }

  @Test
  void smallAndLargeSeriesAreBothServedAndTheMorningJobAgrees() throws IOException {
    double[][] sales = sales(200, 1000);
    Path data = longForm(sales);
    Path config = Fixtures.write(folder.resolve("c.yaml"), STORE.formatted(data));
    Path policy = folder.resolve("run/policy.safetensors");
    Cli.run(
            "train",
            config,
            "--out",
            folder.resolve("run"),
            "--set",
            "training.updates=300",
            "--set",
            "problem.data.by=series",
            "--json")
        .json();
    assertThat(folder.resolve("run/report.html"))
        .content()
        .contains("Spread over series", "The worst series");
    List<String[]> rows =
        Cli.run("simulate", policy).out().lines().skip(1).map(line -> line.split(",")).toList();
    for (boolean small : new boolean[] {true, false}) {
      // Sales are uniform within half of their mean either way, so the best order costs p / (p + 1)
      // / 2 of that mean.
      List<String[]> own =
          rows.stream()
              .filter(row -> sales[Integer.parseInt(row[1].substring(1))][20] < 60 == small)
              .toList();
      double least =
          own.stream()
              .mapToDouble(
                  row -> Double.parseDouble(row[5]) / (1 + 1 / Double.parseDouble(row[6])) / 2)
              .sum();
      assertThat(own.stream().mapToDouble(row -> Double.parseDouble(row[7])).sum() / least)
          .isBetween(0.9, 1.25);
    }

    String[] row = rows.stream().filter(each -> each[2].equals("30")).findFirst().orElseThrow();
    Path history =
        Files.write(
            folder.resolve("history.csv"),
            Files.readAllLines(data).stream()
                .filter(line -> !line.matches("\\w+,3\\d,.*"))
                .toList());
    Cli morning =
        Cli.withInput(
            "stock,item\n" + row[3] + "," + row[1] + "\n",
            "act",
            policy,
            "--data",
            history,
            "--states",
            "-");
    assertThat(morning.out()).as(morning.err()).startsWith("item,order\n" + row[1] + ",");
    assertThat(Double.parseDouble(morning.out().strip().replaceAll("(?s).*,", "")))
        .isCloseTo(Double.parseDouble(row[4]), withinPercentage(0.01));
    assertThat(morning.err()).contains("period 30");
    Cli.withInput("stock,item\n1,i999\n", "act", policy, "--data", history, "--states", "-")
        .assertRefused("no series 'i999'");
    Cli.withInput("stock,item,time\n1,i1,33\n", "act", policy, "--data", history, "--states", "-")
        .assertRefused("period 30", "lacks");
    Cli.run("act", policy, "--data", history).assertRefused("--states", "stock");
    assertThat(
            Cli.run("evaluate", policy, "--set", "problem.data.by=time", "--json")
                .json()
                .get("warnings")
                .toString())
        .contains("invalid");
    assertThat(Cli.run("evaluate", policy, "--json").json().get("warnings").toString())
        .doesNotContain("invalid");
  }

  @Test
  void weeklySalesReadToTheirPublishedFigures() {
    Dataset data =
        Fixtures.problem(
                STORE.formatted(Fixtures.realData("uci-weekly-sales.csv")),
                "problem.data.series=Product_Code",
                "problem.data.time=null",
                "problem.data.columns={sales: {across: [W0, W51]}, price: MAX}")
            .data();
    assertThat(data.panel().count()).isEqualTo(811);
    assertThat(data.rows()).isEqualTo(42_172);
    assertThat(Arrays.stream(data.column("sales")).average().orElseThrow())
        .isCloseTo(8.898961, within(1e-6));
  }

  /** The series' totals are 2, 4, … 20, whose mean is 11 whatever the risk. */
  @Test
  void underARiskTheSeriesAreStillShownByTheirMeanCosts() throws IOException {
    StringBuilder rows = new StringBuilder("item,sales\n");
    for (int item = 1; item <= 10; item++) {
      rows.append(("i" + item + "," + item + "\n").repeat(40));
    }
    Files.writeString(folder.resolve("flat.csv"), rows);
    Path config =
        Files.writeString(
            folder.resolve("flat.yaml"),
            """
            problem:
              data: {file: flat.csv, series: item, columns: {sales: {}}}
              decisions: {order: {min: 0}}
              cost: sales + order
              horizon: 2
              risk: {cvar: 0.8}
            policy: {decisions: {order: 0}}
            """);
    Cli.run("train", config, "--out", folder.resolve("flat"), "--json").json();
    assertThat(folder.resolve("flat/report.html"))
        .content()
        .contains("mean 11<", "Nine in ten series have a cost between 2 and 20");
  }
}
