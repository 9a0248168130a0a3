package org.polgrad;

import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.polgrad.Evaluation.Estimate;
import org.polgrad.app.act.Explanations;
import org.polgrad.app.check.CheckReport;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.compare.Worth;
import org.polgrad.app.sweep.SweepResult;
import org.polgrad.baseline.Measured;
import org.polgrad.baseline.Score;
import org.polgrad.simulate.evaluate.Gap;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.Interval;

/** Turns what {@code app} returns into the public records. */
final class Results {
  private Results() {}

  static Evaluation evaluation(Result result) {
    Improvement improvement = result.improvement();
    return new Evaluation(
        score(requireNonNull(result.policy())),
        baselines(result),
        result.worstViolation(),
        improvement == null ? null : estimate(improvement.percent(), improvement.interval()),
        byName(
            result.review().sensitivity().stream().filter(each -> each.estimate() != null).toList(),
            Worth::name,
            each -> estimate(requireNonNull(each.estimate()))),
        result.warnings(),
        ResultTable.render(result),
        result.toJson().toString());
  }

  static Experiment.Solution solution(Result result) {
    return new Experiment.Solution(
        baselines(result),
        result.warnings(),
        ResultTable.render(result),
        result.toJson().toString());
  }

  static Experiment.Check check(CheckReport report) {
    return new Experiment.Check(
        List.copyOf(report.summary()),
        report.gradientError(),
        report.warnings(),
        report.toJson().toString());
  }

  static Experiment.Sweep sweep(SweepResult result) {
    JsonObject json = result.toJson();
    return new Experiment.Sweep(
        list(json, "ranking", Experiment.Sweep.Setting[].class),
        list(json, "warnings", String[].class),
        result.table(),
        json.toString());
  }

  static Explanation explanation(Explanations found) {
    JsonObject json = found.toJson();
    return new Explanation(
        list(json, "rows", Explanation.Row[].class), found.toString(), json.toString());
  }

  /** The records' components have the names of the JSON's keys. */
  private static <T> List<T> list(JsonObject json, String key, Class<T[]> type) {
    return List.of(new Gson().fromJson(json.get(key), type));
  }

  private static Map<String, Evaluation.Score> baselines(Result result) {
    return byName(
        Stream.concat(result.baselines().stream(), result.plans().stream()).toList(),
        Score::name,
        Results::score);
  }

  private static Evaluation.Score score(Score score) {
    Gap gap = score.gap();
    Measured measured = score.measured();
    return new Evaluation.Score(
        estimate(
            score.objective(),
            Objects.requireNonNullElse(score.interval(), Interval.around(score.objective(), 0))),
        gap == null ? null : estimate(gap.percent(), gap.interval()),
        byName(
            List.copyOf(measured.metrics().entrySet()),
            Map.Entry::getKey,
            each -> estimate(each.getValue())),
        byName(measured.requirements(), Measured.Verdict::text, Measured.Verdict::met),
        byName(
            score.parameters(),
            each -> each.node().name(),
            each -> Arrays.stream(each.values()).boxed().toList()),
        score.note());
  }

  private static Estimate estimate(Measures.Estimate estimate) {
    return estimate(estimate.value(), estimate.interval());
  }

  private static Estimate estimate(double value, Interval interval) {
    return new Estimate(value, interval.low(), interval.high());
  }

  private static <T, V> Map<String, V> byName(
      List<T> items, Function<T, String> name, Function<T, V> value) {
    Map<String, V> named = new LinkedHashMap<>();
    items.forEach(item -> named.put(name.apply(item), value.apply(item)));
    return Collections.unmodifiableMap(named);
  }
}
