package org.polgrad.bench;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.app.config.Config;
import org.polgrad.baseline.Score;
import org.polgrad.core.support.Text;
import org.polgrad.testing.Fixtures;

/** Interval widths for a fixed budget of calls, and the calls that each planner needs. */
public final class Certificates {
  private record Case(
      String name, String config, double most, boolean plan, List<String> settings) {
    Config with(String... more) {
      return Fixtures.shipped(
          config,
          Stream.of(List.of("problem.discount=0.95", "baselines=null"), settings, List.of(more))
              .flatMap(List::stream)
              .toArray(String[]::new));
    }
  }

  private Certificates() {}

  /** Under the rule that restores upstream first. */
  private static Case tamarisk(int reaches, int slots) {
    return new Case(
        "Tamarisk " + reaches + "×" + slots,
        "tamarisk",
        reaches * (1 + 0.1 * slots) + 3,
        reaches * slots == 3,
        List.of(
            "problem.constants.reaches=" + reaches,
            "problem.constants.slots=" + slots,
            "policy.decisions.action=if(invaders > 0, both, restore)"));
  }

  public static void main(String[] args) {
    List<Case> cases =
        List.of(
            new Case(
                "RiverSwim", "riverswim", 10_000, true, List.of("policy.decisions.swim=right")),
            new Case("SixArms", "sixarms", 6000, true, List.of("policy.decisions.arm=5")),
            new Case(
                "Lock, 10 states",
                "lock",
                1,
                true,
                List.of("policy={decisions: {key: 'code[position]'}}")),
            tamarisk(3, 1),
            tamarisk(3, 2),
            tamarisk(3, 3),
            tamarisk(5, 1),
            tamarisk(7, 1));
    List<String> kinds =
        List.of("hoeffding", "bernstein", "local-hoeffding", "local-bernstein", "weissman");
    System.out.println(
        "| Width ÷ range of values | "
            + String.join(" | ", kinds)
            + " |\n|---"
            + "|--:".repeat(kinds.size())
            + "|");
    for (Case each : cases) {
      System.out.println(
          "| "
              + each.name()
              + kinds.stream()
                  .map(
                      kind ->
                          Fixtures.train(
                                  each.with(
                                      "evaluation={paths: 2, calls: 500000, range: [0, "
                                          + each.most()
                                          + "], interval: "
                                          + kind
                                          + "}"))
                              .policy()
                              .interval())
                  .map(
                      interval ->
                          Text.format("%.4f", Coverage.width(interval) * 0.05 / each.most()))
                  .collect(Collectors.joining(" | ", " | ", " |")));
    }
    List<String> modes = List.of("lgcv", "ddv", "fiechter");
    System.out.println(
        "\n| Calls | "
            + String.join(" | ", modes)
            + " |\n|---"
            + "|--:".repeat(modes.size())
            + "|");
    for (Case each : cases.stream().filter(Case::plan).toList()) {
      System.out.println(
          "| "
              + each.name()
              + modes.parallelStream()
                  .map(mode -> calls(each, mode))
                  .collect(Collectors.joining(" | ", " | ", " |")));
    }
  }

  private static String calls(Case problem, String mode) {
    Score score =
        Fixtures.solve(
                problem.with(
                    "evaluation.paths=2",
                    "baselines={pac: {type: pac, calls: 1e7, range: [0, "
                        + problem.most()
                        + "], method: "
                        + mode
                        + "}}"))
            .baselines()
            .get(0);
    double calls = score.figures().get("calls");
    return calls < 1e7
        ? Text.format("%,.0f", calls)
        : Text.format("stopped at width %.2f", Coverage.width(score.interval()) / problem.most());
  }
}
