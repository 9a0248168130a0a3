package org.polgrad.table.sniff;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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
  private static final Pattern SPACES = Pattern.compile("\\s+");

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

  public static Header match(List<String> cells, List<Wanted> wanted, int line) {
    return match(cells, wanted, line, false);
  }

  /** Takes whether the line is certain to be the header, as in a file that names its columns. */
  public static Header match(List<String> cells, List<Wanted> wanted, int line, boolean certain) {
    List<String> plain = cells.stream().map(Header::plain).toList();
    int[] positions = new int[wanted.size()];
    int exact = 0;
    BitSet numbered = new BitSet();
    for (int i = 0; i < positions.length; i++) {
      Wanted column = wanted.get(i);
      positions[i] = ABSENT;
      for (String name : column.names()) {
        if (positions[i] == ABSENT) {
          positions[i] = named(cells, plain, name);
          exact += positions[i] == ABSENT ? 0 : 1;
        }
        if (positions[i] == ABSENT && column.byStart()) {
          boolean position =
              name.matches("[1-9]\\d{0,5}") && Integer.parseInt(name) <= cells.size();
          positions[i] = only(plain, cell -> starts(cell, name, position));
          numbered.set(i, position && positions[i] < 0);
          positions[i] = numbered.get(i) ? Integer.parseInt(name) - 1 : positions[i];
        }
      }
    }
    // Any line has a cell at a position, so something else must show that it is no row of values.
    if (!certain
        && exact == 0
        && numbered.stream().anyMatch(i -> CellType.of(plain.get(positions[i])).isValue())) {
      numbered.stream().forEach(i -> positions[i] = ABSENT);
    }
    return new Header(cells, positions, exact, line);
  }

  /** For a file with no header, whose columns go by the numbers from 1. */
  static Header numbered(int width, List<Wanted> wanted, int line) {
    return match(
        IntStream.rangeClosed(1, width).mapToObj(Integer::toString).toList(), wanted, line);
  }

  /** Letter case decides only between headers that differ in nothing else. */
  private static int named(List<String> cells, List<String> plain, String name) {
    int position = only(cells, cell -> cell.strip().equals(name));
    return position == ABSENT ? only(plain, plain(name)::equals) : position;
  }

  /** A number that could be a position starts '2 m wind', but neither '20 m wind' nor '2:00'. */
  private static boolean starts(String cell, String name, boolean position) {
    return cell.startsWith(plain(name))
        && !(DecimalMark.isNumber(name) && CellType.of(cell).isValue())
        && !(position && cell.substring(name.length()).matches("(?s)[\\d:.].*"));
  }

  /** Text without letter case or stray spaces. */
  public static String plain(String text) {
    String composed = Normalizer.normalize(text, Normalizer.Form.NFKC);
    String stripped = composed.replace('\u2212', '-').replace("\uFEFF", "").strip();
    return SPACES.matcher(stripped).replaceAll(" ").toLowerCase(Locale.ROOT);
  }

  public boolean isComplete() {
    return found() == positions.length;
  }

  /** The number of wanted columns that some cell matches. */
  public int found() {
    return (int) Arrays.stream(positions).filter(position -> position != ABSENT).count();
  }

  public long width() {
    return cells.stream().filter(cell -> !cell.isBlank()).count();
  }

  /** Refuses a header in which a wanted column is absent or not unique. */
  public void verify(List<Wanted> wanted, String file, Layout layout) {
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
                + doubt(name, layout));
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

  /** The key that would help, if this line may be no header, or wrongly cut or decoded. */
  private String doubt(String name, Layout layout) {
    if (!cells.isEmpty() && cells.get(0).matches("(?s)\\[?\\{\".*")) {
      return " If the file is JSON, remove the lines before it.";
    }
    if (layout.encoding() == null
        && isForeign(name)
        && cells.stream().noneMatch(Header::isForeign)) {
      return layout.advice("If the file is not in UTF-8, set '%s.encoding'.");
    }
    if (cells.stream().anyMatch(cell -> CellType.of(cell).isValue())) {
      return layout.advice(
          "If the file has no header, set '%1$s.header: false', and give columns by position.");
    }
    return found() > 0
        ? ""
        : layout.advice(
            "If that is not the header as it should be read, set '%1$s.skip' or '%1$s.delimiter'.");
  }

  /** Whether a text has letters that a Western encoding lacks. */
  private static boolean isForeign(String text) {
    return !Charset.forName("windows-1252").newEncoder().canEncode(text.replace("\uFFFD", ""));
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
