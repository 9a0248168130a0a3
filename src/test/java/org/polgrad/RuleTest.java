package org.polgrad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A function as a baseline, against the same rule as a formula, which the engine runs itself. */
class RuleTest {
  private static final String STOCK =
      """
      problem:
        state: {stock: 3}
        decisions: {order: {min: 0}}
        exogenous: {demand: "exponential(5)"}
        cost: max(stock + order - demand, 0) + 4 * max(demand - stock - order, 0)
        next: {stock: "max(stock + order - demand, 0)"}
        metrics: {short: demand > stock + order}
        %s
      baselines:
        formula: {type: formula, decisions: {order: "max(9 - stock, 0)"}}
      """;

  private static final String LIMITS =
      """
      problem:
        state: {x: 0}
        decisions:
          load: {size: 2, min: 0, max: 5, integer: true}
          mode: {choices: [rest, work], allowed: {work: x > 0}}
        constraints: [sum(load) <= 8]
        cost: sum(load) + (mode == work)
        next: {x: x}
        horizon: 2
      evaluation: {paths: 4}
      """;

  private static Table upToNine(Table states) {
    return Table.empty()
        .with(
            "order", Arrays.stream(states.numbers("stock")).map(x -> Math.max(9 - x, 0)).toArray());
  }

  private static void assertSameAsFormula(Map<String, Evaluation.Score> rows) {
    Evaluation.Score mine = rows.get("mine");
    assertThat(mine)
        .usingRecursiveComparison()
        .ignoringFields("note")
        .withEqualsForType((a, b) -> Math.abs(a - b) <= 1e-4 * Math.abs(b), Double.class)
        .isEqualTo(rows.get("formula"));
    assertThat(mine.objective().value()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "horizon: infinite",
        "horizon: infinite; discount: 0.8",
        "horizon: 6; discount: 0.9; terminal: 7 * stock",
        "horizon: 30; stop: demand > 9",
        "horizon: 4; risk: {cvar: 0.9}"
      })
  void itHasTheFiguresOfTheFormula(String keys) {
    assertSameAsFormula(
        Experiment.parse(STOCK.formatted(keys.replace("; ", "\n  ")))
            .with("evaluation.paths", 96)
            .against("mine", RuleTest::upToNine)
            .solve()
            .baselines());
  }

  @Test
  void itIsAskedOnTheImagesOfAntitheticPathsToo() {
    Experiment.Solution solved =
        Experiment.parse(STOCK.formatted("horizon: 2"))
            .with("problem.exogenous.demand", "normal(5, 1)")
            .with("problem.cost", "1 + order + 300 * (demand - 5)")
            .against("mine", RuleTest::upToNine)
            .solve();
    assertThat(solved.text()).contains("antithetic pairs");
    assertSameAsFormula(solved.baselines());
  }

  @Test
  void onSeriesOfUnevenLengthsItHasTheFiguresOfTheFormula() {
    List<String> items =
        IntStream.range(0, 900).mapToObj(row -> "item " + (int) Math.sqrt(row)).toList();
    Table sales =
        Table.empty()
            .with("item", items)
            .with("demand", new SplittableRandom(1).doubles(900, 0, 12).toArray());
    assertSameAsFormula(
        Experiment.parse(STOCK.formatted("horizon: infinite"))
            .with("problem.exogenous", null)
            .with(
                "problem.data",
                Map.of("series", "item", "columns", Map.of("demand", Map.of()), "warmup", 1))
            .withData(sales)
            .against("mine", RuleTest::upToNine)
            .solve()
            .baselines());
  }

  @Test
  void besideAnOnlineRunItIsLeftOutWithAWarning() {
    Evaluation result =
        Experiment.load(Path.of("configs/server.yaml"))
            .with("training.updates", 2)
            .with("baselines", null)
            .against("mine", states -> Table.empty().with("slice", 1))
            .run()
            .evaluation();
    assertThat(result.baselines()).isEmpty();
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("'mine' is left out"));
  }

  @Test
  void itIsShownNoHiddenStateAndNoStateThatHoldsTheFuture() {
    Set<String> shown = new HashSet<>();
    Experiment.parse(
            """
            problem:
              data: {columns: {price: {known: 0}}}
              state: {open: 0, secret: {initial: 0, hidden: true}, ahead: 0}
              decisions: {x: {}}
              cost: (x - ahead - secret - open)^2
              next: {open: price, secret: price, ahead: "sum(window(price, 3, 4))"}
              horizon: infinite
            policy: {features: [open]}
            """)
        .withData(Table.empty().with("price", new SplittableRandom(1).doubles(60).toArray()))
        .against(
            "mine",
            states -> {
              shown.addAll(states.columns());
              return Table.empty().with("x", states.numbers("open"));
            })
        .solve();
    assertThat(shown).containsExactlyInAnyOrder("open", "t", "price[0]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          -1  | rest | 'load[1]' is below its min by 1
          4.5 | rest | the constraint 'sum(load) <= 8' is missed by 0.5
          1.5 | rest | 'load[1]' is 1.5, and must be whole
          NaN | rest | 'load[1]' is NaN, and must be a finite number
          1   | work | 'mode' is 'work', which 'allowed' rules out
          1   | play | 'mode' is the text 'play', and must be one of rest, work
          """)
  void anInfeasibleAnswerNamesThePathThePeriodAndTheLimit(double load, String mode, String cause) {
    Experiment.Rule rule =
        states -> {
          boolean late = states.numbers("t")[0] == 1;
          return Table.empty()
              .with("load[0]", 4, 4, 4, 4)
              .with("load[1]", 4, 4, late ? load : 4, -1e-12)
              .with("mode", List.of("rest", "rest", late ? mode : "rest", "rest"));
        };
    assertThatThrownBy(() -> Experiment.parse(LIMITS).against("mine", rule).solve())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("the baseline 'mine': on path 2 in period 1, " + cause + ".");
  }
}
