package org.polgrad.model.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.polgrad.app.compare.Result;
import org.polgrad.testing.Fixtures;

class CommonRulesTest {
  static Stream<Arguments> recipes() throws IOException {
    return Pattern.compile("\\| ([^|]+) \\| `(\\{[^|]+})` \\| `([^|]+)` \\|")
        .matcher(Files.readString(Path.of("docs/rules.md")))
        .results()
        .map(row -> Arguments.of(row.group(1), row.group(2), row.group(3)));
  }

  /** The optimum is 6.84, the best base stock costs 7.27, and the best constant order over 8. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("recipes")
  void everyRuleOfTheManualTunesToASoundOne(String form, String parameters, String order) {
    Result result =
        Fixtures.train(
            Fixtures.shipped(
                "lost-sales",
                "baselines=null",
                Fixtures.QUICK_TEST,
                "policy={parameters: " + parameters + ", decisions: {order: '" + order + "'}}"));
    assertThat(result.policy().objective()).isBetween(6.8, 7.35);
    assertThat(result.policy().parameters()).isNotEmpty();
  }
}
