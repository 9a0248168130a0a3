package org.polgrad.model.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.polgrad.core.graph.Nodes.constant;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.job.Job;
import org.polgrad.app.train.StartResolver;
import org.polgrad.core.graph.Node;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.testing.Fixtures;

class ForesightTest {
  private static final int ROWS = 60;
  private static final int CHANGED_FROM = 30;

  @TempDir Path folder;

  private String data(int known, int seed) {
    Random later = new Random(seed);
    Random earlier = new Random(0);
    String rows =
        IntStream.range(0, ROWS)
            .mapToObj(row -> "" + (row < CHANGED_FROM ? earlier : later).nextGaussian())
            .collect(Collectors.joining("\n", "p\n", "\n"));
    return "problem.data={file: "
        + Fixtures.write(folder.resolve(seed + ".csv"), rows)
        + ", split: [0.4, 0.3, 0.3], columns: {p: {known: "
        + known
        + "}}}";
  }

  /** A queue of three that rows enter at a random distance, read by a rule or by a bound. */
  private static String yaml(Random random) {
    Supplier<String> row =
        () -> {
          int ahead = random.nextInt(6) - 2;
          return "sum(window(p, " + ahead + ", " + (ahead + 1) + "))";
        };
    String read = "q[" + random.nextInt(3) + "]";
    boolean bound = random.nextBoolean();
    return """
    problem:
      state: {q: {initial: "[0, %s, 0]"}}
      decisions: {x: {max: "%s"}}
      cost: x * p
      next: {q: "concat(q[1:], %s)"}
      horizon: infinite
    policy: {decisions: {x: "%s"}}
    """
        .formatted(
            random.nextBoolean() ? "0" : row.get(),
            bound ? read : "99",
            row.get(),
            bound ? "99" : read);
  }

  private static double[] decisions(PolicyModel model, int start) {
    Problem problem = model.problem();
    Node decision = problem.decision();
    try (Engine engine = Fixtures.engine("simd", Precision.FLOAT64)) {
      ClosedLoop loop = new ClosedLoop(problem, model.untrained(), false);
      return new RecordedPaths(loop, constant(start), List.of(decision), 1, 12, 0, engine)
          .series(decision, 0, 0);
    }
  }

  /** A config is refused just if changing rows past 'known' changes one of its decisions. */
  @Test
  void noDecisionThatIsAllowedDependsOnAnUnknownRow() {
    int refused = 0;
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      int known = random.nextInt(3) - 1;
      String yaml = yaml(random);
      PolicyModel one = Fixtures.model(Fixtures.config(yaml, data(known, 1)));
      PolicyModel other = Fixtures.model(Fixtures.config(yaml, data(known, 2)));
      boolean leaks = false;
      for (int blind = 1; blind <= 6; blind++) {
        int start = CHANGED_FROM - known - blind;
        leaks |= !Arrays.equals(decisions(one, start), 0, blind, decisions(other, start), 0, blind);
      }
      Config config = Fixtures.config(yaml, data(known, 1));
      Throwable error = catchThrowable(() -> StartResolver.verify(Job.of(config)));
      assertThat(error != null && error.getMessage().contains("look-ahead: 'q' holds p"))
          .as(yaml + known)
          .isEqualTo(leaks);
      refused += leaks ? 1 : 0;
    }
    assertThat(refused).isBetween(8, 32);
  }

  @Test
  void aStoredPolicyWithALeakIsTestedAndFlagged() {
    String yaml =
        "problem: {state: {last: {initial: p}}, decisions: {x: {min: -1, max: 1}}, reward: x * p,"
            + " horizon: 1}";
    assertThatThrownBy(() -> Fixtures.train(Fixtures.config(yaml, data(-1, 1))))
        .hasMessageContaining("the policy reads it");
    PolicyFile stored =
        Fixtures.train(Fixtures.config(yaml, data(0, 1), "policy.decisions.x=last"), "simd").file();
    Result result = Fixtures.evaluate(stored, Fixtures.config(yaml, data(-1, 1)));
    assertThat(result.policy().note()).isEqualTo("invalid: sees the future");
    assertThat(result.warnings()).anyMatch(text -> text.contains("figure is invalid"));
  }
}
