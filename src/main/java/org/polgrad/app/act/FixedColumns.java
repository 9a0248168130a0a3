package org.polgrad.app.act;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.model.checkpoint.Conditions;
import org.polgrad.table.Table;

/** The columns of a file of states that repeat what is built into the policy, and so must agree. */
final class FixedColumns {
  private final Table table;
  private final Conditions conditions;
  private final Map<String, Integer> columns = new LinkedHashMap<>();

  /** Takes a table in which all inputs are wanted already. */
  FixedColumns(Table table, Conditions conditions) {
    this.table = table;
    this.conditions = conditions;
    for (String header : table.unclaimed()) {
      if (conditions.constants().containsKey(header)) {
        table.alsoWant(List.of(header)).ifPresent(column -> columns.put(header, column));
      }
    }
  }

  /** Refuses the present row if it changes a constant. */
  void check() throws IOException {
    for (Map.Entry<String, Integer> each : columns.entrySet()) {
      conditions.requireUnchanged(
          each.getKey(), table.number(each.getValue()), table.place(each.getValue()));
    }
  }
}
