package org.polgrad.table.assemble;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;
import org.polgrad.table.sniff.SummaryLabels;

/** Reads a table with a row for each item, from any file that recorded data may come in. */
public final class ItemRows {
  /** The rows go into the config, which is stored with each policy. */
  private static final int MOST_CELLS = 100_000;

  /** The wanted cells of one row, with each number spelled as a config would. */
  public record Row(Place place, List<String> cells) {}

  private ItemRows() {}

  /** The headers that a name in an expression may stand for. */
  public static List<String> spellings(String name) {
    return Stream.of(name, name.replace('_', ' '), name.replace('_', '-')).distinct().toList();
  }

  public static List<Row> read(
      Path file,
      Place askedAt,
      List<Header.Wanted> columns,
      List<FileSpec.Filter> filters,
      Layout layout,
      Consumer<String> notes) {
    List<Header.Wanted> wanted = new ArrayList<>(columns);
    filters.forEach(
        each -> wanted.add(new Header.Wanted(List.of(each.from()), true, false, each.place())));
    RowFilter filter = new RowFilter(filters);
    List<Row> rows = new ArrayList<>();
    try (Table table =
        new Table(
            file,
            wanted,
            layout,
            new SummaryLabels(List.of()),
            cells -> filter.keeps(i -> cells.apply(columns.size() + i)))) {
      while (table.next()) {
        if (filter.keeps(i -> table.text(columns.size() + i)) && !isEmpty(table, columns)) {
          rows.add(new Row(new Place(file.toString(), table.line(), ""), cells(table, columns)));
        }
        if ((long) rows.size() * columns.size() > MOST_CELLS) {
          throw askedAt.error(
              Text.format("the table has more than %,d cells in use", MOST_CELLS),
              "Maybe keep a part of it with 'where', or read it under 'data'.");
        }
      }
      table.notes().forEach(notes);
    } catch (IOException error) {
      throw layout.unreadable(askedAt, file, error);
    }
    return rows;
  }

  /** A row with neither a name nor a number, such as a line of dashes, is no item. */
  private static boolean isEmpty(Table table, List<Header.Wanted> columns) throws IOException {
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get(i).numeric() ? !Double.isNaN(table.number(i)) : !table.text(i).isBlank()) {
        return false;
      }
    }
    return columns.stream().anyMatch(column -> !column.numeric());
  }

  private static List<String> cells(Table table, List<Header.Wanted> columns) throws IOException {
    List<String> cells = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      String fix = "Each item needs one; maybe fill it in.";
      cells.add(columns.get(i).numeric() ? Text.exact(table.required(i, fix)) : table.text(i));
      if (cells.get(i).isBlank()) {
        throw table.place(i).error("the name is missing", fix);
      }
    }
    return cells;
  }
}
