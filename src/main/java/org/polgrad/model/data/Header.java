package org.polgrad.model.data;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * The header line of a table, and where the wanted columns stand in it.
 *
 * @param positions for each wanted column its cell, or −1 when no cell matches, or −2 when several
 *     do
 */
public record Header(List<String> cells, int[] positions, int line) {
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
  public record Wanted(List<String> names, boolean byStart, boolean numeric, Place place) {}

  static Header match(List<String> cells, List<Wanted> wanted, int line) {
    List<String> plain = cells.stream().map(Header::plain).toList();
    int[] positions = new int[wanted.size()];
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
          position = only(plain, cell -> cell.startsWith(plain(name)));
        }
      }
      positions[i] = position;
    }
    return new Header(cells, positions, line);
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

  /** Whether this line is at least as likely to be the header as another. */
  boolean rivals(Header other) {
    return found() != other.found() ? found() > other.found() : width() >= other.width();
  }

  /** The number of wanted columns that some cell matches. */
  int found() {
    return (int) Arrays.stream(positions).filter(position -> position != ABSENT).count();
  }

  long width() {
    return cells.stream().filter(cell -> !cell.isBlank()).count();
  }

  /** Refuses a header in which a wanted column is absent or not unique. */
  void verify(List<Wanted> wanted, String file) {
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
      if (positions[i] == ABSENT) {
        throw column
            .place()
            .error(
                where + " has no column " + Text.quote(name),
                unclaimed.isEmpty() ? "Maybe add it." : Text.suggest(name, unclaimed));
      }
      if (positions[i] == AMBIGUOUS) {
        List<String> matches =
            names.stream().filter(cell -> plain(cell).startsWith(plain(name))).toList();
        throw column
            .place()
            .error(
                Text.format(
                    "%s matches several columns of %s (%s)",
                    Text.quote(name), where, Text.list(matches)),
                "Maybe give more of the header, or rename a column.");
      }
    }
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
