package org.polgrad.app.sweep;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.SweepSpec;
import org.polgrad.app.page.Chart;
import org.polgrad.app.page.Page;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.Columns;
import org.polgrad.core.support.Csv;
import org.polgrad.core.support.Text;

/** A finished sweep, as a table, CSV, JSON and a page. */
public final class SweepResult {
  static final String JSON = "sweep.json";
  public static final String REPORT = "report.html";
  private static final String SETTINGS = "sweep.csv";
  private static final String RUNS = "runs.csv";

  /** What is written after the JSON. */
  static final List<String> FILES = List.of(SETTINGS, RUNS, REPORT);

  private static final int MOST_CURVES = 8;
  private static final String METHOD =
      "Settings are ranked on validation, by any requirements first, and only then tested. Each"
          + " figure is the mean over the seeds, and its interval covers both the seeds and the"
          + " test paths. A gap is how much worse the policy is.";

  private final Config base;
  private final List<Trial> trials;

  /** For each problem instance, its settings from the best down. */
  private final List<List<SettingSummary>> instances;

  private final List<String> warnings;

  SweepResult(
      Config base,
      List<Trial> trials,
      List<List<SettingSummary>> instances,
      List<String> warnings) {
    this.base = base;
    this.trials = trials;
    this.instances = instances;
    this.warnings = warnings;
  }

  public boolean hasResult() {
    return trials.stream().anyMatch(Trial::isTested);
  }

  static String describe(Trial trial) {
    return Text.format(
        "%sseed %s: %s",
        trial.setting.isEmpty() ? "" : SettingSummary.describe(trial.setting) + ", ",
        trial.seed,
        trial.isFailed()
            ? "failed: " + trial.record().get("error").getAsString()
            : "validation " + Text.number(trial.record().get("validation").getAsDouble()));
  }

  void save(Path folder) {
    AtomicFile.write(folder.resolve(JSON), Result.pretty(toJson()));
    AtomicFile.write(folder.resolve(SETTINGS), settingsCsv());
    AtomicFile.write(folder.resolve(RUNS), runsCsv());
    AtomicFile.write(folder.resolve(REPORT), page(Page.titleOf(folder)));
  }

  public String table() {
    StringBuilder text = new StringBuilder();
    for (List<SettingSummary> instance : instances) {
      List<List<String>> rows = rows(instance);
      text.append(title(instance).isEmpty() ? "" : title(instance) + "\n")
          .append(Columns.align(rows, firstFigure(instance), rows.get(0).size() - 2))
          .append('\n');
    }
    return text
        + Stream.concat(Stream.of(METHOD.replace(". ", ".\n")), remarks())
            .collect(Collectors.joining("\n"));
  }

  private Stream<String> remarks() {
    return Stream.concat(
        warnings.stream().map(text -> "warning: " + text),
        trials.stream().filter(Trial::isFailed).map(SweepResult::describe));
  }

  private static String title(List<SettingSummary> instance) {
    return SettingSummary.describe(instance.get(0).instance());
  }

  private static int firstFigure(List<SettingSummary> instance) {
    return 1 + instance.get(0).method().size();
  }

  private static List<String> baselines(Stream<SettingSummary> summaries) {
    return summaries.flatMap(each -> each.baselines().stream()).distinct().toList();
  }

  private static List<String> metrics(Stream<SettingSummary> summaries) {
    return summaries.flatMap(each -> each.metrics().stream()).distinct().toList();
  }

  private List<List<String>> rows(List<SettingSummary> instance) {
    List<String> baselines = baselines(instance.stream());
    List<String> header = new ArrayList<>(List.of("rank"));
    instance.get(0).method().forEach(choice -> header.add(choice.key()));
    header.addAll(
        List.of(
            "validation",
            "test",
            Text.number(100 * base.evaluation().confidence()) + "% interval"));
    List<String> metrics = metrics(instance.stream());
    header.addAll(metrics);
    baselines.forEach(name -> header.add("gap to " + name));
    header.add("");
    List<List<String>> rows = new ArrayList<>(List.of(header));
    for (SettingSummary summary : instance) {
      List<String> row = new ArrayList<>(List.of(Integer.toString(rows.size())));
      summary.method().forEach(choice -> row.add(choice.text()));
      row.add(summary.rounds() == 0 ? "" : Text.number(summary.validation()));
      SettingSummary.Mean test = summary.isTested() ? summary.objective() : null;
      row.add(test == null ? "" : Text.number(test.value()));
      IntFunction<String> end =
          side -> Text.number(requireNonNull(test).value() + side * test.halfWidth());
      row.add(test == null ? "" : end.apply(-1) + " to " + end.apply(1));

      for (String name : metrics) {
        SettingSummary.Mean mean = summary.metrics().contains(name) ? summary.metric(name) : null;
        row.add(
            mean == null
                ? ""
                : Text.number(mean.value(), 5) + " \u00B1" + Text.number(mean.halfWidth(), 2));
      }
      for (String name : baselines) {
        row.add(
            summary.baselines().contains(name)
                ? Text.format(
                    "%+.2f%% \u00B1%.2f", summary.gap(name).value(), summary.gap(name).halfWidth())
                : "");
      }
      row.add(summary.note());
      rows.add(row);
    }
    return rows;
  }

  private List<String> keys() {
    return trials.get(0).setting.stream().map(SweepSpec.Choice::key).toList();
  }

