package org.polgrad.app.config;

import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.core.yaml.Tree;
import org.polgrad.table.NumberTable;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Layout;

/**
 * Writes the numbers of {@code {file: ...}} constants into the config, so that it needs no file.
 */
final class ConstantFiles {
  static final Shape.Keys KEYS =
      keys(
          key("file", TEXT, "A CSV file that holds a vector or a matrix."),
          key("header", FLAG, "Whether to pass over a first row of numbers."),
          Layout.DECIMAL);

  private ConstantFiles() {}

  /** Makes their paths absolute, and those of tables. */
  static Tree.Mapping located(Tree.Mapping root, Path folder) {
    Function<Entry, Tree> located =
        each -> {
          Entry file = each.get("file");
          String path = folder.resolve(file.file()).toAbsolutePath().toString();
          return ((Tree.Mapping) each.tree())
              .with("file", new Tree.Scalar(path, true, file.tree().place()));
        };
    return change(change(root, "constants", located), "tables", located);
  }

  /** One row or one column is a vector, and anything else a matrix. */
  static Tree.Mapping inlined(Tree.Mapping root) {
    return change(
        root,
        "constants",
        constant -> {
          Entry file = constant.only(KEYS).get("file");
          double[][] rows =
              NumberTable.read(
                  file.file(),
                  file.place(),
                  constant.or("header", Entry::flag, false),
                  constant.optional("decimal", entry -> entry.choice(DecimalMark.class)));
          Place place = constant.tree().place();
          DoubleFunction<Tree> number = value -> new Tree.Scalar(Text.exact(value), false, place);
          Function<DoubleStream, Tree> list =
              values -> new Tree.Sequence(values.mapToObj(number).toList(), place);
          return rows.length == 1 || rows[0].length == 1
              ? list.apply(Stream.of(rows).flatMapToDouble(Arrays::stream))
              : new Tree.Sequence(Stream.of(rows).map(Arrays::stream).map(list).toList(), place);
        });
  }

  /** Changes each entry that names a file, under one key of the problem. */
  static Tree.Mapping change(Tree.Mapping root, String key, Function<Entry, Tree> change) {
    Entry problem = new Entry(root, "", "").get("problem");
    if (!(problem.tree() instanceof Tree.Mapping section)
        || !(problem.get(key).tree() instanceof Tree.Mapping stated)) {
      return root;
    }
    Tree.Mapping constants = stated;
    for (Entry constant : problem.get(key).children()) {
      constants =
          constant.has("file")
              ? constants.with(constant.name(), change.apply(constant))
              : constants;
    }
    return root.with("problem", section.with(key, constants));
  }
}
