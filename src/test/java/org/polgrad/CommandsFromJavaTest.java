package org.polgrad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.app.Exporting;

class CommandsFromJavaTest {
  private static final Experiment NEWSVENDOR =
      Experiment.load(Path.of("configs/newsvendor.yaml"))
          .with("training.updates", 200)
          .with("evaluation", Map.of("paths", 512, "improvement", false))
          .on("cpu", "simd", 1);

  /** It orders yesterday's sales, up to today's limit. */
  private static final Experiment SHOP =
      Experiment.parse(
          """
          problem:
            constants: {limit: {value: 50, range: [10, 90]}}
            data: {time: day, columns: {sales: {}}}
            decisions: {order: {min: 0, max: limit}}
            cost: abs(order - sales)
            horizon: infinite
          policy: {type: formula, decisions: {order: "sum(window(sales, -1, 0))"}}
          """);

  private static final Table SALES =
      Table.empty()
          .with("day", LocalDate.of(2024, 1, 1).datesUntil(LocalDate.of(2024, 1, 31)).toList())
          .with("sales", IntStream.range(0, 30).mapToDouble(day -> 1.001 * day).toArray());

  @TempDir Path folder;

  @Test
  void aCancelledRunResumesToTheResultOfAnUnbrokenOne() {
    List<Double> shares = new ArrayList<>();
    Experiment.Listener listener =
        new Experiment.Listener() {
          @Override
          public void validated(Experiment.Progress progress) {}

          @Override
          public void advanced(double share) {
            shares.add(share);
          }
        };
    Experiment.Run cut =
        NEWSVENDOR
            .heardBy(listener)
            .cancelledWhen(() -> shares.size() >= 50)
            .run(folder, Experiment.Existing.REFUSE);
    assertThat(cut.evaluation()).isNull();
    assertThat(shares).isSorted().hasSize(50);
    assertThatThrownBy(() -> NEWSVENDOR.run(folder, Experiment.Existing.REFUSE))
        .hasMessageContaining("already holds a run");
    Experiment.Run resumed = NEWSVENDOR.run(folder, Experiment.Existing.RESUME);
    Experiment.Run unbroken = NEWSVENDOR.run();
    assertThat(resumed.evaluation().policy()).isEqualTo(unbroken.evaluation().policy());
    assertThat(folder.resolve("report.html")).hasContent(resumed.report());
  }

  @Test
  void solveAndCheckGiveRecords() {
    Evaluation.Estimate optimal = NEWSVENDOR.solve().baselines().get("optimal").objective();
    assertThat(94.5).isBetween(optimal.low(), optimal.high());
    assertThat(NEWSVENDOR.check().gradientError()).isLessThan(1e-4);
    assertThat(
            NEWSVENDOR
                .with("problem.reward", "9 * min(order, demand) - unit_cost * order")
                .with("baselines", null)
                .check()
                .warnings())
        .anyMatch(warning -> warning.contains("price"));
  }

  @Test
  void dataFromArraysIsTestedAndSimulated() {
    Experiment experiment = SHOP.withData(SALES);
    Policy policy = experiment.train();
    assertThat(experiment.evaluate(policy).objective().value()).isCloseTo(1.001, within(1e-5));
    Table path = experiment.simulate(policy, 1);
    assertThat(path.numbers("t")).containsExactly(24, 25, 26, 27, 28, 29);
    assertThat(path.numbers("order")[0]).isCloseTo(23.023, within(1e-5));
    assertThatThrownBy(() -> Experiment.of(policy).evaluate(policy))
        .hasMessageContaining("give the table again");
  }

  @Test
  void aMissingValueIsPlacedInItsTable() {
    Table gap =
        Table.empty()
            .with("day", SALES.texts("day").subList(0, 3))
            .with("sales", Arrays.asList(1, null, 3));
    assertThatThrownBy(() -> SHOP.withData(gap).check())
        .hasMessageContainingAll(".parquet:3", "sales", "first row on line 2");
  }

  @Test
  void aDeploymentDecidesFromStatesOrAHistoryUnderTodaysConstants() {
    List<String> warnings = new ArrayList<>();
    Deployment deployed = Deployment.of(SHOP.withData(SALES).train()).warning(warnings::add);
    Table states = Table.empty().with("sales[-1]", 7, 20);
    assertThat(deployed.decide(states).numbers("order")).containsExactly(7, 20);
    assertThat(deployed.with("limit", 12).decide(states).numbers("order")).containsExactly(7, 12);
    assertThat(deployed.decide(states.with("Limit", 11, 13)).numbers("order"))
        .containsExactly(7, 13);
    assertThat(deployed.withHistory(SALES).decide(Table.empty()).numbers("order"))
        .containsExactly(1.001 * 29);
    assertThat(warnings).singleElement().asString().contains("29.029, far outside");
  }

  @Test
  void aDeploymentExplainsAndExports() throws Exception {
    Policy policy = NEWSVENDOR.with("problem.decisions.order.max", 12).train();
    Explanation.Row row =
        Deployment.of(policy).explain(Table.empty().with("shop", 1)).rows().get(0);
    assertThat(row.decisions()).containsEntry("order", 12.0);
    assertThat(row.binding()).containsExactly("order is at its max");
    assertThat(row.alternatives()).isNotEmpty().allMatch(other -> other.cost() > 0);
    Deployment.of(policy).exportOnnx(folder.resolve("own.onnx"));
    policy.save(folder.resolve("policy.safetensors"));
    Exporting.toOnnx(folder, folder.resolve("command.onnx"));
    assertThat(folder.resolve("own.onnx")).hasSameBinaryContentAs(folder.resolve("command.onnx"));
  }

  @Test
  void aSweepRanksTheBetterSettingFirst() {
    Experiment.Sweep sweep =
        NEWSVENDOR
            .with("policy", Map.of("type", "formula", "decisions", Map.of("order", "17")))
            .with(
                "sweep",
                Map.of("seeds", 1, "grid", Map.of("policy.decisions.order", List.of(11, 17))))
            .sweep(folder);
    assertThat(sweep.ranking()).extracting(Experiment.Sweep.Setting::rank).containsExactly(1, 2);
    assertThat(sweep.ranking().get(0).objective()).isCloseTo(94.5, within(3.0));
  }

  @Test
  void aShippedConfigIsCopied() throws IOException {
    assertThat(Installation.configs()).contains("lost-sales", "practice/hotel");
    Installation.copy("newsvendor", folder);
    assertThat(folder.resolve("newsvendor.yaml")).content().contains("unit_cost");
  }

  @Test
  void aTableRefusesColumnsThatDoNotFit() {
    assertThatThrownBy(() -> SALES.with("price", 1, 2))
        .hasMessageContaining("has 2 values, and the table has 30 rows");
    assertThatThrownBy(() -> SALES.with("day", new double[30])).hasMessageContaining("two columns");
    assertThatThrownBy(() -> SALES.numbers("sale")).hasMessageContaining("'sales'");
  }
}
