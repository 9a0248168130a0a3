package org.polgrad.app.check;

import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.app.compare.Result;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.app.train.StartResolver;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Precision;
import org.polgrad.learn.algorithm.Calibration;
import org.polgrad.learn.algorithm.EstimatorChoice;
import org.polgrad.learn.algorithm.Trainables;
import org.polgrad.learn.calibrate.Calibrator;
import org.polgrad.learn.calibrate.DeadEnds;
import org.polgrad.learn.calibrate.Findings;
import org.polgrad.learn.calibrate.GradientCheck;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.propose.Proposer;
import org.polgrad.learn.search.PolicySearch;
import org.polgrad.model.constraint.Ball;
import org.polgrad.model.constraint.Group;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.SeriesSizes;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.ItemTable;
import org.polgrad.model.problem.Metric;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.ProbeRollouts;

/**
 * What {@code check} found.
 *
 * @param summary pairs of a heading and its text
 * @param data statistics of each data column
 * @param series their number; 0 if the data names none
 */
public record CheckReport(
    List<Map.Entry<String, String>> summary,
    Map<String, DoubleSummaryStatistics> data,
    int series,
    Map<String, String> estimators,
    List<String> candidates,
    double gradientError,
    List<String> warnings) {

  public static CheckReport of(Job given, Hardware hardware, Warnings warnings) {
    Job stated = given.overRanges();
    PolicyModel model = StartResolver.verify(stated);
    Problem problem = stated.problem();
    List<Map.Entry<String, String>> summary = describe(problem, model);
    stated.spec().tables().forEach(table -> summary.add(Map.entry("table", describe(table))));
    Map<String, String> estimators = new LinkedHashMap<>();
    List<String> candidates = new ArrayList<>();
    double error = Double.NaN;

    // Its rollouts are so few that the fused engine wins at any size, unless another is asked for.
    try (OpenJob job =
        new OpenJob(
            stated,
            warnings,
            notices -> hardware.open(0, 0, model.needsDjl(), Precision.FLOAT64, notice -> {}))) {
      Findings scales = job.scales();
      Slips.of(given, scales.decisions(), job.engines.probing()).forEach(warnings::add);
      if (problem.isBlackBox() || problem.needsDjl()) {
        summary.add(
            Map.entry(
                "simulator",
                SimulatorCheck.run(problem, scales.decisions(), job.engines.probing())));
      }
      PolicyModel fitted = scales.fitted(model, job.training.estimator());
      EstimatorChoice choice = job.reviewTraining(fitted);
      problem.decisions().forEach(each -> estimators.put(each.name(), choice.reason().apply(each)));
      estimators.forEach((name, why) -> summary.add(Map.entry("estimator", name + ": " + why)));
      if (PolicySearch.applies(model, job.training, null)) {
        PolicySearch search =
            new PolicySearch(
                problem, fitted.spec(), job.setup(), Start.FRESH, Proposer.ALL, Listener.NONE);
        job.rivalRules().forEach(search::offer);
        candidates.addAll(search.names());
        summary.add(Map.entry("candidates", String.join("; ", candidates)));
      }
      if (!DeadEnds.charged(model, scales.decisions(), job.engines.probing(), job.training.seed())
          .equals(model)) {
        warnings.add(
            "random decisions come to states that leave no feasible decision. Training will learn"
                + " to avoid them, and fails if it cannot.");
      }
      if (PathSource.of(problem).canRedraw()) {
        Controller random = ProbeRollouts.randomDecisions(problem, scales.decisions());
        Evaluator.invalidDraw(problem, random, job.engines.probing()).ifPresent(warnings::add);
      }
      Trainables trainables = new Trainables(fitted, choice.algorithm(), null);
      long seed = job.training.seed();
      Calibration calibration =
          new Calibrator(trainables, job.training.paths(), job.engines.probing(), scales, seed, 0)
              .first(trainables.initialWeights(seed), 0, Integer.MAX_VALUE);
      if (model.weightCount() > 0 && trainables.scored().isEmpty()) {
        error = GradientCheck.run(fitted, calibration, job.engines.main(), seed);
        String line = "differs from float64 finite differences by %.1e (%s)";
        summary.add(Map.entry("gradient", Text.format(line, error, job.engines.main().name())));
      }
    }
    if (error > GradientCheck.TOLERANCE) {
      warnings.add(
          Text.format(
              "the gradient differs from finite differences by %s%%. Maybe the problem is chaotic,"
                  + " or sits on a jump.",
              Text.number(100 * error, 2)));
    }
    Map<String, DoubleSummaryStatistics> data = new LinkedHashMap<>();
    problem
        .data()
        .columns()
        .forEach((name, all) -> data.put(name, Arrays.stream(all).summaryStatistics()));
    int series = problem.data().series();
    String several = series > 1 ? series + " series, " : "";
    data.forEach(
        (name, column) ->
            summary.add(
                Map.entry(
                    "data",
                    name + ": " + several + column.getCount() + " rows, " + describe(column))));
    return new CheckReport(summary, data, series, estimators, candidates, error, warnings.all());
  }

  private static String describe(ItemTable table) {
    Items items = table.items();
    String ends =
        !items.isNamed()
            ? ""
            : ", from [" + items.label(0) + "] to [" + items.label(items.size() - 1) + "]";
    Function<String, String> column =
        name ->
            "; " + name + ": " + describe(Arrays.stream(table.numbers(name)).summaryStatistics());
    return table.name()
        + ": "
        + table.rows().size()
        + " rows"
        + ends
        + table.numericColumns().stream().map(column).collect(Collectors.joining());
  }

  private static String describe(DoubleSummaryStatistics column) {
    return Text.format(
        "mean %s, min %s, max %s",
        Text.number(column.getAverage(), 8),
        Text.number(column.getMin(), 8),
        Text.number(column.getMax(), 8));
  }

  private static List<Map.Entry<String, String>> describe(Problem problem, PolicyModel model) {
    List<Map.Entry<String, String>> summary = new ArrayList<>();
    BiConsumer<String, String> line = (heading, text) -> summary.add(Map.entry(heading, text));
    String aim = problem.maximise() ? "maximise the reward, " : "minimise the cost, ";
    line.accept("objective", aim + problem.describeObjective());
    if (!problem.objective().metrics().isEmpty()) {
      line.accept(
          "metrics",
          Text.list(
              problem.objective().metrics().stream()
                  .filter(each -> !each.element())
                  .map(Metric::name)
                  .toList()));
    }
    problem.objective().targets().forEach(target -> line.accept("require", target.text()));
    Function<State, String> named =
        each ->
            sized(each.name(), each.value())
                + (each.hidden()
                    ? " (hidden)"
                    : each.draw() != null
                        ? " (observed)"
                        : each.range() != null ? " (a constant with a range)" : "");
    List<String> states = problem.states().stream().map(named).toList();
    line.accept("state", states.isEmpty() ? "none" : Text.list(states));
    line.accept(
        "decisions", Text.list(problem.decisions().stream().map(CheckReport::describe).toList()));
    Map<String, Integer> groups = new LinkedHashMap<>();
    for (Group group : model.feasible().groups()) {
      groups.merge(Text.word(group.kind()) + " of " + group.size() + " variables", 1, Integer::sum);
    }
    for (Ball ball : problem.feasible().balls()) {
      groups.merge("ball of " + ball.variables().length + " variables", 1, Integer::sum);
    }
    groups.forEach(
        (kind, count) ->
            line.accept("projection", kind + (count > 1 ? ", " + count + " times" : "")));
    String features = model.isFormula() ? "" : model.body().features().size() + " features, ";
    line.accept(
        "policy", model.spec().type().name() + ", " + features + model.weightCount() + " weights");
    Dataset data = problem.data();
    if (!PathSource.of(problem).canRedraw()) {
      Function<Dataset.Part, String> rows = part -> Text.word(part) + " " + data.describe(part);
      data.origin().files().forEach(file -> line.accept("file", file.describe()));
      line.accept("split", Text.list(Stream.of(Dataset.Part.values()).map(rows).toList()));
      SeriesSizes sizes = data.sizes();
      if (sizes != null && !model.body().sizes().isAll(1)) {
        line.accept(
            "scaled",
            Text.list(sizes.names().stream().sorted().toList())
                + ", by each series' recent mean of "
                + sizes.column());
      }
    }
    return summary;
  }

  private static String describe(Decision decision) {
    String numeric = decision.integer() ? " (integer)" : "";
    return sized(decision.name(), decision.value())
        + (decision.isCategorical() ? " (" + decision.choiceNames().size() + " choices)" : numeric);
  }

  private static String sized(String name, Value value) {
    return value.rank() == 0 ? name : name + value.shape();
  }

  public JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.add("warnings", Result.strings(warnings));
    JsonObject columns = new JsonObject();
    data.forEach(
        (name, column) -> {
          JsonObject entry = new JsonObject();
          entry.addProperty("rows", column.getCount());
          if (series > 0) {
            entry.addProperty("series", series);
          }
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
    json.add("candidates", Result.strings(candidates));
    json.add("gradientError", Result.number(gradientError));
    return json;
  }
}
