package org.polgrad.app.config;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.YamlReader;

/** Finds where a config uses a name, without compiling it. */
public final class ConfigWords {
  /** These keys hold no expression, though a file's name or a remark may look like one. */
  private static final Pattern PLAIN =
      Pattern.compile(
          "problem\\.(tables|simulator|constants\\.[^.]+\\.file)|training|baselines\\.[^.]+\\.(file|source)|sweep");

  private static final Pattern WORD =
      Pattern.compile("(?<![\\p{L}\\p{N}_.])[\\p{L}_][\\p{L}\\p{N}_]*");

  private ConfigWords() {}

  /** Each single value under an entry that may be an expression. */
  static List<Entry> expressions(Entry entry) {
    if (entry.tree().isNull() || PLAIN.matcher(entry.path()).matches()) {
      return List.of();
    }
    if (!entry.isMapping() && !entry.isList()) {
      boolean readsFile = entry.path().startsWith("problem.data.") && !entry.name().equals("known");
      return entry.isNumber() || readsFile ? List.of() : List.of(entry);
    }
    return (entry.isList() ? entry.items() : entry.children())
        .stream().flatMap(each -> expressions(each).stream()).toList();
  }

  static Set<String> namesIn(Stream<Entry> expressions) {
    return expressions
        .flatMap(each -> WORD.matcher(each.text()).results())
        .map(MatchResult::group)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** The names that some expression of a resolved config reads. */
  public static Set<String> read(String yaml) {
    return namesIn(
        expressions(new Entry(YamlReader.read(yaml, "the config", true), "", "")).stream());
  }
}
