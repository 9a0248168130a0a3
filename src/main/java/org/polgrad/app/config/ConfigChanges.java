package org.polgrad.app.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.YamlReader;
import org.polgrad.core.yaml.YamlWriter;

/** Lists how one resolved config differs from another. */
public final class ConfigChanges {
  private static final String ABSENT = "not set";

  /** A key's path, and its values on one line each. */
  public record Change(String key, String before, String after) {
    public boolean isUnder(String path) {
      return key.equals(path) || key.startsWith(path + ".");
    }

    @Override
    public String toString() {
      return key + " was " + shown(before) + " and is " + shown(after);
    }

    private static String shown(String value) {
      return value.equals(ABSENT) ? value : Text.quote(value);
    }
  }

  private ConfigChanges() {}

  public static List<Change> between(String before, String after) {
    List<Change> changes = new ArrayList<>();
    compare(
        new Entry(YamlReader.read(before, "the saved config", true), "", ""),
        new Entry(YamlReader.read(after, "the config", true), "", ""),
        changes);
    return changes;
  }

  private static void compare(Entry before, Entry after, List<Change> changes) {
    if (Stream.of(before, after).allMatch(entry -> entry.isMapping() || entry.tree().isNull())) {
      List<String> old = keys(before);
      List<String> now = keys(after);
      Stream.concat(old.stream(), now.stream())
          .distinct()
          .forEach(key -> compare(before.get(key), after.get(key), changes));
      // These are laid out in vectors in the order in which they stand.
      if (Set.of("problem.state", "problem.decisions", "problem.data.columns", "policy.parameters")
              .contains(before.path())
          && !old.equals(now)) {
        changes.add(new Change(before.path(), String.join(", ", old), String.join(", ", now)));
      }
    } else if (!plain(before).replace(" ", "").equals(plain(after).replace(" ", ""))) {
      changes.add(new Change(before.path(), plain(before), plain(after)));
    }
  }

  private static List<String> keys(Entry entry) {
    return entry.children().stream().map(Entry::name).toList();
  }

  private static String plain(Entry entry) {
    return entry.tree().isNull() ? ABSENT : YamlWriter.flow(entry.tree()).replace("\"", "");
  }
}
