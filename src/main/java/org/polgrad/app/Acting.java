package org.polgrad.app;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.store.Provenance;
import org.polgrad.core.support.Csv;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.data.History;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.table.DecimalMark;
import org.polgrad.table.Header;
import org.polgrad.table.Layout;
import org.polgrad.table.Table;

/** Streams a table of states through a policy, and writes a CSV of decisions. */
public final class Acting {
  private final FrozenPolicy policy;
  private final List<FrozenPolicy.Cell> cells;
  private final PolicyInterpreter interpreter;
  private final @Nullable RandomGenerator sampler;
  private final @Nullable History history;
  private final Set<String> times = new LinkedHashSet<>();

  /**
   * Draws choices at random if given a generator. With a history, the table need hold only the
   * states.
   */
  public Acting(FrozenPolicy policy, @Nullable RandomGenerator sampler, @Nullable History history) {
    this.policy = policy;
    this.cells = policy.cells();
    this.interpreter = new PolicyInterpreter(policy);
    this.sampler = sampler;
    this.history = history;
  }

  /** The data so far, read as the policy's own config says, with any settings laid over it. */
  public static History history(PolicyFile file, String data, List<ConfigLoader.Setting> changes) {
    List<ConfigLoader.Setting> settings = new ArrayList<>(changes);
    settings.add(new ConfigLoader.Setting("problem.data.file", data, true, "--data"));
    ProblemSpec problem =
        ConfigLoader.parse(file.config(), "the policy's config", settings).problem();
    Map<String, Integer> read = new HashMap<>();
    file.policy().cells().stream()
        .filter(cell -> cell.read() && cell.input().role() == FrozenPolicy.Role.DATA)
        .forEach(
            cell ->
                read.merge(cell.input().name(), cell.input().first() + cell.element(), Math::max));
    JsonObject made = JsonParser.parseString(file.provenance()).getAsJsonObject();
    return new History(
        requireNonNull(problem.data()),
        read,
        ProblemCompiler.knownRows(problem),
        Provenance.timeline(made),
        made.has("dataSummary") ? Provenance.rows(made) : 0);
  }

  private boolean isInTable(FrozenPolicy.Cell cell) {
    return cell.read() && (history == null || cell.input().role() == FrozenPolicy.Role.STATE);
  }

  /** Returns notes on the lines that were passed over. */
  public List<String> run(InputStream states, String name, @Nullable DecimalMark mark, Writer out)
      throws IOException {
    int[] read =
        IntStream.range(0, cells.size())
            .filter(i -> isInTable(cells.get(i)) && !cells.get(i).input().optional())
            .toArray();
    int[] optional =
        IntStream.range(0, cells.size())
            .filter(i -> isInTable(cells.get(i)) && cells.get(i).input().optional())
            .toArray();
    Set<String> notes = new LinkedHashSet<>();
    List<String> keys = history == null ? List.of() : history.keyHeaders();
    List<Header.Wanted> wanted = new ArrayList<>();
    for (int i : read) {
      wanted.add(new Header.Wanted(cells.get(i).spellings(), false, true, Place.of(name)));
    }
    keys.forEach(key -> wanted.add(new Header.Wanted(List.of(key), true, false, Place.of(name))));
    double[] state = new double[cells.size()];
    try (Table table = new Table(states, name, wanted, Layout.guessed(mark, "--decimal %s"))) {
      writeHeader(keys, out);
      while (table.next()) {
        for (int i = 0; i < read.length; i++) {
          state[read[i]] = table.required(i, "The policy needs it; maybe fill it in.");
        }
        for (int i : optional) {
          state[i] = optional(cells.get(i), table, new Place(name, table.line(), ""), notes);
        }
        List<String> key =
            IntStream.range(read.length, wanted.size()).mapToObj(table::text).toList();
        decide(
            state,
            key,
            history == null ? null : table.textUnder(history.timeHeaders()),
            new Place(name, table.line(), ""),
            out);
      }
      notes.addAll(table.notes());
      return List.copyOf(notes);
    }
  }

  /** The time and the calendar are whole numbers, so either decimal mark reads them. */
  private static double optional(
      FrozenPolicy.Cell cell, Table table, Place place, Set<String> notes) {
    String text = table.textUnder(cell.spellings());
    if (text == null) {
      notes.add(cell.input().absence());
      return 0;
    }
    if (!text.strip().matches("-?\\d+([.,]0{1,2})?")) {
      throw place.error(
          "'" + cell.input().name() + "' is " + Text.quote(text),
          "It must be a whole number, with no mark between its thousands.");
    }
    return Double.parseDouble(text.strip().replace(',', '.'));
  }

  /** Decides for every series of the history, if the policy reads no state. */
  public void runWithoutStates(Writer out) throws IOException {
    if (history == null || cells.stream().anyMatch(this::isInTable)) {
      Stream<FrozenPolicy.Cell> needed = cells.stream().filter(this::isInTable).limit(8);
      String cause =
          "the policy needs " + Text.list(needed.map(FrozenPolicy.Cell::column).toList());
      throw Place.of("--states").error(cause, "Maybe give a table of them with --states FILE.");
    }
    writeHeader(history.keyHeaders(), out);
    for (List<String> key : history.keys()) {
      decide(new double[cells.size()], key, null, Place.of("--data"), out);
    }
  }

  /** The periods for which decisions were made from a history, in words. */
  public List<String> times() {
    return List.copyOf(times);
  }

  private void writeHeader(List<String> keys, Writer out) throws IOException {
    out.write(Csv.line(Stream.concat(keys.stream(), policy.outputColumns().stream()).toList()));
  }

  private void decide(
      double[] state, List<String> key, @Nullable String time, Place place, Writer out)
      throws IOException {
    if (history != null) {
      History.Day day = history.of(key, time, place);
      times.add(day.describe());
      for (int i = 0; i < state.length; i++) {
        FrozenPolicy.Cell cell = cells.get(i);
        if (cell.read() && !isInTable(cell)) {
          state[i] = day.value(cell.input().name(), cell.input().first() + cell.element());
        }
      }
    }
    interpreter.read(state);
    interpreter.perturb(sampler);
    String refusal = interpreter.decide();
    if (refusal != null) {
      throw PolicyInterpreter.refused(place, refusal);
    }
    double[] decision = new double[policy.outputColumns().size()];
    interpreter.write(decision);
    List<String> row = new ArrayList<>(key);
    for (FrozenPolicy.Output output : policy.outputs()) {
      for (int i = 0; i < output.node().size(); i++) {
        row.add(output.text(decision[row.size() - key.size()]));
      }
    }
    out.write(Csv.line(row));
  }
}
