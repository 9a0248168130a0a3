package org.polgrad.app.act;

import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.compare.Result;
import org.polgrad.core.support.Columns;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.improve.DecisionCosts;
import org.polgrad.simulate.paths.Interval;

/** What {@code explain} found, as JSON and as text. */
public final class Explanations {
  private static final int MOST_LISTED = 8;

  /** A cell of a table names only the largest changes, so that its row stays readable. */
  private static final int MOST_CHANGES = 2;

  private final List<FrozenPolicy.Cell> cells;
  private final double[] typical;
  private final double confidence;
  private final List<Explanation> rows;
  private final List<String> notes;
  private final List<String> warnings;
  private final List<String> columns;

  /** For each element of the decisions, the output that it belongs to. */
  private final List<FrozenPolicy.Output> owners = new ArrayList<>();

  Explanations(
      FrozenPolicy policy,
      List<FrozenPolicy.Cell> cells,
      double[] typical,
      double confidence,
      List<Explanation> rows,
      List<String> notes,
      List<String> warnings) {
    this.cells = cells;
    this.typical = typical;
    this.confidence = confidence;
    this.rows = rows;
    this.notes = notes;
    this.warnings = warnings;
    columns = policy.outputColumns();
    policy.outputs().forEach(each -> owners.addAll(Collections.nCopies(each.node().size(), each)));
  }

  public JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.add("rows", Result.array(rows, this::toJson));
    json.add("notes", Result.strings(notes));
    json.add("warnings", Result.strings(warnings));
    return json;
  }

  private JsonObject toJson(Explanation row) {
    JsonObject json = new JsonObject();
    json.add("decisions", decisions(row.decisions()));
    json.add("typical", decisions(row.typical()));
    json.add("binding", Result.strings(row.binding()));
    json.add("inputs", Result.array(row.inputs(), share -> toJson(share, row.state())));
    json.add("alternatives", Result.array(row.alternatives(), this::toJson));
    return json;
  }

  private JsonObject toJson(Attribution.Share share, double[] state) {
    JsonObject json = new JsonObject();
    json.addProperty("name", name(share));
    if (share.cells().length == 1) {
      json.add("value", Result.number(state[share.cells()[0]]));
      json.add("typical", Result.number(typical[share.cells()[0]]));
    }
    JsonObject effects = new JsonObject();
    IntStream.range(0, columns.size())
        .forEach(i -> effects.add(columns.get(i), Result.number(share.effects()[i])));
    json.add("effects", effects);
    return json;
  }

  private String name(Attribution.Share share) {
    return share.cells().length == 1 ? cells.get(share.cells()[0]).column() : share.name();
  }

  private JsonObject toJson(DecisionCosts.Alternative other) {
    JsonObject json = new JsonObject();
    json.add("decisions", decisions(other.decision()));
    json.add("cost", Result.number(other.cost()));
    json.add("interval", Result.pair(other.interval().low(), other.interval().high()));
    json.addProperty("settled", other.settled());
    return json;
  }

  private JsonObject decisions(double[] values) {
    JsonObject json = new JsonObject();
    for (int i = 0; i < values.length; i++) {
      json.add(
          columns.get(i),
          isNumber(i, values[i])
              ? Result.number(values[i])
              : new JsonPrimitive(text(i, values[i])));
    }
    return json;
  }

  private boolean isNumber(int element, double value) {
    return owners.get(element).choices().isEmpty() || !Double.isFinite(value);
  }

  private String text(int element, double value) {
    return isNumber(element, value) ? Text.number(value, 5) : owners.get(element).text(value);
  }

  @Override
  public String toString() {
    return Stream.concat(rows.stream().map(this::text), notes.stream())
        .collect(Collectors.joining("\n"))
        .stripTrailing();
  }

  private String text(Explanation row) {
    double[] own = row.decisions();
    StringBuilder text = new StringBuilder(row.place() + ": " + assigned(own) + "\n");
    text.append(
        row.binding().isEmpty()
            ? "No bound or constraint holds it.\n"
            : "Held by: " + few(row.binding(), "; ") + "\n");
    text.append("In a typical state: ").append(assigned(row.typical())).append('\n');
    if (!row.inputs().isEmpty()) {
      List<List<String>> table =
          new ArrayList<>(List.of(List.of("input", "today", "typical", "moved")));
      row.inputs().stream().limit(MOST_LISTED).forEach(share -> table.add(line(share, row)));
      text.append('\n').append(Columns.align(table, 1, 2));
    }
    if (!row.alternatives().isEmpty()) {
      String level = Text.number(100 * confidence) + "% interval";
      List<List<String>> table = new ArrayList<>(List.of(List.of("extra cost", level, "instead")));
      for (DecisionCosts.Alternative other : row.alternatives()) {
        Interval interval = other.interval();
        table.add(
            List.of(
                Text.number(other.cost(), 3),
                Text.number(interval.low(), 3) + " to " + Text.number(interval.high(), 3),
                changed(own, other.decision())
                    + (other.settled() ? "" : " (still changes with later periods)")));
      }
      text.append('\n').append(Columns.align(table, 0, 1));
    }
    return text.toString();
  }

  private List<String> line(Attribution.Share share, Explanation row) {
    boolean single = share.cells().length == 1;
    double[] effects = share.effects();
    IntFunction<String> what =
        i ->
            owners.get(i).probabilities().size() == 0
                ? columns.get(i)
                : "the chance of " + columns.get(i) + " = " + text(i, row.decisions()[i]);
    List<String> moved =
        IntStream.range(0, effects.length)
            .filter(i -> Math.abs(effects[i]) > 1e-9)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -Math.abs(effects[i])))
            .map(
                i ->
                    what.apply(i)
                        + " by "
                        + (effects[i] > 0 ? "+" : "")
                        + Text.number(effects[i], 3))
            .toList();
    return List.of(
        name(share),
        single ? Text.number(row.state()[share.cells()[0]], 4) : "",
        single ? Text.number(typical[share.cells()[0]], 4) : "",
        largest(moved));
  }

  private String assigned(double[] values) {
    return few(IntStream.range(0, values.length).mapToObj(i -> assigned(i, values)).toList(), ", ");
  }

  private String assigned(int element, double[] values) {
    return columns.get(element) + " = " + text(element, values[element]);
  }

  private String changed(double[] own, double[] other) {
    return largest(
        IntStream.range(0, own.length)
            .filter(i -> Math.abs(other[i] - own[i]) > 1e-6 * Math.abs(own[i]))
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -Math.abs(other[i] - own[i])))
            .map(i -> assigned(i, other))
            .toList());
  }

  private static String largest(List<String> changes) {
    int shown = changes.size() > MOST_CHANGES + 1 ? MOST_CHANGES : changes.size();
    return String.join(", ", changes.subList(0, shown))
        + (shown < changes.size()
            ? Text.format(" and %,d more by less", changes.size() - shown)
            : "");
  }

  private static String few(List<String> texts, String between) {
    int shown = texts.size() > MOST_LISTED ? MOST_LISTED / 2 : texts.size();
    return String.join(between, texts.subList(0, shown))
        + (shown < texts.size() ? Text.format(" and %,d more", texts.size() - shown) : "");
  }
}