  private String settingsCsv() {
    List<String> baselines = baselines(instances.stream().flatMap(List::stream));
    List<String> header = new ArrayList<>(keys());
    header.addAll(List.of("rank", "validation", "objective", "low", "high"));
    baselines.forEach(
        name -> header.addAll(List.of(name + " gap", name + " gap low", name + " gap high")));
    List<String> metrics = metrics(instances.stream().flatMap(List::stream));
    metrics.forEach(name -> header.addAll(List.of(name, name + " low", name + " high")));
    header.add("note");
    StringBuilder csv = new StringBuilder(Csv.line(header));
    for (List<SettingSummary> instance : instances) {
      for (int rank = 1; rank <= instance.size(); rank++) {
        SettingSummary summary = instance.get(rank - 1);
        List<String> row =
            new ArrayList<>(summary.setting().stream().map(SweepSpec.Choice::text).toList());
        row.addAll(List.of(Integer.toString(rank), Csv.number(summary.validation())));
        row.addAll(cells(summary.isTested() ? summary.objective() : null));
        baselines.forEach(
            name ->
                row.addAll(cells(summary.baselines().contains(name) ? summary.gap(name) : null)));
        metrics.forEach(
            name ->
                row.addAll(cells(summary.metrics().contains(name) ? summary.metric(name) : null)));
        row.add(summary.note());
        csv.append(Csv.line(row));
      }
    }
    return csv.toString();
  }

  private static List<String> cells(SettingSummary.@Nullable Mean mean) {
    return mean == null
        ? List.of("", "", "")
        : DoubleStream.of(
                mean.value(), mean.value() - mean.halfWidth(), mean.value() + mean.halfWidth())
            .mapToObj(Csv::number)
            .toList();
  }

  private String runsCsv() {
    List<String> fields = List.of("seed", "status", "validation", "objective", "folder", "error");
    StringBuilder csv =
        new StringBuilder(Csv.line(Stream.concat(keys().stream(), fields.stream()).toList()));
    for (Trial trial : trials) {
      JsonObject json = trial.toJson();
      List<String> row =
          new ArrayList<>(trial.setting.stream().map(SweepSpec.Choice::text).toList());
      fields.forEach(field -> row.add(json.has(field) ? json.get(field).getAsString() : ""));
      csv.append(Csv.line(row));
    }
    return csv.toString();
  }

  public JsonObject toJson() {
    JsonArray runs = new JsonArray();
    trials.forEach(trial -> runs.add(trial.toJson()));
    JsonArray ranking = new JsonArray();
    for (List<SettingSummary> instance : instances) {
      for (int rank = 1; rank <= instance.size(); rank++) {
        ranking.add(toJson(instance.get(rank - 1), rank));
      }
    }
    JsonObject json = new JsonObject();
    json.add("runs", runs);
    json.add("ranking", ranking);
    json.add("warnings", Result.strings(warnings));
    return json;
  }

  private static JsonObject toJson(SettingSummary summary, int rank) {
    JsonObject json = new JsonObject();
    json.add("settings", SettingSummary.toJson(summary.setting()));
    json.addProperty("rank", rank);
    json.add("validation", Result.number(summary.validation()));
    if (!summary.isTested()) {
      json.addProperty("note", summary.note());
      return json;
    }
    json.add("objective", Result.number(summary.objective().value()));
    json.add("interval", summary.objective().interval());
    if (!summary.requirements().isEmpty()) {
      json.addProperty("verdict", summary.attainment().words);
    }
    if (!summary.metrics().isEmpty()) {
      json.add("metrics", new JsonObject());
    }
    for (String name : summary.metrics()) {
      JsonObject metric = new JsonObject();
      metric.add("value", Result.number(summary.metric(name).value()));
      metric.add("interval", summary.metric(name).interval());
      json.getAsJsonObject("metrics").add(name, metric);
    }
    json.add("baselines", new JsonObject());
    for (String name : summary.baselines()) {
      JsonObject gap = new JsonObject();
      gap.add("gap", Result.number(summary.gap(name).value()));
      gap.add("gapInterval", summary.gap(name).interval());
      json.getAsJsonObject("baselines").add(name, gap);
    }
    return json;
  }

  private String page(String name) {
    Page page = new Page(name);
    page.paragraph(trials.size() + " runs. " + METHOD);
    TradeOff.addTo(page, instances.stream().map(instance -> instance.get(0)).toList());
    for (List<SettingSummary> instance : instances) {
      page.heading(title(instance).isEmpty() ? "Ranking" : title(instance));
      List<List<String>> rows = rows(instance);
      page.table(rows, firstFigure(instance), rows.get(0).size() - 2);
      List<SettingSummary> drawn =
          instance.stream().filter(each -> !each.curve().isEmpty()).toList();
      for (int first = 0; first < Math.min(drawn.size(), 4 * MOST_CURVES); first += MOST_CURVES) {
        Chart chart = new Chart("update", "validation").zoomedPast(0.2);
        for (SettingSummary summary :
            drawn.subList(first, Math.min(drawn.size(), first + MOST_CURVES))) {
          SortedMap<Double, Double> curve = summary.curve();
          chart.line(
              (instance.indexOf(summary) + 1)
                  + ". "
                  + Text.list(summary.method().stream().map(SweepSpec.Choice::text).toList()),
              curve.keySet().stream().mapToDouble(x -> x).toArray(),
              curve.values().stream().mapToDouble(y -> y).toArray());
        }
        page.figure(
            "A better setting levels off sooner, or at a better value",
            chart,
            "Learning curves by rank, as means over the seeds.");
      }
    }
    remarks().forEach(page::warning);
    page.heading("Config");
    page.code(base.yaml());
    return page.html();
  }
}
