package org.polgrad.run;

import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.polgrad.config.Config;
import org.polgrad.data.Dataset;
import org.polgrad.engine.Precision;
import org.polgrad.expr.Value;
import org.polgrad.gradient.Calibration;
import org.polgrad.gradient.Learner;
import org.polgrad.gradient.Route;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.problem.Problem;
import org.polgrad.support.Text;
import org.polgrad.train.Calibrator;
import org.polgrad.train.Engines;
import org.polgrad.train.GradientCheck;

/**
 * What {@code check} found.
 *
 * @param summary pairs of a heading and its text
 * @param data statistics of each data column
 */
public record Inspection(
    List<Map.Entry<String, String>> summary,
    Map<String, DoubleSummaryStatistics> data,
    Map<String, String> estimators,
    double gradientError,
    List<String> warnings) {
  private static final double GRADIENT_TOLERANCE = 1e-3;

  public static Inspection of(Config config, Hardware hardware, Observer observer) {
    Study study = new Study(config, observer);
    PolicyModel model = study.model();
    Starting.verify(study, model);
    study.reportInput();
    List<Map.Entry<String, String>> summary = describe(study.problem, model);
    Map<String, String> estimators = new LinkedHashMap<>();
    double error = Double.NaN;
    // Its rollouts are so few that the fused engine wins at any size, unless another is asked for.
    try (Engines engines =
        hardware.open(
            0,
            study.problem.needsDjl() || config.policy().type() == PolicySpec.Type.BLOCK,
            Precision.FLOAT64,
            notice -> {})) {
      if (config.problem().simulator() != null) {
        summary.add(
            Map.entry(
                "simulator",
                SimulatorCheck.run(
                    study.problem, study.pilot(engines).decisions(), engines.scout())));
      }
      Route route = study.reviewTraining(model, engines);
      route
          .reasons()
          .forEach((name, reason) -> summary.add(Map.entry("estimator", name + ": " + reason)));
      estimators.putAll(route.reasons());
      Learner learner = new Learner(model, route);
      long seed = config.training().seed();
      Calibration calibration =
          new Calibrator(learner, config.training(), engines.scout(), study.pilot(engines))
              .first(learner.initialWeights(seed), Integer.MAX_VALUE);
      if (model.weightCount() > 0 && route.scored().isEmpty()) {
        error = GradientCheck.run(model, calibration, engines.main(), seed);
        summary.add(
            Map.entry(
                "gradient",
                "differs from float64 finite differences by "
                    + Text.format("%.1e", error)
                    + " ("
                    + engines.main().name()
                    + ")"));
      }
    }
    if (error > GRADIENT_TOLERANCE) {
      study.warn(
          "the gradient differs from finite differences by "
              + Text.number(100 * error, 2)
              + "%. Maybe the problem is chaotic, or sits on a jump.");
    }
    Map<String, DoubleSummaryStatistics> data = new LinkedHashMap<>();
    if (study.problem.data() != null) {
      study
          .problem
          .data()
          .columns()
          .forEach((name, values) -> data.put(name, Arrays.stream(values).summaryStatistics()));
    }
    data.forEach(
        (name, column) ->
            summary.add(
                Map.entry(
                    "data",
                    name
                        + ": "
                        + column.getCount()
                        + " rows, mean "
                        + Text.number(column.getAverage(), 8)
                        + ", min "
                        + Text.number(column.getMin(), 8)
                        + ", max "
                        + Text.number(column.getMax(), 8))));
    return new Inspection(summary, data, estimators, error, study.warnings());
  }

  private static List<Map.Entry<String, String>> describe(Problem problem, PolicyModel model) {
    List<Map.Entry<String, String>> summary = new ArrayList<>();
    summary.add(
        Map.entry(
            "objective",
            (problem.maximise() ? "maximise the reward, " : "minimise the cost, ")
                + problem.horizon().describe()));
    summary.add(
        Map.entry(
            "state",
            problem.states().isEmpty()
                ? "none"
                : Text.list(
                    problem.states().stream()
                        .map(state -> sized(state.name(), state.value()))
                        .toList())));
    summary.add(
        Map.entry(
            "decisions",
            Text.list(
                problem.decisions().stream()
                    .map(
                        decision ->
                            sized(decision.name(), decision.value())
                                + (decision.choices() != null
                                    ? " (" + decision.choices().count() + " choices)"
                                    : decision.integer() ? " (integer)" : ""))
                    .toList())));
    problem.feasible().groups().stream()
        .collect(
            Collectors.groupingBy(
                group -> Text.word(group.kind()) + " of " + group.size() + " variables",
                LinkedHashMap::new,
                Collectors.counting()))
        .forEach(
            (kind, count) ->
                summary.add(
                    Map.entry("projection", kind + (count > 1 ? ", " + count + " times" : ""))));
    String features = model.isFormula() ? "" : model.body().features().size() + " features, ";
    summary.add(
        Map.entry(
            "policy",
            Text.word(model.spec().type()) + ", " + features + model.weightCount() + " weights"));
    Dataset data = problem.data();
    if (data != null) {
      summary.add(
          Map.entry(
              "split",
              Text.list(
                  Arrays.stream(Dataset.Part.values())
                      .map(
                          part ->
                              Text.word(part)
                                  + " rows "
                                  + data.start(part)
                                  + " to "
                                  + (data.end(part) - 1))
                      .toList())));
    }
    return summary;
  }

  private static String sized(String name, Value value) {
    return value.rank() == 0 ? name : name + "[" + value.size() + "]";
  }

  public JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.add("warnings", Result.strings(warnings));
    JsonObject columns = new JsonObject();
    data.forEach(
        (name, column) -> {
          JsonObject entry = new JsonObject();
          entry.addProperty("rows", column.getCount());
          entry.add("mean", Result.number(column.getAverage()));
          entry.add("min", Result.number(column.getMin()));
          entry.add("max", Result.number(column.getMax()));
          columns.add(name, entry);
        });
    if (!data.isEmpty()) {
      json.add("data", columns);
    }
    json.add("estimators", new JsonObject());
    estimators.forEach(json.getAsJsonObject("estimators")::addProperty);
    json.add("gradientError", Result.number(gradientError));
    return json;
  }
}
