package org.polgrad.table.assemble;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.polgrad.core.support.Text;
import org.polgrad.table.sniff.DecimalMark;
import org.polgrad.table.sniff.Header;

/**
 * Applies {@code where}. Values are compared as text, since 7.1 and 7.10 may be two items. Only a
 * value that the file never has is looked for as a number.
 */
final class RowFilter {
  private final List<FileSpec.Filter> filters;
  private final List<Map<String, Boolean>> seen = new ArrayList<>();

  RowFilter(List<FileSpec.Filter> filters) {
    this.filters = filters;
    filters.forEach(filter -> seen.add(new HashMap<>()));
  }

  /** Takes the cell under each filter. */
  boolean keeps(IntFunction<String> cells) {
    boolean kept = true;
    for (int i = 0; i < filters.size(); i++) {
      List<String> values = filters.get(i).values();
      kept &=
          seen.get(i)
              .computeIfAbsent(
                  cells.apply(i), cell -> values.stream().anyMatch(value -> same(value, cell)));
    }
    return kept;
  }

  /** A whole number gains .0 in many an export. */
  private static boolean same(String value, String cell) {
    UnaryOperator<String> plain = text -> Header.plain(text).replaceFirst("^(-?\\d+)\\.0$", "$1");
    return plain.apply(value).equals(plain.apply(cell));
  }

  /**
   * Once the file is read: the filters with the file's own spelling of each number that was not
   * met.
   */
  List<FileSpec.Filter> respelt(List<String> notes) {
    List<FileSpec.Filter> respelt = new ArrayList<>();
    for (int i = 0; i < filters.size(); i++) {
      FileSpec.Filter filter = filters.get(i);
      Set<String> cells = seen.get(i).keySet();
      List<String> values = new ArrayList<>();
      for (String value : filter.values()) {
        boolean found = cells.stream().anyMatch(cell -> same(value, cell));
        values.add(found ? value : asNumber(filter, value, cells, notes));
      }
      respelt.add(new FileSpec.Filter(filter.from(), values, filter.place()));
    }
    return respelt;
  }

  private static String asNumber(
      FileSpec.Filter filter, String value, Set<String> cells, List<String> notes) {
    // Past 2^53, different codes give the same double.
    double number =
        Math.abs(DecimalMark.POINT.parse(value)) < 0x1p53
            ? DecimalMark.POINT.parse(value)
            : Double.NaN;
    List<String> equal =
        cells.stream().filter(cell -> DecimalMark.POINT.parse(cell) == number).sorted().toList();
    if (equal.size() > 1) {
      throw filter.error(
          Text.quote(value) + " could be any of " + Text.list(equal),
          "Maybe spell it as the file does.");
    }
    notes.add(
        filter.place()
            + ": no row has "
            + Text.quote(value)
            + (equal.isEmpty() ? "" : ", so " + Text.quote(equal.get(0)) + " was taken for it"));
    return equal.isEmpty() ? value : equal.get(0);
  }
}
