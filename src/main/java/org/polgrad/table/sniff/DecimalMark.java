package org.polgrad.table.sniff;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;

/** The two ways to write numbers: 1,234.5 and 1.234,5. */
public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  private static final Set<String> MISSING =
      Set.of(
          "", "-", "--", "\u2013", "\u2014", "\u2212", "na", "n/a", "#n/a", "nan", "null", "none",
          ".", "..", "...", ":", "?", "---", "***", "n.a.", "n.a", "n.v.", "n/e", "n/d", "#nv",
          "#na", "<na>", "nat", "\\n", "missing");

  private static final Pattern CURRENCY =
      Pattern.compile("(?<=^[-(]?)\\p{Sc} ?| ?\\p{Sc}(?=\\)?$)");

  final char mark;
  private final Pattern plain;
  private final Pattern grouped;

  DecimalMark(char mark, char group) {
    this.mark = mark;
    this.plain =
        Pattern.compile(
            "[+-]?(?:\\d+(?:[" + mark + "]\\d*)?|[" + mark + "]\\d+)(?:[eE][+-]?\\d+)?");
    // Groups of three; India also groups by two above the first thousand.
    String separator = "[" + group + " '\u2019\u00A0\u202F\u2009]";
    this.grouped =
        Pattern.compile(
            Text.format(
                "[+-]?[1-9]\\d{0,2}(?:(?:%s\\d{3}){1,9}|(?:,\\d{2}){1,9},\\d{3})(?:[%s]\\d*)?",
                separator, mark));
  }

  public static boolean isNumber(String cell) {
    return !Double.isNaN(POINT.parse(cell)) || !Double.isNaN(COMMA.parse(cell));
  }

  /** Whether a cell is one of the usual ways to say that there is no value. */
  public static boolean isMissing(String cell) {
    return cell.isEmpty() || MISSING.contains(Header.plain(cell));
  }

  /** The mark that a cell proves, or null when it reads under both or neither. */
  public static @Nullable DecimalMark provenBy(String cell) {
    boolean point = !Double.isNaN(POINT.parse(cell));
    return point == !Double.isNaN(COMMA.parse(cell)) ? null : point ? POINT : COMMA;
  }

  /** The cell's number, or NaN when it is not one under this mark. */
  public double parse(String cell) {
    double quick = parsePlain(cell);
    if (!Double.isNaN(quick)) {
      return quick;
    }
    if (isPlainlyNone(cell)) {
      return Double.NaN;
    }
    String text =
        Row.unquoted(cell.replace('\u00A0', ' ')).replace('\u2212', '-').replace('\u2013', '-');
    text = withPlainSign(text);
    if (grouped.matcher(text).matches()) {
      text = text.replaceAll("[^-\\d" + mark + "]", "");
    }
    if (!plain.matcher(text).matches()) {
      return Double.NaN;
    }
    double value = Double.parseDouble(text.replace(mark, '.'));
    return Double.isFinite(value) ? value : Double.NaN;
  }

  /**
   * Ledgers write a currency beside a number, and a negative one in brackets or with its minus
   * last.
   */
  private static String withPlainSign(String cell) {
    if (cell.isEmpty()
        || (Character.isDigit(cell.charAt(0))
            && Character.isDigit(cell.charAt(cell.length() - 1)))) {
      return cell;
    }
    String text = CURRENCY.matcher(cell).replaceFirst("");
    boolean bracketed = text.startsWith("(") && text.endsWith(")");
    return bracketed || text.endsWith("-")
        ? "-" + text.substring(bracketed ? 1 : 0, text.length() - 1)
        : text;
  }

  /**
   * Spares the patterns the commonest cells that fail them: a word, a clock time, and a number
   * under the other mark whose decimals are not a group of three.
   */
  private boolean isPlainlyNone(String cell) {
    DecimalMark other = this == POINT ? COMMA : POINT;
    int at = cell.indexOf(other.mark);
    return !hasDigit(cell)
        || cell.indexOf(':') >= 0
        || (at >= 0 && cell.length() - at != 4 && !Double.isNaN(other.parsePlain(cell)));
  }

  /** The same for a number with nothing around or between its digits but the mark. */
  public double parsePlain(String cell) {
    byte[] text = cell.getBytes(UTF_8);
    return PlainNumbers.parse(text, 0, text.length, this);
  }

  private static boolean hasDigit(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (Character.isDigit(cell.charAt(i))) {
        return true;
      }
    }
    return false;
  }
}
