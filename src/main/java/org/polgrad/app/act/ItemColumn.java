package org.polgrad.app.act;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Value;

/**
 * A column of a file with a row for each item. It holds some elements of one variable.
 *
 * @param keys the columns whose cells say which element a row holds; none if all rows hold the same
 * @param elements for those cells, the element's position among the policy's cells or decisions
 */
record ItemColumn(String header, List<String> keys, Map<List<String>, Integer> elements) {
  /**
   * The columns of a variable. An axis whose keys the file has runs down the rows, and any other
   * stands in the headers, as in pipeline[0].
   *
   * @param first the position of the variable's first element
   */
  static List<ItemColumn> of(
      String name, Value value, int first, Collection<String> present, IntPredicate kept) {
    List<String> keys = new ArrayList<>();
    boolean[] down = new boolean[value.rank()];
    for (int axis = 0; axis < down.length; axis++) {
      List<String> own = value.items(axis).keys();
      down[axis] = !own.isEmpty() && present.containsAll(own) && Collections.disjoint(keys, own);
      keys.addAll(down[axis] ? own : List.of());
    }
    Map<String, ItemColumn> columns = new LinkedHashMap<>();
    for (int element :
        IntStream.range(0, value.size()).filter(i -> kept.test(first + i)).toArray()) {
      List<String> item = new ArrayList<>();
      List<String> labels = new ArrayList<>();
      for (int axis = 0; axis < down.length; axis++) {
        int position =
            axis == down.length - 1 ? element % value.columns() : element / value.columns();
        if (down[axis]) {
          item.addAll(value.items(axis).names().get(position));
        } else {
          labels.add(value.items(axis).label(position));
        }
      }
      String header = labels.isEmpty() ? name : name + "[" + String.join(",", labels) + "]";
      columns
          .computeIfAbsent(header, absent -> new ItemColumn(header, keys, new LinkedHashMap<>()))
          .elements()
          .put(item, first + element);
    }
    return List.copyOf(columns.values());
  }

  List<String> item(Map<String, String> row) {
    return keys.stream().map(key -> row.getOrDefault(key, "")).toList();
  }

  /** The element that a row holds; −1 if it holds none. */
  int element(Map<String, String> row) {
    return elements.getOrDefault(item(row), -1);
  }
}
