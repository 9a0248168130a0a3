package org.polgrad.app.act;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigChanges;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.StoredSections;
import org.polgrad.app.store.Provenance;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Tree;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.data.History;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.ConstantRange;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.model.problem.ProblemSpec;

/** What is known today beside a file of states: the history of any data, and the constants. */
public final class Today {
  private static final Pattern CONSTANT =
      Pattern.compile(
          "(?!(?:policy|training|evaluation|baselines|sweep)$)(?:problem\\.constants\\.)?([^.]+)(?:\\.value)?");

  /** Any more warnings of unusual inputs are only counted. */
  private static final int MOST_UNUSUAL = 5;

  final PolicyFile file;
  final List<FrozenPolicy.Cell> cells;
  final @Nullable History history;

  /** Those that say how data is read. */
  final List<ConfigLoader.Setting> settings = new ArrayList<>();

  private final Map<String, Double> constants = new HashMap<>();
  private final Set<String> times = new LinkedHashSet<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private long unusual;

  /** Takes the file of a history, if there is one, and what {@code --set} changes. */
  public Today(PolicyFile file, @Nullable String data, List<ConfigLoader.Setting> changes) {
    this.file = file;
    cells = file.policy().cells();
    changes.forEach(this::take);
    if (!settings.isEmpty()) {
      requireFollowed(data != null);
    }
    if (data != null) {
      settings.add(new ConfigLoader.Setting("problem.data.file", data, true, "--data"));
    }
    history = data == null ? null : history(config().problem());
  }

  Config config() {
    return ConfigLoader.parse(file.config(), "the policy's config", settings);
  }

  /** A constant goes by its key, or by its bare name. */
  private void take(ConfigLoader.Setting setting) {
    Matcher key = CONSTANT.matcher(setting.key());
    if (!key.matches()) {
      settings.add(setting);
    } else if (cells.stream()
        .anyMatch(cell -> cell.input().range() != null && cell.column().equals(key.group(1)))) {
      Tree value = new Tree.Scalar(setting.value(), true, Place.of(setting.origin()));
      constants.put(key.group(1), new Entry(value, setting.key(), key.group(1)).number());
    } else {
      String whole =
          setting.key().startsWith("problem.")
              ? setting.key()
              : "problem.constants." + setting.key();
      settings.add(
          new ConfigLoader.Setting(whole, setting.value(), setting.literal(), setting.origin()));
    }
  }

  /** The policy has its problem built in, so only how its data is read can change. */
  private void requireFollowed(boolean withData) {
    for (ConfigChanges.Change change : ConfigChanges.between(file.config(), config().yaml())) {
      Place place = Place.of("--set");
      if (change.isUnder("problem.constants")) {
        String name = change.key().split("\\.", -1)[2];
        throw place.error(
            change + ", but the policy cannot follow that", Conditions.rangeAdvice(name));
      }
      if (!change.isUnder("problem.data")
          && (change.isUnder("problem") || change.isUnder("policy"))) {
        throw place.error(
            change + ", but the policy cannot follow that",
            "Maybe state what changes as a constant with a range, and train again.");
      }
      if (!withData) {
        throw place.error(
            change.key() + " applies only with --data", "Maybe give a history with --data FILE.");
      }
    }
  }

  private History history(ProblemSpec problem) {
    Map<String, Integer> read = new HashMap<>();
    cells.stream()
        .filter(cell -> cell.read() && cell.input().role() == FrozenPolicy.Role.DATA)
        .forEach(
            cell ->
                read.merge(cell.input().name(), cell.input().first() + cell.element(), Math::max));
    JsonObject made = JsonParser.parseString(file.provenance()).getAsJsonObject();
    return new History(
        requireNonNull(problem.data()).withoutWithheld(),
        read,
        ProblemCompiler.knownRows(problem),
        Provenance.times(made, requireNonNull(StoredSections.of(file.config()).problem().data())));
  }

  /** With a history, a file of states need hold only the states. */
  boolean isInTable(FrozenPolicy.Cell cell) {
    FrozenPolicy.Role role = cell.input().role();
    return role == FrozenPolicy.Role.CONSTANT
        || (cell.read() && (history == null || role == FrozenPolicy.Role.STATE));
  }

  double[] blank() {
    double[] state = new double[cells.size()];
    Arrays.fill(state, Double.NaN);
    return state;
  }

  /** Fills in what the file of states left out, and notes what is unusual. */
  double[] complete(Situation situation) {
    double[] state = situation.cells();
    History.Day day =
        history == null
            ? null
            : history.of(situation.series(), situation.time(), situation.place());
    Optional.ofNullable(day).map(History.Day::describe).ifPresent(times::add);
    for (int i = 0; i < state.length; i++) {
      FrozenPolicy.Cell cell = cells.get(i);
      FrozenPolicy.Input input = cell.input();
      ConstantRange range = input.range();
      if (range != null) {
        state[i] = constant(input.name(), range, state[i], situation.place());
      } else if (day != null && cell.read() && !isInTable(cell)) {
        state[i] = day.value(input.name(), input.first() + cell.element());
      } else if (Double.isNaN(state[i])) {
        if (cell.read()) {
          notes.add(input.absence());
        }
        state[i] = 0;
      }
    }
    for (String sentence : file.conditions().unusual(cells, state)) {
      if (++unusual <= MOST_UNUSUAL) {
        notes.add(situation.place() + ": " + sentence);
      }
    }
    return state;
  }

  private double constant(String name, ConstantRange range, double inTable, Place place) {
    Double set = constants.get(name);
    if (set != null && Conditions.differ(set, inTable)) {
      throw place.error(
          Text.format(
              "'%s' is %s here, and %s by --set", name, Text.number(inTable), Text.number(set)),
          "Maybe give only one of the two.");
    }
    return set != null ? set : Double.isNaN(inTable) ? range.value() : inTable;
  }

  /** The warnings so far. */
  public List<String> notes() {
    List<String> all = new ArrayList<>(notes);
    if (unusual > MOST_UNUSUAL) {
      all.add(
          Text.format(
              "%,d more inputs lie far outside what the policy met.", unusual - MOST_UNUSUAL));
    }
    Optional.ofNullable(history).map(History::notes).ifPresent(all::addAll);
    return all;
  }

  void note(List<String> more) {
    notes.addAll(more);
  }

  /** The periods for which decisions were made from a history, in words. */
  public List<String> times() {
    return List.copyOf(times);
  }
}
