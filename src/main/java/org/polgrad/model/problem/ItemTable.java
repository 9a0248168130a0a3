package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.constant;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.lang.Grouping;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Tree;

/** One entry of a config's {@code tables}, with any file already written out as its rows. */
public record ItemTable(String name, Place place, Items items, List<Entry> rows) implements Placed {
  public static ItemTable read(Entry table) {
    List<String> keys = table.get("names").items().stream().map(Entry::text).toList();
    List<Entry> rows = table.require("rows", "[{product: apples, price: 3}]").items();
    if (rows.isEmpty()) {
      throw table.error("the table has no rows", "Maybe add some, or loosen 'where'.");
    }
    rows.forEach(Entry::children);
    Map<String, Entry> seen = new HashMap<>();
    List<List<String>> names = new ArrayList<>();
    for (Entry row : keys.isEmpty() ? List.<Entry>of() : rows) {
      List<String> name = keys.stream().map(key -> text(row, key)).toList();
      Entry first = seen.putIfAbsent(String.join(",", name), row);
      if (first != null) {
        throw row.error(
            Text.format(
                "the item %s stands twice, here and on line %d",
                Text.quote(String.join(",", name)), first.place().line()),
            "Maybe remove one of the rows, or add the column that tells them apart to 'names'.");
      }
      names.add(name);
    }
    return new ItemTable(table.name(), table.place(), new Items(keys, names), rows);
  }

  private static String text(Entry row, String column) {
    return Items.plain(row.require(column, "...").text());
  }

  private List<String> columns() {
    return rows.stream()
        .flatMap(row -> row.children().stream())
        .map(Entry::name)
        .distinct()
        .toList();
  }

  /** The columns that hold a number for each item, and are no part of its name. */
  public List<String> numericColumns() {
    return columns().stream()
        .filter(column -> !items.keys().contains(column))
        .filter(column -> rows.stream().map(row -> row.get(column)).allMatch(ItemTable::isNumber))
        .toList();
  }

  private static boolean isNumber(Entry cell) {
    return cell.isNumber() || isFlag(cell);
  }

  private static boolean isFlag(Entry cell) {
    return cell.tree() instanceof Tree.Scalar scalar && scalar.text().matches("(?i)true|false");
  }

  public double[] numbers(String column) {
    return rows.stream()
        .map(row -> row.require(column, "0"))
        .mapToDouble(cell -> !isFlag(cell) ? cell.number() : cell.flag() ? 1 : 0)
        .toArray();
  }

  Value column(String column, Source user) {
    requireColumn(column, user);
    if (rows.stream().map(row -> row.get(column)).noneMatch(ItemTable::isNumber)) {
      throw user.error(
          Text.format("'%s.%s' holds text, and not numbers", name, column),
          "Text can stand after by=, as a 'size', or as the index of a value with those names.");
    }
    return Value.vector(constant(numbers(column))).named(List.of(items));
  }

  Grouping grouping(String column, Source user) {
    requireColumn(column, user);
    Map<List<String>, Integer> groups = new LinkedHashMap<>();
    int[] members = new int[rows.size()];
    for (int row = 0; row < members.length; row++) {
      members[row] =
          groups.computeIfAbsent(List.of(text(rows.get(row), column)), absent -> groups.size());
    }
    return new Grouping(items, new Items(List.of(column), List.copyOf(groups.keySet())), members);
  }

  private void requireColumn(String column, Source user) {
    if (rows.stream().noneMatch(row -> row.has(column))) {
      throw user.error(
          Text.format("the table '%s' has no column '%s'", name, column),
          Text.suggest(column, columns()));
    }
  }
}
