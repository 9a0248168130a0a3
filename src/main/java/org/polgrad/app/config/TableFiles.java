package org.polgrad.app.config;

import static org.polgrad.core.yaml.Shape.Plain.TEXT;
import static org.polgrad.core.yaml.Shape.Plain.TEXTS;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.polgrad.core.support.Place;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.core.yaml.Tree;
import org.polgrad.table.assemble.ItemRows;
import org.polgrad.table.sniff.Header;

/**
 * Writes the rows of a table's file into the config, so that a policy needs no file. Only the
 * columns that the config uses are read.
 */
final class TableFiles {
  static final Shape.Keys KEYS =
      keys(
              key("file", TEXT, "A CSV, .xlsx or Parquet file with a row for each item."),
              key("rows", Shape.Plain.ANY, "In place of a file, a mapping for each item."),
              key("names", TEXTS, "The columns that together name an item."),
              key(
                  "columns",
                  new Shape.Named(TEXT),
                  "The header of each column that has another name here."))
          .and(DataSection.LAYOUT);

  private TableFiles() {}

  static Tree.Mapping inlined(Tree.Mapping root, Consumer<String> notes) {
    return ConstantFiles.change(
        root, "tables", table -> inlined(table.only(KEYS), new Entry(root, "", ""), notes));
  }

  private static Tree inlined(Entry table, Entry root, Consumer<String> notes) {
    Map<String, Header.Wanted> wanted = new LinkedHashMap<>();
    for (Entry key : table.get("names").items()) {
      wanted.put(key.text(), wanted(table, key.text(), false, key.place()));
    }
    Set<String> keys = Set.copyOf(wanted.keySet());
    // What follows by=, or stands alone as an index or a size, may be text.
    Pattern use =
        Pattern.compile(
            "(by\\s*=\\s*|[\\w)\\]]\\[\\s*)?(?<![\\p{L}\\p{N}_.])"
                + Pattern.quote(table.name())
                + "\\.([\\p{L}_][\\p{L}\\p{N}_]*)(\\s*[\\]),])?");
    for (Entry expression : ConfigWords.expressions(root)) {
      for (MatchResult found : use.matcher(expression.text()).results().toList()) {
        String column = found.group(2);
        boolean text =
            (found.group(1) != null && found.group(3) != null) || expression.name().equals("size");
        if (!keys.contains(column) && (!text || !wanted.containsKey(column))) {
          wanted.put(column, wanted(table, column, !text, expression.place()));
        }
      }
    }
    if (wanted.isEmpty()) {
      throw table.error(
          "no column of the table is used", "Maybe list those that name an item under 'names'.");
    }
    Entry file = table.get("file");
    List<String> columns = List.copyOf(wanted.keySet());
    List<Header.Wanted> kinds = List.copyOf(wanted.values());
    List<Tree> rows = new ArrayList<>();
    for (ItemRows.Row row :
        ItemRows.read(
            file.file(),
            file.place(),
            kinds,
            DataSection.filters(table),
            DataSection.layout(table),
            notes)) {
      Map<String, Tree> cells = new LinkedHashMap<>();
      for (int i = 0; i < columns.size(); i++) {
        cells.put(
            columns.get(i),
            new Tree.Scalar(row.cells().get(i), !kinds.get(i).numeric(), row.place()));
      }
      rows.add(new Tree.Mapping(cells, row.place()));
    }
    return ((Tree.Mapping) table.tree())
        .with("file", null)
        .with("rows", new Tree.Sequence(rows, table.tree().place()));
  }

  private static Header.Wanted wanted(Entry table, String name, boolean numeric, Place place) {
    List<String> headers =
        table.get("columns").or(name, header -> List.of(header.text()), ItemRows.spellings(name));
    return new Header.Wanted(headers, true, numeric, place);
  }
}
