package org.polgrad.app.act;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.constant;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.ItemTable;
import org.polgrad.table.Table;
import org.polgrad.table.assemble.ItemRows;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;

/** One state as a row for each item, in any order. It is answered with the same rows. */
final class ItemStates implements StateLayout {
  private final Today today;
  private final String name;
  private final List<String> keys;
  private final Table table;
  private final List<ItemColumn> outputs = new ArrayList<>();

  /** By their wanted column: those of the inputs, and those that repeat a column of a table. */
  private final Map<Integer, ItemColumn> inputs = new LinkedHashMap<>();

  private final Map<Integer, Repeated> repeated = new LinkedHashMap<>();
  private final FixedColumns fixed;

  /** Each row's cells under the keys, and its line. */
  private final Map<Map<String, String>, Integer> rows = new LinkedHashMap<>();

  private record Repeated(ItemColumn column, double[] trained) {}

  /**
   * Takes the columns that name items and that the file has, and which cells it must or may hold.
   */
  ItemStates(
      Today today,
      Predicate<FrozenPolicy.Cell> given,
      List<String> keys,
      InputStream in,
      String name,
      Layout layout)
      throws IOException {
    this.today = today;
    this.name = name;
    this.keys = keys;
    int first = 0;
    for (FrozenPolicy.Output output : today.file.policy().outputs()) {
      outputs.addAll(ItemColumn.of(output.name(), output.value(), first, keys, element -> true));
      first += output.node().size();
    }
    List<Header.Wanted> wanted =
        new ArrayList<>(keys.stream().map(key -> wantedKey(key, name)).toList());
    List<ItemColumn> optional = new ArrayList<>();
    for (ItemColumn column : inputColumns(given)) {
      FrozenPolicy.Cell cell = today.cells.get(column.elements().values().iterator().next());
      if (cell.input().mayBeLeftOut()) {
        optional.add(column);
      } else {
        inputs.put(wanted.size(), column);
        wanted.add(new Header.Wanted(spellings(column), false, true, Place.of(name)));
      }
    }
    table = new Table(in, name, wanted, layout);
    optional.forEach(
        column -> table.alsoWant(spellings(column)).ifPresent(at -> inputs.put(at, column)));
    fixed = new FixedColumns(table, today.file.conditions());
    if (!table.unclaimed().isEmpty()) {
      today.config().problem().tables().forEach(this::findRepeated);
    }
  }

  static Header.Wanted wantedKey(String key, String file) {
    return new Header.Wanted(ItemRows.spellings(key), false, false, Place.of(file));
  }

  private List<String> spellings(ItemColumn column) {
    return column.keys().isEmpty()
        ? today.cells.get(requireNonNull(column.elements().get(List.<String>of()))).spellings()
        : ItemRows.spellings(column.header());
  }

  private List<ItemColumn> inputColumns(Predicate<FrozenPolicy.Cell> given) {
    List<ItemColumn> columns = new ArrayList<>();
    for (int i = 0; i < today.cells.size(); i++) {
      FrozenPolicy.Cell cell = today.cells.get(i);
      FrozenPolicy.Input input = cell.input();
      if (input.axes().isEmpty() && given.test(cell)) {
        columns.add(new ItemColumn(cell.column(), List.of(), Map.of(List.of(), i)));
      } else if (!input.axes().isEmpty() && cell.element() == 0) {
        columns.addAll(
            ItemColumn.of(
                input.name(), input.value(), i, keys, at -> given.test(today.cells.get(at))));
      }
    }
    return columns;
  }

  private void findRepeated(ItemTable stored) {
    if (!stored.items().isNamed() || !keys.containsAll(stored.items().keys())) {
      return;
    }
    for (String column : stored.numericColumns()) {
      List<String> headers = ItemRows.spellings(column);
      if (table.unclaimed().stream()
          .anyMatch(header -> headers.stream().anyMatch(header::equalsIgnoreCase))) {
        double[] trained = stored.numbers(column);
        Value named = Value.vector(constant(trained)).named(List.of(stored.items()));
        Repeated found =
            new Repeated(ItemColumn.of(column, named, 0, keys, element -> true).get(0), trained);
        table.alsoWant(headers).ifPresent(at -> repeated.put(at, found));
      }
    }
  }

