package org.polgrad.app.config;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Tree;

/** The columns of data that {@code recorded} baselines name, and that the problem does not read. */
final class RecordedColumns {
  private RecordedColumns() {}

  private static Stream<Entry> decisions(Entry root) {
    return root.get("baselines").children().stream()
        .filter(
            each ->
                each.get("type").tree() instanceof Tree.Scalar type
                    && type.text().equalsIgnoreCase("recorded"))
        .flatMap(each -> ConfigWords.expressions(each.get("decisions")).stream());
  }

  private static Set<String> declared(Entry problem) {
    Entry data = problem.get("data");
    return Stream.concat(Stream.of(data), data.get("join").children().stream())
        .flatMap(file -> file.get("columns").children().stream())
        .map(Entry::name)
        .collect(Collectors.toSet());
  }

  static Set<String> withheld(Entry root) {
    Set<String> names = ConfigWords.namesIn(decisions(root));
    if (!names.isEmpty()) {
      Entry problem = root.get("problem");
      names.retainAll(declared(problem));
      names.removeAll(ConfigWords.namesIn(ConfigWords.expressions(problem).stream()));
    }
    return names;
  }

  /** A bare name that the config defines nowhere is the header of one more column. */
  static Tree.Mapping declaring(Tree.Mapping tree) {
    Entry root = new Entry(tree, "", "");
    Entry problem = root.get("problem");
    Tree result = tree;
    for (Entry decision : problem.has("data") ? decisions(root).toList() : List.<Entry>of()) {
      String name = decision.text().strip();
      if (name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")
          && !declared(problem).contains(name)
          && Stream.of("constants", "state", "let", "observed")
              .noneMatch(key -> problem.get(key).has(name))) {
        Tree header = new Tree.Scalar(name, true, decision.tree().place());
        result = ConfigLoader.set(result, List.of("problem", "data", "columns", name), header);
      }
    }
    return (Tree.Mapping) result;
  }
}
