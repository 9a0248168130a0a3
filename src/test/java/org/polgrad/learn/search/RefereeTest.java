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
import org.polgrad.app.config.Config;
import org.polgrad.app.job.OpenJob;
import org.polgrad.core.random.Use;
import org.polgrad.learn.standings.Standings;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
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
    Config config =
        Fixtures.config(
            "problem: {data: {file: '"
                + file
                + "', series: item, columns: {sales: {}}}, decisions: {x: {}}, cost: abs(x -"
                + " sales), horizon: infinite}");
    try (OpenJob job = Fixtures.open(config)) {
      Problem problem = job.problem;
      Referee referee = new Referee(problem, job.stated.model(), job.setup(), Use.CANDIDATES);
      assertThat(referee.cost(ordering(problem, 1))).isLessThan(referee.cost(ordering(problem, 0)));
      assertThat(Standings.leads(ordering(problem, 1), ordering(problem, 0), referee))
          .isEqualTo(leads);
    }
  }
}
