package org.polgrad.core.support;

import java.util.Arrays;
import java.util.List;

/** Lays rows of text out as a table. */
public final class Columns {
  private Columns() {}

  /** The columns from the first to the last number given are set flush right. */
  public static String align(List<List<String>> rows, int firstRight, int lastRight) {
    StringBuilder text = new StringBuilder();
    int[] widths = new int[rows.get(0).size()];
    Arrays.setAll(
        widths, column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0));
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String padding = " ".repeat(widths[column] - row.get(column).length());
        if (widths[column] > 0) {
          line.append(
                  column >= firstRight && column <= lastRight
                      ? padding + row.get(column)
                      : row.get(column) + padding)
              .append("  ");
        }
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
