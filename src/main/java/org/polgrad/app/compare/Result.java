package org.polgrad.app.compare;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Breakdown;
import org.polgrad.baseline.Measured;
import org.polgrad.baseline.Score;
import org.polgrad.learn.search.SearchResult;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.improve.Improvement;
import org.polgrad.simulate.paths.Interval;

/**
 * What a job found, in the user's sign: a reward stays a reward.
 *
 * @param policy absent when only the baselines were solved
 * @param sampling the policy with its choices drawn at random, if it has any
 * @param test the test paths, in words
 * @param rows the first and the last data row that was tested, if there is data
 */
public record Result(
    String objective,
    boolean maximise,
    String test,
    int[] rows,
    double confidence,
    @Nullable Score policy,
    @Nullable Score sampling,
    double worstViolation,
    List<Score> baselines,
    @Nullable Training training,
    List<String> warnings,
    Review review) {
  /**
   * What was found after the test.
   *
   * @param plans the linear programs that stand in for the improvement test on recorded rows
   * @param notes what a reader should know, though nothing is wrong
   */
  public record Review(
      @Nullable Improvement improvement,
      List<Score> plans,
      List<Worth> sensitivity,
      List<String> notes) {
    static final Review NONE = new Review(null, List.of(), List.of(), List.of());
  }

  /** The same with a review of the policy, and the warnings up to then. */
  Result reviewed(Review found, List<String> all) {
    return new Result(
        objective,
        maximise,
        test,
        rows,
        confidence,
        policy,
        sampling,
        worstViolation,
        baselines,
        training,
        all,
        found);
  }

  public @Nullable Improvement improvement() {
    return review.improvement();
  }

  public List<Score> plans() {
    return review.plans();
  }

  public List<String> notes() {
    return review.notes();
  }

  public record Training(
      String engine,
      String device,
      int updates,
      long steps,
      double seconds,
      String stopped,
      List<SearchResult.Tried> candidates,
      String winner,
      Candidate.Preference kind,
      double[] multipliers) {
    /** The winner's objective on the validation paths that all candidates met. */
    double validation() {
      return candidates.stream()
          .filter(each -> each.name().equals(winner))
          .mapToDouble(SearchResult.Tried::validation)
          .findFirst()
          .orElseThrow();
    }

    public JsonObject toJson() {
      JsonObject json = new JsonObject();
      json.addProperty("engine", engine);
      json.addProperty("device", device);
      json.addProperty("updates", updates);
      json.addProperty("steps", steps);
      json.addProperty("seconds", Math.rint(seconds * 1000) / 1000);
      json.addProperty("stopped", stopped);
      json.addProperty("winner", winner);
      JsonArray tried = new JsonArray();
      for (SearchResult.Tried candidate : candidates) {
        JsonObject each = new JsonObject();
        each.addProperty("name", candidate.name());
        each.addProperty("updates", candidate.updates());
        each.add("validation", number(candidate.validation()));
        tried.add(each);
      }
      json.add("candidates", tried);
      return json;
    }
  }

  public JsonObject toJson() {
    JsonObject json = policy == null ? new JsonObject() : describe(policy);
    if (policy != null) {
      json.add("worstViolation", number(worstViolation));
    }
    if (sampling != null) {
      json.add("sampling", describe(sampling));
    }
    JsonObject others = new JsonObject();
    baselines.forEach(baseline -> others.add(baseline.name(), describe(baseline)));
    plans().forEach(plan -> others.add(plan.name(), describe(plan)));
    json.add("baselines", others);
    if (rows.length > 0) {
      JsonArray span = new JsonArray();
      Arrays.stream(rows).forEach(span::add);
      json.add("rows", span);
    }
    if (training != null) {
      json.add("training", training.toJson());
    }
    if (policy != null) {
      Improvement found = improvement();
      json.add("improvement", found == null ? JsonNull.INSTANCE : describe(found));
      JsonObject sensitivity = new JsonObject();
      review.sensitivity().forEach(worth -> sensitivity.add(worth.name(), describe(worth)));
      json.add("sensitivity", sensitivity);
    }
    if (!notes().isEmpty()) {
      json.add("notes", strings(notes()));
    }
    json.add("warnings", strings(warnings));
    return json;
  }

  /** JSON as files hold it. */
  public static String pretty(JsonElement json) {
    GsonBuilder style =
        new GsonBuilder().setPrettyPrinting().serializeNulls().disableHtmlEscaping();
    return style.create().toJson(json) + "\n";
  }

  private static JsonObject describe(Score score) {
    JsonObject json = new JsonObject();
    json.add("objective", number(score.objective()));
    if (score.interval() != null) {
      json.add("interval", ends(score.interval()));
    }
    if (score.gap() != null) {
      json.add("gap", number(score.gap().percent()));
      json.add("gapInterval", ends(score.gap().interval()));
    }
    JsonObject parameters = new JsonObject();
    score
        .parameters()
        .forEach(
            each -> parameters.add(each.node().name(), nested(each.values(), 0, each.shape())));
    if (!parameters.isEmpty()) {
      json.add("parameters", parameters);
    }
    for (Map.Entry<String, Double> each : score.figures().entrySet()) {
      double figure = each.getValue();
      json.add(
          each.getKey(),
          figure == Math.rint(figure) ? new JsonPrimitive((long) figure) : number(figure));
    }

    addMeasured(score.measured(), json);
    if (!score.note().isEmpty()) {
      json.addProperty("note", score.note());
    }
    return json;
  }

  private static void addMeasured(Measured measured, JsonObject json) {
    if (measured.mean() != null) {
      json.add("mean", number(measured.mean().value()));
      json.add("meanInterval", ends(measured.mean().interval()));
    }
    if (!measured.breakdown().terms().isEmpty()) {
      json.add("breakdown", array(measured.breakdown().terms(), Result::describe));
    }
    JsonObject metrics = new JsonObject();
    measured
        .metrics()
        .forEach((name, estimate) -> metrics.add(name, describe(estimate, new JsonObject())));
    if (!metrics.isEmpty()) {
      json.add("metrics", metrics);
    }
    JsonArray requirements = new JsonArray();
    for (Measured.Verdict verdict : measured.requirements()) {
      JsonObject each = new JsonObject();
      each.addProperty("text", verdict.text());
      describe(verdict.reached(), each).addProperty("met", verdict.met());
      each.addProperty("verdict", verdict.attainment().words);
      each.add("price", number(verdict.price()));
      requirements.add(each);
    }
    if (!requirements.isEmpty()) {
      json.add("requirements", requirements);
    }
  }

  private static JsonObject describe(Measures.Estimate estimate, JsonObject json) {
    json.add("value", number(estimate.value()));
    json.add("interval", ends(estimate.interval()));
    return json;
  }

  private static JsonObject describe(Breakdown.Term term) {
    JsonObject json = new JsonObject();
    json.addProperty("term", term.text());
    describe(term.estimate(), json);
    if (term.terminal()) {
      json.addProperty("terminal", true);
    }
    return json;
  }

  private static JsonObject describe(Worth worth) {
    JsonObject json = new JsonObject();
    Measures.Estimate estimate = worth.estimate();
    json.add("value", estimate == null ? JsonNull.INSTANCE : number(estimate.value()));
    json.add("interval", estimate == null ? JsonNull.INSTANCE : ends(estimate.interval()));
    if (!worth.note().isEmpty()) {
      json.addProperty("note", worth.note());
    }
    return json;
  }

  private static JsonObject describe(Improvement improvement) {
    JsonObject json = new JsonObject();
    json.add("percent", number(improvement.percent()));
    json.add("interval", ends(improvement.interval()));
    json.addProperty("decided", improvement.decided());
    return json;
  }

  private static JsonElement nested(double[] values, int from, List<Integer> shape) {
    if (shape.isEmpty()) {
      return number(values[from]);
    }
    JsonArray array = new JsonArray();
    for (int i = 0; i < shape.get(0); i++) {
      int stride = shape.size() > 1 ? shape.get(1) : 1;
      array.add(nested(values, from + i * stride, shape.subList(1, shape.size())));
    }
    return array;
  }

  private static JsonElement ends(Interval interval) {
    return pair(interval.low(), interval.high());
  }

  public static JsonElement pair(double first, double second) {
    return nested(new double[] {first, second}, 0, List.of(2));
  }

  /** JSON has no infinity: a figure that does not exist is null. */
  public static JsonElement number(double value) {
    return Double.isFinite(value) ? new JsonPrimitive(value + 0.0) : JsonNull.INSTANCE;
  }

  public static JsonArray strings(List<String> texts) {
    return array(texts, JsonPrimitive::new);
  }

  public static <T> JsonArray array(List<T> items, Function<T, JsonElement> json) {
    JsonArray array = new JsonArray();
    items.stream().map(json).forEach(array::add);
    return array;
  }
}
