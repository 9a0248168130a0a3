package org.polgrad.model.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.OpenJob;
import org.polgrad.cli.Cli;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.testing.Fixtures;

/**
 * A market that publishes tomorrow's prices at 13:00. The price of row r is r, so a value names its
 * row.
 */
class KnownRowsTest {
  @TempDir Path folder;

  private Path prices(int rows, IntToDoubleFunction price) {
    return Fixtures.write(
        folder.resolve(rows + ".csv"),
        "at,price\n"
            + IntStream.range(0, rows)
                .mapToObj(
                    row ->
                        LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(row)
                            + ","
                            + price.applyAsDouble(row)
                            + "\n")
                .collect(Collectors.joining()));
  }

  private static String battery(Path prices) {
    return """
    problem:
      data: {file: '%s', time: at, columns: {price: {known: 'if(hour < 13, 23 - hour, 47 - hour)'}}}
      state: {level: 0}
      decisions: {flow: {min: 'max(-1, -level)', max: 'min(1, 4 - level)'}}
      cost: price * flow
      next: {level: level + flow}
      horizon: infinite
    baselines:
      plan: {type: lookahead, periods: 35, forecast: {price: 'window(price, -24, 11)'}}
    """
        .formatted(prices);
  }

  @Test
  void aRowThatIsNotYetKnownReadsAsTheLastKnownOne() {
    Path config = Fixtures.write(folder.resolve("c.yaml"), battery(prices(480, row -> row)));
    Cli.run(
            "train",
            config,
            "--out",
            folder.resolve("run"),
            "--set",
            "baselines=null",
            "--set",
            "problem.decisions.flow={}",
            "--set",
            "policy.decisions={flow: 'sum(window(price, 30, 31))'}",
            "--json")
        .json();
    Path policy = folder.resolve("run/policy.safetensors");
    Cli.run("simulate", policy)
        .out()
        .lines()
        .skip(1)
        .map(line -> line.split(","))
        .forEach(
            row -> {
              int t = Integer.parseInt(row[1]);
              assertThat(Double.parseDouble(row[3]))
                  .isEqualTo(Math.min(t + 30, t / 24 * 24 + (t % 24 < 13 ? 23 : 47)));
            });
    Path history = prices(48, row -> row);
    assertThat(
            Cli.withInput(
                    "time\n2024-01-01 12:00\n2024-01-01 13:20\n2024-01-02 09:00\n",
                    "act",
                    policy,
                    "--data",
                    history,
                    "--states",
                    "-")
                .out())
        .isEqualTo("flow\n23\n43\n47\n");
    Cli.withInput("time\n2024-01-02 13:00\n", "act", policy, "--data", history, "--states", "-")
        .assertRefused("lacks");
    Cli.run("act", policy, "--data", history).assertRefused("'time'");
  }

  @Test
  void unknownRowsNeverChangeADecision() {
    double[] noise = new Random(1).doubles(480, 0, 50).toArray();
    Config config = Fixtures.config(battery(prices(480, row -> noise[row])));
    // Noon of day 17. From the next midnight on, the second record differs.
    int noon = 17 * 24 + 12;
    Config changed =
        Fixtures.config(
            battery(prices(481, row -> row < noon + 12 ? noise[row] : 500 * (row % 2))));
    List<double[]> decided = new ArrayList<>();
    for (Config each : List.of(config, changed)) {
      try (OpenJob job = Fixtures.open(each)) {
        List<Node> seen = job.baseline("plan").controller().orElseThrow().roots();
        seen.add(job.stated.model().body().features());
        seen.add(
            new PolicyModel(job.problem, each.policy().with(PolicySpec.DefaultFeatures.RELATIVE))
                .body()
                .features());
        Node closed =
            new ClosedLoop(job.problem, Controller.of(List.of(Nodes.ZERO)), false)
                .close(Nodes.concat(seen));
        for (int t : new int[] {noon, noon + 1}) {
          decided.add(
              Interpreter.evaluate(
                  closed,
                  Map.of(
                      job.problem.time(),
                      new double[] {t},
                      job.problem.states().get(0).input(),
                      new double[] {2})));
        }
      }
    }
    assertThat(decided.get(2)).containsExactly(decided.get(0));
    assertThat(decided.get(3)).isNotEqualTo(decided.get(1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          policy.features=['window(price, 0, 36)']                       | only rows up to t+34
          problem.decisions.flow.max=sum(window(price, 12, 13))          | always known
          problem.data.columns.price.known=price                         | follows from the time
          """)
  void misuseIsRefused(String setting, String message) {
    assertThatThrownBy(
            () -> Fixtures.model(Fixtures.config(battery(prices(480, row -> row)), setting)))
        .hasMessageContaining(message);
  }
}
