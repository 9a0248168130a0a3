package org.polgrad.learn.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.polgrad.core.graph.Nodes.constant;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.testing.Fixtures;

class RefereeTest {
  @TempDir Path folder;

  private static FrozenPolicy ordering(Problem problem, double amount) {
    return Freezer.freeze(problem, Controller.of(List.of(constant(amount))));
  }

  /**
   * Ordering 1 in place of 0 saves 1 where 1 is sold, and costs 1 elsewhere. Of 100 series, 52
   * sell: a lead of 0.04 with a standard error of 0.1. With 80 it is 0.6, with an error of 0.08.
   */
  @ParameterizedTest
  @CsvSource({"52, false", "80, true"})
  void aPanelsLeadMustExceedItsStandardError(int selling, boolean leads) {
    String rows =
        IntStream.range(0, 1000)
            .mapToObj(i -> "p" + i / 10 + "," + (i / 10 < selling ? 1 : 0) + "\n")
            .collect(Collectors.joining());
    Path file = Fixtures.write(folder.resolve("sales.csv"), "item,sales\n" + rows);
    PolicyModel model =
        Fixtures.model(
            Fixtures.config(
                "problem: {data: {file: '"
                    + file
                    + "', series: item, columns: {sales: {}}}, decisions: {x: {}}, cost: abs(x -"
                    + " sales), horizon: infinite}"));
    Problem problem = model.problem();
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT64)) {
      Referee referee = new Referee(problem, model, engine, Use.CANDIDATES, 1);
      assertThat(referee.cost(ordering(problem, 1))).isLessThan(referee.cost(ordering(problem, 0)));
      assertThat(referee.beats(ordering(problem, 1), ordering(problem, 0), 0)).isEqualTo(leads);
    }
  }
}
