package org.polgrad.config;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.finite.ExactSpec;
import org.polgrad.finite.PacPlanner;
import org.polgrad.finite.Tabular;
import org.polgrad.policy.PolicySpec;

/** Reads one entry of the {@code baselines} section. */
final class BaselineSection {
  private static final int DEFAULT_CALLS = 1_000_000;
  private static final Map<String, List<String>> KEYS =
      Map.of(
          "value",
          List.of("value", "source"),
          "formula",
          List.of("parameters", "decisions", "feasibility", "tune"),
          "riccati",
          List.of(),
          "exact",
          List.of("grid", "limits", "method"),
          "hindsight",
          List.of(),
          "tabular",
          List.of("method", "epsilon", "calls", "limits"),
          "pac",
          List.of("method", "range", "width", "calls", "limits"));

  private BaselineSection() {}

  static BaselineSpec read(Entry baseline) {
    allow(baseline, KEYS.values().stream().flatMap(List::stream).sorted().distinct().toList());
    String type =
        baseline
            .require("type", "formula")
            .word(new TreeSet<>(KEYS.keySet()).toArray(new String[0]));
    allow(baseline, requireNonNull(KEYS.get(type)));
    int calls = baseline.or("calls", entry -> entry.integer(1, 2_000_000_000), DEFAULT_CALLS);
    BaselineSpec.Kind kind =
        switch (type) {
          case "value" ->
              new BaselineSpec.Known(
                  baseline.require("value", "6.84").expression(),
                  baseline.or("source", Entry::text, ""));
          case "formula" ->
              new BaselineSpec.Rule(
                  Sections.policy(baseline, PolicySpec.Type.FORMULA),
                  baseline.or("tune", Entry::flag, true));
          case "riccati" -> new BaselineSpec.LinearQuadratic();
          case "hindsight" -> new BaselineSpec.PerfectInformation();
          case "exact" ->
              new BaselineSpec.Exact(
                  model(
                      baseline,
                      baseline
                              .or(
                                  "method",
                                  entry -> entry.word("policy-iteration", "value-iteration"),
                                  "")
                              .equals("policy-iteration")
                          || !baseline.has("method")));
          case "tabular" ->
              new BaselineSpec.Learned(
                  model(baseline, false),
                  baseline.or(
                      "method",
                      entry -> entry.choice(Tabular.Algorithm.class),
                      Tabular.Algorithm.Q_LEARNING),
                  baseline.or("epsilon", entry -> entry.between(0, 1), 0.1),
                  calls);
          default ->
              new BaselineSpec.Planned(
                  model(baseline, false),
                  baseline.or(
                      "method", entry -> entry.choice(PacPlanner.Mode.class), PacPlanner.Mode.LGCV),
                  baseline.optional("range", Entry::expression),
                  baseline.or("width", Entry::positive, 0.1),
                  calls);
        };
    return new BaselineSpec(
        baseline.name(), baseline.place(), baseline.or("optional", Entry::flag, false), kind);
  }

  private static void allow(Entry baseline, List<String> keys) {
    baseline.only(
        Stream.concat(Stream.of("type", "optional"), keys.stream()).toArray(String[]::new));
  }

  private static ExactSpec model(Entry baseline, boolean policyIteration) {
    baseline.get("grid").children().forEach(grid -> grid.require("points", "200"));
    return new ExactSpec(
        baseline.place(),
        ranges(baseline.get("grid")),
        ranges(baseline.get("limits")),
        policyIteration);
  }

  private static List<ExactSpec.Range> ranges(Entry ranges) {
    return ranges.children().stream()
        .map(range -> range.only("min", "max", "points"))
        .map(
            range ->
                new ExactSpec.Range(
                    range.name(),
                    range.place(),
                    range.optional("min", Entry::expression),
                    range.optional("max", Entry::expression),
                    range.or("points", entry -> entry.integer(2, 10_000_000), 0)))
        .toList();
  }
}
