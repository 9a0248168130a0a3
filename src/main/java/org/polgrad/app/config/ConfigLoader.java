package org.polgrad.app.config;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.support.TextDecoder;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Tree;
import org.polgrad.core.yaml.YamlReader;
import org.polgrad.core.yaml.YamlWriter;

/** Reads a config, lays it over the one that it extends, and applies settings from outside. */
public final class ConfigLoader {
  private static final int MAX_EXTENDS = 20;

  /** The keys that name files. They are made absolute, so that a resolved config runs anywhere. */
  private static final List<String> FILE_KEYS =
      List.of("problem.data.file", "training.start", "training.imitate.file");

  /**
   * One setting from outside the file.
   *
   * @param value YAML, or plain text if it is literal
   * @param origin the flag that gave it
   */
  public record Setting(String key, String value, boolean literal, String origin) {
    /** Parses {@code key.path=value}. */
    public static Setting parse(String assignment) {
      int equals = assignment.indexOf('=');
      if (equals <= 0) {
        throw Place.of("--set")
            .error(
                Text.quote(assignment) + " is not key=value",
                "Maybe write it like training.updates=500.");
      }
      return new Setting(
          assignment.substring(0, equals).strip(),
          assignment.substring(equals + 1),
          false,
          "--set");
    }
  }

  private ConfigLoader() {}

  public static Config load(Path file, List<Setting> settings) {
    return resolve(read(file, Place.of(file), new ArrayList<>()), settings);
  }

  /** Loads a config from text. Its paths are relative to the working directory. */
  public static Config parse(String yaml, String name, List<Setting> settings) {
    return resolve(
        layered(YamlReader.read(yaml, name, true), Path.of(""), new ArrayList<>()), settings);
  }

  private static Config resolve(Tree.Mapping base, List<Setting> settings) {
    Tree.Mapping root = base;
    for (Setting setting : settings) {
      root = apply(root, setting);
    }
    List<String> notes = new ArrayList<>();
    Tree.Mapping whole =
        TableFiles.inlined(ConstantFiles.inlined(absolute(root, Path.of(""))), notes::add);
    return Sections.config(
        RecordedColumns.declaring(whole),
        base,
        settings.stream().noneMatch(setting -> setting.key().startsWith("problem")),
        notes);
  }

  private static Tree.Mapping read(Path file, Place askedAt, List<Path> chain) {
    StringBuilder text = new StringBuilder();
    try (InputStream in = Files.newInputStream(file);
        Reader reader = TextDecoder.open(in)) {
      Path real = Files.isRegularFile(file) ? file.toRealPath() : file;
      if (chain.contains(real) || chain.size() > MAX_EXTENDS) {
        throw askedAt.error(
            chain.contains(real)
                ? "'" + file + "' extends itself"
                : "more than " + MAX_EXTENDS + " configs extend each other",
            "Maybe remove an 'extends'.");
      }
      chain.add(real);
      char[] buffer = new char[1 << 14];
      for (int count = reader.read(buffer);
          count >= 0 && text.length() <= YamlReader.MAX_CHARACTERS;
          count = reader.read(buffer)) {
        text.append(buffer, 0, count);
      }
    } catch (IOException error) {
      throw BadInputException.unreadable(askedAt, file, error);
    }
    return layered(
        YamlReader.read(text.toString(), file.toString(), true),
        Objects.requireNonNullElse(file.getParent(), Path.of("")),
        chain);
  }

  private static Tree.Mapping layered(Tree tree, Path folder, List<Path> chain) {
    if (!(tree instanceof Tree.Mapping mapping)) {
      throw tree.place()
          .error("this is not a config", "A config is YAML with a 'problem:' section.");
    }
    Tree.Mapping own = absolute(mapping, folder).with("extends", null);
    Entry root = new Entry(mapping, "", "");
    if (!root.has("extends")) {
      return own;
    }
    return merge(
        read(folder.resolve(root.get("extends").file()), root.get("extends").place(), chain), own);
  }

  /**
   * Mappings merge key by key. Anything else replaces, null removes, and a new type starts afresh.
   */
  private static Tree.Mapping merge(Tree.Mapping base, Tree.Mapping over) {
    Tree type = over.entries().get("type");
    Tree baseType = base.entries().get("type");
    if (type instanceof Tree.Scalar mine
        && baseType instanceof Tree.Scalar theirs
        && (mine.text().equals("formula") != theirs.text().equals("formula"))) {
      return over;
    }
    Map<String, Tree> merged = new LinkedHashMap<>(base.entries());
    over.entries()
        .forEach(
            (key, value) -> {
              if (value.isNull() && merged.containsKey(key)) {
                merged.remove(key);
              } else {
                merged.put(
                    key,
                    merged.get(key) instanceof Tree.Mapping below
                            && value instanceof Tree.Mapping above
                        ? merge(below, above)
                        : value);
              }
            });
    return new Tree.Mapping(merged, base.place());
  }

