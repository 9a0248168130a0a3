package org.polgrad.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.testing.Fixtures;

class RecordedDataTest {
  @TempDir Path folder;
  private Path config;

  /**
   * The price is its row number. The config lies in another folder than the one that it extends.
   */
  @BeforeEach
  void writeFiles() throws IOException {
    Files.createDirectory(folder.resolve("base"));
    Fixtures.write(
        folder.resolve("base/prices.csv"),
        IntStream.range(0, 100)
            .mapToObj(row -> "d," + row)
            .collect(Collectors.joining("\n", "day,price\n", "\n")));
    Fixtures.write(
        folder.resolve("base/base.yaml"),
        """
        problem:
          data: {file: prices.csv, columns: {price: {known: 0}}}
          decisions: {x: {}}
          cost: x
          horizon: infinite
        """);
    config =
        Fixtures.write(
            folder.resolve("c.yaml"),
            "extends: base/base.yaml\n"
                + "policy:\n"
                + "  decisions:\n"
                + "    x: sum(window(price, -2, 0)) + price - t\n");
  }

  private JsonObject train(String... settings) {
    Stream<Object> flags = Stream.of(settings).flatMap(setting -> Stream.of("--set", setting));
    return Cli.run(
            Stream.concat(
                    Stream.of("train", config, "--out", folder.resolve("run"), "--json"), flags)
                .toArray())
        .json();
  }

  /** The mean of (t − 2) + (t − 1) over rows 80 to 99. */
  @Test
  void theTestPartRunsOnceThroughWithWindowsReachingBack() {
    assertThat(train().get("objective").getAsDouble()).isEqualTo(176);
  }

  /** Paths of 8 rows start at 80 and 88; the one at 96 does not fit. */
  @Test
  void finitePathsStartAtMultiplesOfTheHorizon() {
    assertThat(train("problem.horizon=8").get("objective").getAsDouble())
        .isEqualTo(8 * (2 * 87.5 - 3));
  }

  @Test
  void actingNeedsNoDataFile() throws IOException {
    train();
    Files.delete(folder.resolve("base/prices.csv"));
    assertThat(
            Cli.withInput(
                    "t,price[-2],price[-1],price[0]\n7,10,20,30.5\n",
                    "act",
                    folder.resolve("run/policy.safetensors"),
                    "--states",
                    "-")
                .out())
        .isEqualTo("x\n53.5\n");
  }

  @Test
  void checkSummarisesTheData() {
    assertThat(Cli.run("check", config, "--json").json().get("data"))
        .isEqualTo(JsonParser.parseString("{price: {rows: 100, mean: 49.5, min: 0, max: 99}}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "problem.data.columns.price.known=null",
        "policy.decisions.x=sum(window(price, 0, 2))",
        "policy={features: [\"window(price, -1, 3)\"]}",
        "problem.decisions.x.max=window(price, 1, 2)[0]"
      })
  void lookingAheadIsACompileError(String setting) {
    Cli.run("check", config, "--set", setting).assertRefused("look-ahead", "known");
  }

  @Test
  void aMissingFileOrColumnIsNamed() {
    Cli.run("check", config, "--data", folder.resolve("none.csv"))
        .assertRefused("none.csv", "does not exist");
    Cli.run("check", config, "--set", "problem.data.columns.price.from=cost")
        .assertRefused("no column 'cost'", "day, price");
    Cli.run("check", config, "--set", "problem.horizon=30")
        .assertRefused("validation part", "too few");
  }
}
