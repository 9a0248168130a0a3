package org.polgrad.app.config;

import static org.polgrad.core.yaml.Shape.Plain.ANY;
import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.Plain.NUMBERS;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.core.yaml.Tree;
import org.polgrad.core.yaml.YamlWriter;

/** Reads the {@code sweep} section, and spells out its settings. */
final class SweepSection {
  private static final Shape.Keys CHOICES = keys(key("choices", ANY, "The values to draw from."));
  private static final Shape.Keys RANGE =
      keys(
          key("min", NUMBER, "The least value."),
          key("max", NUMBER, "The largest value."),
          key("log", FLAG, "Whether to draw evenly in the logarithm."),
          key("integer", FLAG, "Whether to draw whole numbers."));
  static final Shape.Keys KEYS =
      keys(
          key("seeds", NUMBERS, "The seeds of each setting."),
          key("grid", new Shape.Named(ANY), "Config keys, each with a list of values."),
          key(
              "random",
              new Shape.Named(ANY),
              "Config keys, each with [low, high], {min, max, log, integer} or {choices}."),
          key("trials", NUMBER, "The number of draws under 'random'."),
          key("halving", TEXT, "The factor of successive halving, or true for 3."));

  private static final int MOST_RUNS = 100_000;
  private static final int DEFAULT_TRIALS = 20;
  private static final int DEFAULT_HALVING = 3;

  /** A range whose ends differ by this factor is drawn evenly in its logarithm. */
  private static final double LOGARITHMIC = 100;

  private static final int DRAWN_DIGITS = 4;

  private SweepSection() {}

  static SweepSpec read(Entry sweep, long seed) {
    sweep.only(KEYS);
    List<Long> seeds = sweep.get("seeds").items().stream().map(Entry::seed).toList();
    if (Set.copyOf(seeds).size() < seeds.size()) {
      throw sweep.get("seeds").error("a seed stands twice", "Maybe remove one.");
    }
    if (sweep.has("trials") && !sweep.has("random")) {
      throw sweep
          .get("trials")
          .error(
              "'trials' counts the draws under 'random', and there are none",
              "Maybe add 'random', or remove 'trials'.");
    }
    List<List<SweepSpec.Choice>> settings = drawn(sweep, seed);
    for (Entry axis : axes(sweep.get("grid"), Entry::isMapping)) {
      if (axis.items().isEmpty()) {
        throw axis.error("the list of values is empty", "Maybe write it like [0.001, 0.01].");
      }
      requireFew((long) settings.size() * axis.items().size() * Math.max(1, seeds.size()), axis);
      List<List<SweepSpec.Choice>> crossed = new ArrayList<>();
      for (List<SweepSpec.Choice> setting : settings) {
        for (Entry value : axis.items()) {
          crossed.add(
              Stream.concat(setting.stream(), Stream.of(choice(axis, value.tree()))).toList());
        }
      }
      settings = crossed;
    }
    requireFew((long) settings.size() * seeds.size(), sweep);
    List<String> keys = settings.get(0).stream().map(SweepSpec.Choice::key).toList();
    if (Set.copyOf(keys).size() < keys.size()) {
      throw sweep.error("a key is swept twice", "Maybe keep it under either 'grid' or 'random'.");
    }
    Map<List<String>, List<SweepSpec.Choice>> distinct = new LinkedHashMap<>();
    settings.forEach(
        setting ->
            distinct.putIfAbsent(setting.stream().map(SweepSpec.Choice::yaml).toList(), setting));
    boolean factor = sweep.or("halving", entry -> entry.text().matches("\\d.*"), false);
    int halving =
        factor
            ? sweep.get("halving").integer(2, 100)
            : sweep.or("halving", Entry::flag, false) ? DEFAULT_HALVING : 0;
    return new SweepSpec(sweep.place(), List.copyOf(distinct.values()), seeds, halving);
  }

  private static void requireFew(long runs, Entry entry) {
    if (runs > MOST_RUNS) {
      throw entry.error(
          Text.format("the sweep has more than %,d runs", MOST_RUNS),
          "Maybe draw some of them with 'random'.");
    }
  }

