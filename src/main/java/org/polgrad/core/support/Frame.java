package org.polgrad.core.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Named columns of one length, as a program hands them over or gets them back. */
public record Frame(int rows, List<Column> columns) {
  public sealed interface Column {
    String name();

    int size();
  }

  /** A missing value is NaN. */
  public record Numbers(String name, double[] values) implements Column {
    @Override
    public int size() {
      return values.length;
    }
  }

  /** A missing value is empty. */
  public record Texts(String name, List<String> values) implements Column {
    @Override
    public int size() {
      return values.size();
    }
  }

  public Frame {
    columns = List.copyOf(columns);
    Set<String> names = new HashSet<>();
    for (Column column : columns) {
      if (!names.add(column.name())) {
        throw Place.of("the table")
            .error("two columns are named " + Text.quote(column.name()), "Maybe rename one.");
      }
      if (column.size() != rows) {
        throw Place.of("the table")
            .error(
                Text.format(
                    "the column %s has %,d values, and the table has %,d rows",
                    Text.quote(column.name()), column.size(), rows),
                "");
      }
    }
  }

  /** Takes each column's values after those of the one before. */
  public static Frame ofNumbers(int rows, List<String> names, double[] values) {
    List<Column> columns = new ArrayList<>();
    for (String name : names) {
      int from = columns.size() * rows;
      columns.add(new Numbers(name, Arrays.copyOfRange(values, from, from + rows)));
    }
    return new Frame(rows, columns);
  }

  /** A column of numbers or, if there are choices, of the names that they index. */
  public static Column column(String name, double[] values, List<String> choices) {
    return choices.isEmpty()
        ? new Numbers(name, values)
        : new Texts(name, Arrays.stream(values).mapToObj(i -> choices.get((int) i)).toList());
  }

  public List<String> names() {
    return columns.stream().map(Column::name).toList();
  }

  public Map<String, Column> byName() {
    return columns.stream().collect(Collectors.toMap(Column::name, column -> column));
  }
}
