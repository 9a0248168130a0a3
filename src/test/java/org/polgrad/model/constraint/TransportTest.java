package org.polgrad.model.constraint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.polgrad.core.graph.Nodes.constant;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.config.Config;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.testing.Fixtures;

class TransportTest {
  /**
   * Two plants serve two markets in cases of unequal size, and the last two variables are slacks.
   */
  private static final Group GROUP =
      Fixtures.model(
              Fixtures.config(
                  """
                  problem:
                    decisions: {x: {size: 6, min: [0, 0, 0, 1, 0, 0]}}
                    constraints:
                      - x[0] + x[1] <= 5
                      - x[2] + x[3] <= 4
                      - x[0] + 2 * x[2] + x[4] == 6
                      - 7 == x[1] + 2 * x[3] + x[5] / 2
                    cost: sum(x)
                    horizon: 1
                  """))
          .feasible()
          .groups()
          .get(0);

  private static double[] layer(double... point) {
    return Interpreter.evaluate(GROUP.project(constant(point)), Map.of());
  }

  @Test
  void anOverdrawnRowTakesTheSameFromEachFlowAndTheSlacksFillTheRest() {
    assertThat(GROUP.kind()).isEqualTo(Group.Kind.TRANSPORT);
    assertThat(layer(5, 2, 0.5, 1, 99, -99))
        .containsExactly(new double[] {4, 1, 0.5, 1, 1, 8}, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 10, 1e4})
  void everyPointBecomesFeasibleAndThenStays(double spread) {
    Random random = new Random(1);
    for (int trial = 0; trial < 30; trial++) {
      double[] x = layer(random.doubles(6, -spread, 3 * spread).toArray());
      for (int i = 0; i < x.length; i++) {
        assertThat(x[i]).isGreaterThanOrEqualTo(i == 3 ? 1 : 0);
      }
      assertThat(x[0] + x[1]).isLessThan(5 + 1e-9);
      assertThat(x[2] + x[3]).isLessThan(4 + 1e-9);
      assertThat(x[0] + 2 * x[2] + x[4]).isCloseTo(6, within(1e-9));
      assertThat(x[1] + 2 * x[3] + x[5] / 2).isCloseTo(7, within(1e-9));
      assertThat(layer(x)).containsExactly(x, within(1e-9));
    }
  }

  @Test
  void wholeFlowsMayHaveLimitsThatMove() {
    Config config =
        Fixtures.config(
            """
            problem:
              state: {lane: {initial: "uniform(0, 4)"}, orders: {initial: "integers([0, 0], 6)"}}
              decisions:
                ship: {size: 2, min: 0, max: lane, integer: true}
                rush: {size: 2, min: 0, integer: true}
              constraints: [ship + rush == orders, sum(ship) <= 4]
              cost: sum(rush)
              horizon: 1
            training: {updates: 30}
            evaluation: {paths: 500, improvement: false}
            """);
    assertThat(Fixtures.model(config).feasible().groups().get(0).kind())
        .isEqualTo(Group.Kind.TRANSPORT);
    assertThat(Fixtures.train(config).worstViolation()).isZero();
  }

  /** Flows 0 and 1 enter a hub, 2 and 3 leave it, and 2 goes on with 4 through a second to 5. */
  private static Group hubs(String second) {
    String yaml =
        """
        problem:
          decisions: {x: {size: 6, min: 0, max: 9}}
          constraints: ["x[0] + x[4] <= 5", "x[0] + x[1] == x[2] + x[3]", "%s", "x[3] + x[5] <= 7"]
          cost: sum(x)
          horizon: 1
        """;
    return Fixtures.problem(yaml.formatted(second)).feasible().groups().get(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"x[2] + x[4] == 2 * x[5]", "2 * x[5] == x[2] + x[4]"})
  void hubsInStagesBalanceWhicheverWayTheyAreWritten(String second) {
    Group group = hubs(second);
    assertThat(group.kind()).isEqualTo(Group.Kind.TRANSPORT);
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      double[] wish = random.doubles(6, -5, 15).toArray();
      double[] x = Interpreter.evaluate(group.project(constant(wish)), Map.of());
      assertThat(Arrays.stream(x)).allMatch(flow -> flow >= 0 && flow <= 9);
      assertThat(x[0] + x[4]).isLessThan(5 + 1e-9);
      assertThat(x[3] + x[5]).isLessThan(7 + 1e-9);
      assertThat(x[0] + x[1]).isCloseTo(x[2] + x[3], within(1e-9));
      assertThat(x[2] + x[4]).isCloseTo(2 * x[5], within(1e-9));
      assertThat(Interpreter.evaluate(group.project(constant(x)), Map.of()))
          .containsExactly(x, within(1e-9));
    }
  }

  @Test
  void flowsThatCanGoRoundKeepTheExactProjection() {
    assertThat(hubs("x[2] + x[4] == x[1] + x[5]").kind()).isEqualTo(Group.Kind.POLYHEDRON);
  }
}