  /**
   * The swept keys, each named by its whole path, whether that is written with dots or by nesting.
   */
  private static List<Entry> axes(Entry section, Predicate<Entry> nests) {
    List<Entry> axes = new ArrayList<>();
    for (Entry child : section.children()) {
      Entry named =
          new Entry(child.tree(), child.path(), child.path().replaceFirst("^sweep\\.\\w+\\.", ""));
      if (named.name().equals("training.seed") || named.name().startsWith("sweep")) {
        throw child.error("this key cannot be swept", "Maybe list seeds under 'sweep.seeds'.");
      }
      axes.addAll(nests.test(child) ? axes(child, nests) : List.of(named));
    }
    return axes;
  }

  private static List<List<SweepSpec.Choice>> drawn(Entry sweep, long seed) {
    List<Entry> ranges =
        axes(
            sweep.get("random"),
            entry -> entry.isMapping() && Stream.of("min", "max", "choices").noneMatch(entry::has));
    int trials =
        ranges.isEmpty()
            ? 1
            : sweep.or("trials", entry -> entry.integer(1, MOST_RUNS), DEFAULT_TRIALS);
    List<List<SweepSpec.Choice>> settings = new ArrayList<>();
    for (int trial = 0; trial < trials; trial++) {
      settings.add(new ArrayList<>());
      for (Entry range : ranges) {
        long key = KeyedRandom.derive(Use.SWEEP.key(seed, trial), KeyedRandom.hash(range.name()));
        settings.get(trial).add(choice(range, draw(range, new KeyedRandom(key).nextOpen())));
      }
    }
    return settings;
  }

  private static Tree draw(Entry range, double share) {
    if (range.has("choices") && !range.only(CHOICES).get("choices").items().isEmpty()) {
      List<Entry> choices = range.get("choices").items();
      return choices.get((int) (share * choices.size())).tree();
    }
    List<Entry> ends =
        range.isMapping()
            ? List.of(range.only(RANGE).require("min", "0"), range.require("max", "1"))
            : range.items();
    if (ends.size() != 2 || ends.get(0).number() >= ends.get(1).number()) {
      throw range.error(
          "this is not a range",
          "Maybe write it like [0.001, 0.1], {min: 8, max: 64, log: true} or {choices: [relu,"
              + " tanh]}.");
    }
    double low = ends.get(0).number();
    boolean whole =
        range.or(
            "integer",
            Entry::flag,
            ends.stream().allMatch(end -> end.text().strip().matches("[-+]?[\\d_]+")));
    double high = ends.get(1).number() + (whole ? 1 : 0);
    boolean logarithmic =
        range.or(
            "log", Entry::flag, low > 0 && ends.get(1).number() >= LOGARITHMIC * low * (1 - 1e-9));
    if (logarithmic && low <= 0) {
      throw range.error(
          "a logarithmic range starts at " + Text.number(low), "It must start above 0.");
    }
    double value = logarithmic ? low * Math.pow(high / low, share) : low + share * (high - low);
    int digits = DRAWN_DIGITS + (int) Math.max(0, Math.log10(Math.abs(high) / (high - low)));
    return new Tree.Scalar(
        whole
            ? Text.exact(Math.max(Math.ceil(low), Math.floor(value)))
            : Text.number(value, digits),
        false,
        range.place());
  }

  private static SweepSpec.Choice choice(Entry axis, Tree value) {
    return new SweepSpec.Choice(axis.name(), YamlWriter.flow(value), json(value), axis.place());
  }

  private static JsonElement json(Tree tree) {
    if (tree instanceof Tree.Sequence list) {
      JsonArray array = new JsonArray();
      list.items().forEach(item -> array.add(json(item)));
      return array;
    }
    if (tree instanceof Tree.Mapping mapping) {
      JsonObject object = new JsonObject();
      mapping.entries().forEach((key, value) -> object.add(key, json(value)));
      return object;
    }
    Tree.Scalar scalar = (Tree.Scalar) tree;
    String text = scalar.text();
    if (!scalar.quoted() && text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?")) {
      return new JsonPrimitive(new BigDecimal(text));
    }
    boolean flag = !scalar.quoted() && text.matches("true|false");
    JsonElement plain = flag ? new JsonPrimitive(text.equals("true")) : new JsonPrimitive(text);
    return scalar.isNull() ? JsonNull.INSTANCE : plain;
  }
}
