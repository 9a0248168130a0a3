package org.polgrad.table.assemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.PlainRows;
import org.polgrad.table.time.CellTexts;
import org.polgrad.table.time.TimeSpec;

/** The columns that a file must have: those of the values, the filters, the series and the time. */
final class WantedColumns {
  final List<Header.Wanted> all = new ArrayList<>();

  /** Where each kind starts among them. The values come first, each column's in a run. */
  final int[] valuesAt;

  final int filtersAt;
  final int seriesAt;
  final int timeAt;
  private final FileSpec spec;

  WantedColumns(FileSpec spec, List<FileSpec.Filter> filters) {
    this.spec = spec;
    valuesAt = new int[spec.columns().size()];
    for (int i = 0; i < valuesAt.length; i++) {
      FileSpec.Column column = spec.columns().get(i);
      valuesAt[i] = all.size();
      column
          .from()
          .forEach(
              name ->
                  add(
                      name,
                      column.combine() != FileSpec.Combine.COUNT || column.across(),
                      column.place()));
    }
    filtersAt = all.size();
    filters.forEach(each -> add(each.from(), false, each.place()));
    seriesAt = all.size();
    all.addAll(spec.series());
    timeAt = all.size();
    TimeSpec time = spec.time();
    if (time != null) {
      time.from().forEach(name -> add(name, false, time.place()));
    }
  }

  private void add(String name, boolean numeric, Place place) {
    all.add(new Header.Wanted(List.of(name), true, numeric, place));
  }

  /** For each column of values, the headers of its cells. */
  List<List<String>> headers(Header header) {
    List<List<String>> headers = new ArrayList<>();
    int width = 1;
    for (int i = 0; i < valuesAt.length; i++) {
      FileSpec.Column column = spec.columns().get(i);
      List<String> own =
          positions(header, i).mapToObj(at -> header.cells().get(at).strip()).toList();
      if (own.isEmpty()) {
        throw column.error(
            "the last period stands left of the first", "Maybe swap the two under 'across'.");
      }
      if (column.across()
          && isPosition(column.from().get(0), own.get(0))
              != isPosition(column.from().get(1), own.get(own.size() - 1))
          && column.from().stream().allMatch(name -> name.matches("\\d+"))) {
        throw column.error(
            "one end of 'across' is a header, and the other only a position",
            "Maybe give the headers of both, such as " + Text.quote(own.get(0)) + ".");
      }
      if (own.size() > 1
          && ((width > 1 && own.size() != width) || (spec.isWide() && !column.across()))) {
        throw column.error(
            "it has " + own.size() + " columns, which do not pair up with those of another",
            "Maybe give each the same periods under 'across', or the same series under 'from'.");
      }
      width = Math.max(width, own.size());
      headers.add(own);
    }
    return headers;
  }

  private static boolean isPosition(String name, String header) {
    return !header.equals(name);
  }

  /** The cells of some rows under a run of these columns. */
  CellTexts[] cells(Table table, PlainRows rows, int from, int to) {
    CellTexts[] columns = new CellTexts[to - from];
    Arrays.setAll(columns, i -> table.cells(rows, from + i));
    return columns;
  }

  /** The positions of all cells that are read. */
  BitSet positions(Header header) {
    BitSet positions = new BitSet();
    Arrays.stream(header.positions()).forEach(positions::set);
    IntStream.range(0, valuesAt.length).flatMap(i -> positions(header, i)).forEach(positions::set);
    return positions;
  }

  private IntStream positions(Header header, int column) {
    FileSpec.Column own = spec.columns().get(column);
    int[] at = header.positions();
    int first = valuesAt[column];
    return own.across()
        ? IntStream.rangeClosed(at[first], at[first + 1])
        : Arrays.stream(at, first, first + own.from().size());
  }
}
