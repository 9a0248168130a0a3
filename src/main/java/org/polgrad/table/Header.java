package org.polgrad.table;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Placed;
import org.polgrad.core.support.Text;

/**
 * The header line of a table, and where the wanted columns stand in it.
 *
 * @param positions for each wanted column its cell, or −1 when no cell matches, or −2 when several
 *     do
 * @param exact the number of wanted columns that match a whole cell
 */
public record Header(List<String> cells, int[] positions, int exact, int line) {
  static final Comparator<Header> BY_MATCH =
      Comparator.comparingInt(Header::found).thenComparingInt(Header::exact);
  private static final int ABSENT = -1;
  private static final int AMBIGUOUS = -2;

  /**
   * A column to look for.
   *
   * @param names its spellings, the usual one first
   * @param byStart whether the start of a header is enough
   * @param numeric whether it holds numbers
   * @param place where the user asked for it
   */
  public record Wanted(List<String> names, boolean byStart, boolean numeric, Place place)
      implements Placed {}

  static Header match(List<String> cells, List<Wanted> wanted, int line) {
    List<String> plain = cells.stream().map(Header::plain).toList();
    int[] positions = new int[wanted.size()];
    int byStart = 0;
    for (int i = 0; i < positions.length; i++) {
      Wanted column = wanted.get(i);
      int position = ABSENT;
      for (String name : column.names()) {
        // Letter case decides only between headers that differ in nothing else.
        if (position == ABSENT) {
          position = only(cells, cell -> cell.strip().equals(name));
        }
        if (position == ABSENT) {
          position = only(plain, plain(name)::equals);
        }
        if (position == ABSENT && column.byStart()) {
          position =
              only(
                  plain,
                  cell ->
                      cell.startsWith(plain(name))
                          && !(DecimalMark.isNumber(name) && CellType.of(cell).isValue()));
          byStart += position == ABSENT ? 0 : 1;
        }
      }
      positions[i] = position;
    }
    int found = (int) Arrays.stream(positions).filter(position -> position != ABSENT).count();
    return new Header(cells, positions, found - byStart, line);
  }

  /** Text without letter case or stray spaces. */
  static String plain(String text) {
    String composed = Normalizer.normalize(text, Normalizer.Form.NFKC);
    return composed
        .replace('\u2212', '-')
        .replace("\uFEFF", "")
        .strip()
        .replaceAll("\\s+", " ")
        .toLowerCase(Locale.ROOT);
  }

  boolean isComplete() {
    return found() == positions.length;
  }

  /** The number of wanted columns that some cell matches. */
  int found() {
    return (int) Arrays.stream(positions).filter(position -> position != ABSENT).count();
  }

  long width() {
    return cells.stream().filter(cell -> !cell.isBlank()).count();
  }

  /** Refuses a header in which a wanted column is absent or not unique. */
  void verify(List<Wanted> wanted, String file, Layout layout) {
    List<String> names = cells.stream().map(String::strip).filter(cell -> !cell.isEmpty()).toList();
    List<String> unclaimed = new ArrayList<>(names);
    Arrays.stream(positions)
        .filter(position -> position >= 0)
        .forEach(position -> unclaimed.remove(cells.get(position).strip()));
    for (int i = 0; i < positions.length; i++) {
      Wanted column = wanted.get(i);
      String name = column.names().get(0);
      String where =
          column.place().file().equals(file)
              ? "the header on line " + line
              : "the header at " + file + ":" + line;
      if (positions[i] == ABSENT && layout.hasNoHeader()) {
        throw column.error(
            Text.quote(name) + " is not the position of a column",
            "With no header, columns go by the numbers 1 to " + cells.size() + ".");
      }
      if (positions[i] == ABSENT) {
        throw column.error(
            where + " has no column " + Text.quote(name),
            (unclaimed.isEmpty() ? "Maybe add it." : Text.suggest(name, unclaimed))
                + doubt(layout));
      }
      if (positions[i] == AMBIGUOUS) {
        List<String> matches =
            names.stream().filter(cell -> plain(cell).startsWith(plain(name))).toList();
        throw column.error(
            Text.format(
                "%s matches several columns of %s (%s)",
                Text.quote(name), where, Text.list(matches)),
            "Maybe give more of the header, or rename a column.");
      }
    }
  }

  /** The key that would help, if this line may be no header or wrongly cut. */
  private String doubt(Layout layout) {
    if (cells.stream().anyMatch(cell -> CellType.of(cell).isValue())) {
      return layout.advice(
          "If the file has no header, set '%1$s.header: false', and give columns by position.");
    }
    return found() > 0
        ? ""
        : layout.advice(
            "If that is not the header as it should be read, set '%1$s.skip' or '%1$s.delimiter'.");
  }

  private static int only(List<String> cells, Predicate<String> test) {
    int found = ABSENT;
    for (int i = 0; i < cells.size(); i++) {
      if (test.test(cells.get(i))) {
        found = found == ABSENT ? i : AMBIGUOUS;
      }
    }
    return found;
  }
}
