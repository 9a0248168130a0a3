package org.polgrad.app.sweep;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.SweepSpec;
import org.polgrad.simulate.evaluate.Attainment;
import org.polgrad.simulate.paths.CostSample;

/** How one setting did over its seeds. */
record SettingSummary(List<SweepSpec.Choice> setting, List<Trial> trials) {
  /** A mean over the seeds, and the half-width of its interval. */
  record Mean(double value, double halfWidth) {
    JsonElement interval() {
      return Result.pair(value - halfWidth, value + halfWidth);
    }
  }

  /**
   * Best first: the settings that went furthest without a failure, by how far they miss the
   * requirements on validation, and then by their objective there. The test has no say.
   */
  static Comparator<SettingSummary> byValidation(int rounds) {
    return Comparator.<SettingSummary>comparingInt(each -> -Math.min(rounds, each.rounds()))
        .thenComparingDouble(each -> each.miss(Math.min(rounds, each.rounds()) - 1))
        .thenComparingDouble(each -> each.cost(Math.min(rounds, each.rounds()) - 1));
  }

  static JsonObject toJson(List<SweepSpec.Choice> choices) {
    JsonObject json = new JsonObject();
    choices.forEach(choice -> json.add(choice.key(), choice.json()));
    return json;
  }

  static String describe(List<SweepSpec.Choice> choices) {
    return choices.stream()
        .map(choice -> choice.key() + " = " + choice.text())
        .collect(Collectors.joining(", "));
  }

  /** The choices that state the problem. */
  List<SweepSpec.Choice> instance() {
    return setting.stream().filter(SweepSpec.Choice::isOfProblem).toList();
  }

  /** The choices that are ranked. */
  List<SweepSpec.Choice> method() {
    return setting.stream().filter(choice -> !choice.isOfProblem()).toList();
  }

  /** The rounds that all its seeds have come through. */
  int rounds() {
    return trials.stream().mapToInt(Trial::rounds).min().orElseThrow();
  }

  private double cost(int round) {
    return round < 0
        ? Double.NaN
        : trials.stream().mapToDouble(trial -> trial.cost(round)).average().orElseThrow();
  }

  /** The median, since at a level that is just met a few seeds miss by luck. */
  private double miss(int round) {
    double[] misses =
        trials.stream().mapToDouble(trial -> round < 0 ? 0 : trial.miss(round)).sorted().toArray();
    return misses[misses.length / 2];
  }

  /** The worst verdict of its seeds' tests. */
  Attainment attainment() {
    return trials.stream().map(Trial::attainment).max(Attainment::compareTo).orElseThrow();
  }

  double validation() {
    return rounds() == 0 ? Double.NaN : trials.get(0).sign() * cost(rounds() - 1);
  }

  /** A mean without the seeds that failed would flatter a setting, so then there is none. */
  boolean isTested() {
    return trials.stream().allMatch(Trial::isTested);
  }

  String note() {
    long failed = trials.stream().filter(Trial::isFailed).count();
    if (failed > 0) {
      return failed + " of " + trials.size() + " runs failed";
    }
    if (isTested()) {
      return attainment().remark;
    }
    JsonObject training = trials.get(0).record().getAsJsonObject("training");
    return "stopped after " + training.get("updates") + " updates";
  }

  Mean objective() {
    return mean(Trial::record, "objective", "interval");
  }

  List<String> baselines() {
    return isTested()
        ? trials.get(0).record().getAsJsonObject("baselines").keySet().stream()
            .filter(this::hasGap)
            .toList()
        : List.of();
  }

  /** A baseline that misses a requirement, or is left out on some seed, has none. */
  private boolean hasGap(String baseline) {
    return trials.stream()
        .map(trial -> trial.record().getAsJsonObject("baselines").getAsJsonObject(baseline))
        .allMatch(each -> each != null && each.has("gap"));
  }

  List<String> metrics() {
    JsonObject first = trials.get(0).record();
    return isTested() && first.has("metrics")
        ? List.copyOf(first.getAsJsonObject("metrics").keySet())
        : List.of();
  }

  Mean metric(String name) {
    return mean(
        trial -> trial.record().getAsJsonObject("metrics").getAsJsonObject(name),
        "value",
        "interval");
  }

  /** The value reached for each requirement, by its text. */
  Map<String, Mean> requirements() {
    Map<String, Mean> reached = new LinkedHashMap<>();
    JsonArray stated = isTested() ? trials.get(0).record().getAsJsonArray("requirements") : null;
    for (int i = 0; stated != null && i < stated.size(); i++) {
      int position = i;
      Function<Trial, JsonObject> own =
          trial -> trial.record().getAsJsonArray("requirements").get(position).getAsJsonObject();
      String text = stated.get(i).getAsJsonObject().get("text").getAsString();
      reached.put(text, mean(own, "value", "interval"));
    }
    return reached;
  }

  Mean gap(String baseline) {
    return mean(
        trial -> trial.record().getAsJsonObject("baselines").getAsJsonObject(baseline),
        "gap",
        "gapInterval");
  }

  /**
   * Each seed has test paths of its own, so the spread of the seeds' results holds both the luck of
   * training and that of the test. Recorded data is the same for all seeds, so there the test's own
   * interval is added.
   */
  private Mean mean(Function<Trial, JsonObject> source, String value, String interval) {
    Config config = requireNonNull(trials.get(0).config);
    CostSample seeds =
        CostSample.independent(
            trials.stream().mapToDouble(trial -> number(source.apply(trial).get(value))).toArray());
    double test =
        trials.stream()
            .map(trial -> source.apply(trial).getAsJsonArray(interval))
            .mapToDouble(ends -> (number(ends.get(1)) - number(ends.get(0))) / 2)
            .average()
            .orElseThrow();
    double spread =
        trials.size() < 2
            ? 0
            : seeds.interval(config.evaluation().confidence()).high() - seeds.estimate();
    return new Mean(
        seeds.estimate(),
        config.problem().data() != null
            ? Math.hypot(spread, test)
            : Math.max(spread, test / Math.sqrt(trials.size())));
  }

  static double number(@Nullable JsonElement json) {
    return json == null || json.isJsonNull() ? Double.NaN : json.getAsDouble();
  }

  /** The mean learning curve of its seeds, by update. */
  SortedMap<Double, Double> curve() {
    return trials.stream()
        .filter(trial -> !trial.isFailed())
        .flatMap(trial -> trial.record().getAsJsonArray("curve").asList().stream())
        .map(JsonElement::getAsJsonArray)
        .collect(
            Collectors.groupingBy(
                point -> point.get(0).getAsDouble(),
                TreeMap::new,
                Collectors.averagingDouble(point -> point.get(1).getAsDouble())));
  }
}