  @Override
  public @Nullable Situation next() throws IOException {
    if (!rows.isEmpty()) {
      return null;
    }
    double[] state = today.blank();
    Map<List<String>, List<ItemColumn>> byKeys =
        Stream.concat(outputs.stream(), inputs.values().stream())
            .filter(column -> !column.keys().isEmpty())
            .collect(
                Collectors.groupingBy(ItemColumn::keys, LinkedHashMap::new, Collectors.toList()));
    String time = null;
    while (table.next()) {
      Map<String, String> row = new LinkedHashMap<>();
      keys.forEach(key -> row.put(key, Items.plain(table.text(row.size()))));
      Place place = new Place(name, table.line(), "");
      byKeys.values().forEach(columns -> requireKnown(columns, row, place));
      Integer earlier = rows.putIfAbsent(row, table.line());
      if (earlier != null) {
        throw place.error(
            Text.format(
                "the item %s stands twice, here and on line %d", quoted(row.values()), earlier),
            "The file holds one day; maybe remove one of the rows.");
      }
      read(row, state);
      time = today.history == null ? null : table.textUnder(today.history.timeHeaders());
    }
    byKeys.values().stream().flatMap(List::stream).forEach(this::requireEveryItem);
    inputs.values().forEach(column -> requireValues(column, state));
    return new Situation(state, List.of(), time, Place.of(name));
  }

  private static String quoted(Collection<String> item) {
    return Text.quote(String.join(",", item));
  }

  /**
   * A row whose key is blank is no row of those items, as that of a site is none of its products.
   */
  private static void requireKnown(List<ItemColumn> columns, Map<String, String> row, Place place) {
    List<String> item = columns.get(0).item(row);
    if (!item.contains("") && columns.stream().allMatch(column -> column.element(row) < 0)) {
      List<String> known =
          columns.stream()
              .flatMap(column -> column.elements().keySet().stream())
              .map(each -> String.join(",", each))
              .distinct()
              .toList();
      throw place.error(
          "the policy has no item " + quoted(item), Text.suggest(String.join(",", item), known));
    }
  }

  private void read(Map<String, String> row, double[] state) throws IOException {
    for (Map.Entry<Integer, ItemColumn> each : inputs.entrySet()) {
      int cell = each.getValue().element(row);
      double value = cell < 0 ? Double.NaN : table.number(each.getKey());
      if (Double.isNaN(value)) {
        continue;
      }
      if (!Double.isNaN(state[cell]) && state[cell] != value) {
        throw table
            .place(each.getKey())
            .error(
                Text.format(
                    "'%s' is %s here, and %s in a row above",
                    today.cells.get(cell).column(), Text.number(value), Text.number(state[cell])),
                "It is one number; maybe give it in one row only.");
      }
      state[cell] = value;
    }
    fixed.check();
    for (Map.Entry<Integer, Repeated> each : repeated.entrySet()) {
      ItemColumn column = each.getValue().column();
      int item = column.element(row);
      if (item >= 0
          && Conditions.differ(each.getValue().trained()[item], table.number(each.getKey()))) {
        throw table
            .place(each.getKey())
            .error(
                Text.format(
                    "the policy was trained with %s for %s, and cannot follow a change",
                    Text.number(each.getValue().trained()[item]), quoted(column.item(row))),
                "Maybe train again on the new table, or scale the column by a constant with a"
                    + " range.");
      }
    }
  }

  private void requireEveryItem(ItemColumn column) {
    Set<List<String>> missing = new LinkedHashSet<>(column.elements().keySet());
    rows.keySet().forEach(row -> missing.remove(column.item(row)));
    if (!missing.isEmpty()) {
      throw Place.of(name)
          .error(
              "there is no row for " + Text.list(missing.stream().map(ItemStates::quoted).toList()),
              table.notes().isEmpty()
                  ? "The policy decides for all items at once; maybe add it."
                  : "Maybe add it, or look at " + String.join("; ", table.notes()) + ".");
    }
  }

  private void requireValues(ItemColumn column, double[] state) {
    for (Map.Entry<Map<String, String>, Integer> row : rows.entrySet()) {
      int cell = column.element(row.getKey());
      if (cell >= 0 && Double.isNaN(state[cell]) && !today.cells.get(cell).input().mayBeLeftOut()) {
        throw new Place(name, row.getValue(), "")
            .error(
                "'" + today.cells.get(cell).column() + "' is missing",
                "The policy needs it; maybe fill it in.");
      }
    }
  }

  @Override
  public List<String> header() {
    return Stream.concat(keys.stream(), outputs.stream().map(ItemColumn::header)).toList();
  }

  @Override
  public List<List<String>> answer(List<String> decisions) {
    List<List<String>> lines = new ArrayList<>();
    for (Map<String, String> row : rows.keySet()) {
      List<String> line = new ArrayList<>(row.values());
      outputs.stream()
          .map(column -> column.element(row))
          .forEach(element -> line.add(element < 0 ? "" : decisions.get(element)));
      if (!line.stream().allMatch(String::isEmpty)) {
        lines.add(line);
      }
    }
    return lines;
  }

  @Override
  public List<String> notes() {
    return table.notes();
  }

  @Override
  public void close() throws IOException {
    table.close();
  }
}