  /** The files that a resolved config names, by their keys. */
  public static Map<String, Path> files(String yaml) {
    Tree root = YamlReader.read(yaml, "the config", true);
    Map<String, Path> files = new LinkedHashMap<>();
    for (String key : fileKeys(root)) {
      Entry entry = find(root, List.of(key.split("\\.")));
      if (!entry.tree().isNull()) {
        files.put(key, entry.file());
      }
    }
    return files;
  }

  private static List<String> fileKeys(Tree root) {
    Stream<String> named =
        Stream.of(find(root, List.of("problem", "data", "join")), find(root, List.of("baselines")))
            .filter(Entry::isMapping)
            .flatMap(section -> section.children().stream())
            .map(each -> each.path() + ".file");
    return Stream.concat(FILE_KEYS.stream(), named).toList();
  }

  private static Entry find(Tree root, List<String> path) {
    Entry entry = new Entry(root, "", "");
    for (String step : path) {
      entry = entry.get(step);
    }
    return entry;
  }

  private static Tree.Mapping absolute(Tree.Mapping root, Path folder) {
    Tree result = ConstantFiles.located(root, folder);
    for (String key : fileKeys(root)) {
      for (List<String> path :
          List.of(
              List.of(key.split("\\.")),
              List.of("sweep", "grid", key),
              List.of(("sweep.grid." + key).split("\\.")))) {
        Entry entry = find(root, path);
        if (!entry.tree().isNull()) {
          result = set(result, path, absolute(entry, folder));
        }
      }
    }
    return (Tree.Mapping) result;
  }

  private static Tree absolute(Entry file, Path folder) {
    if (file.isList()) {
      return new Tree.Sequence(
          file.items().stream().map(item -> absolute(item, folder)).toList(), file.tree().place());
    }
    return file.tree().isNull()
        ? file.tree()
        : new Tree.Scalar(
            folder.resolve(file.file()).toAbsolutePath().toString(), true, file.tree().place());
  }

  private static Tree.Mapping apply(Tree.Mapping root, Setting setting) {
    Place place = Place.of(setting.origin());
    if (setting.origin().equals("--data") && !new Entry(root, "", "").get("problem").has("data")) {
      throw place.error(
          "the problem has no 'data' section",
          "Maybe add one that names the columns, or leave the flag out.");
    }
    // A value such as [1, 2] * 3 is an expression, not a YAML list.
    String value = setting.value().strip();
    boolean text = setting.literal() || (value.startsWith("[") && !value.endsWith("]"));
    Tree tree =
        text
            ? new Tree.Scalar(setting.value(), true, place)
            : YamlReader.read(value, setting.origin(), false);
    List<String> path = List.of(setting.key().replaceAll("\\[(\\d+)]", ".$1").split("\\.", -1));
    boolean ofConstant = setting.key().matches("problem\\.constants\\.[^.]+\\.(range|value)");
    return (Tree.Mapping) set(ofConstant ? inLongForm(root, path.subList(0, 3)) : root, path, tree);
  }

  /** A constant that is one number becomes {value: number}, so that it can be given a range. */
  private static Tree inLongForm(Tree root, List<String> path) {
    Tree stated = find(root, path).tree();
    return stated instanceof Tree.Scalar && !stated.isNull()
        ? set(root, path, new Tree.Mapping(Map.of("value", stated), stated.place()))
        : root;
  }

  static Tree set(@Nullable Tree tree, List<String> path, Tree value) {
    if (path.isEmpty()) {
      return value;
    }
    String key = path.get(0);
    List<String> rest = path.subList(1, path.size());
    if (tree instanceof Tree.Sequence list
        && key.matches("\\d{1,6}")
        && Integer.parseInt(key) < list.items().size()) {
      List<Tree> items = new ArrayList<>(list.items());
      items.set(Integer.parseInt(key), set(items.get(Integer.parseInt(key)), rest, value));
      return new Tree.Sequence(items, list.place());
    }
    if (tree != null && !tree.isNull() && !(tree instanceof Tree.Mapping)) {
      throw value
          .place()
          .error(
              Text.quote(YamlWriter.flow(tree)) + " has no part " + Text.quote(key),
              "Maybe set the whole value.");
    }
    Tree.Mapping mapping =
        tree instanceof Tree.Mapping existing
            ? existing
            : new Tree.Mapping(Map.of(), value.place());
    boolean removes = rest.isEmpty() && value.isNull() && mapping.entries().containsKey(key);
    return mapping.with(key, removes ? null : set(mapping.entries().get(key), rest, value));
  }
}
