package org.polgrad.app.check;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.testing.Fixtures;

class SlipsTest {
  private static final String SOUND =
      """
      problem:
        constants: {holding: 1, price: 5}
        state: {stock: 0}
        decisions: {order: {min: 0, max: 20}, scrap: {min: 0, max: stock}}
        exogenous: {demand: poisson(5)}
        let:
          sold: min(stock - scrap, demand)
        cost: holding * stock - price * sold + order - 0.5 * scrap
        next: {stock: stock - scrap - sold + order}
        horizon: infinite
      """;

  @Test
  void aSoundConfigHasNone() {
    assertThat(Fixtures.check(Fixtures.config(SOUND)).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {stock: 0}      | {stock: 0, age: 0}  | nothing changes the state 'age'
          holding * stock | 1 * stock           | the constant 'holding' is never read
          scrap, demand)  | scrap, 5)           | the draw 'demand' is never read
          min: 0, max: 20 | max: 20             | the cost can fall without limit, the more 'order' is made low
          - sold + order} | - demand + order}   | the cost can fall without limit over time
          """)
  void aSlipIsWarnedOf(String from, String to, String warning) {
    String yaml =
        SOUND
            .replace(from, to)
            .replace("max: stock", "max: 'max(stock, 0)'")
            .replace("min(stock - scrap,", "min(max(stock - scrap, 0),");
    assertThat(Fixtures.check(Fixtures.config(yaml)).warnings())
        .anyMatch(each -> each.contains(warning));
  }
}
