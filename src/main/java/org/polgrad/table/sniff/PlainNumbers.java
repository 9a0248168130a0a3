package org.polgrad.table.sniff;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.ByteWords;

/** Reads numbers from bytes: a minus, digits, at most one mark, and an exponent. */
final class PlainNumbers {
  /** With so few digits, both parts of a quotient are exact, and so it rounds correctly. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN =
      DoubleStream.iterate(1, power -> 10 * power).limit(EXACT_DIGITS + 1).toArray();
  private static final long ZEROS = '0' * ByteWords.EACH_BYTE;

  private PlainNumbers() {}

  /** Takes the mark that the number may have, if any. NaN for any other text. */
  static double parse(byte[] text, int start, int end, @Nullable DecimalMark under) {
    int to = end > start && text[end - 1] == '\r' ? end - 1 : end;
    int first = start < to && text[start] == '-' ? start + 1 : start;
    double value =
        first < to && to - first <= Long.BYTES && to >= Long.BYTES
            ? inOneWord(ByteWords.at(text, to - Long.BYTES), to - first, under)
            : Double.NaN;
    return Double.isNaN(value)
        ? byDigits(text, start, to, under)
        : first > start ? 0 - value : value;
  }

  /**
   * Most numbers fit into the last bytes of a word, and are read with no loop over their digits.
   */
  private static double inOneWord(long word, int length, @Nullable DecimalMark under) {
    long own = -1L << (Long.SIZE - Byte.SIZE * length);
    long text = (word & own) | (ZEROS & ~own);
    long marks = under == null ? 0 : ByteWords.matches(text, under.mark);
    int decimals = 0;
    if (marks != 0 && length > 1) {
      // The digits before the mark move up into its place.
      long upToMark = marks ^ (marks - 1);
      text = (text & ~upToMark) | (((text << Byte.SIZE) | '0') & upToMark);
      decimals = Long.numberOfLeadingZeros(upToMark) / Byte.SIZE;
    }
    long digits = text - ZEROS;
    if (((digits | (digits + 0x76 * ByteWords.EACH_BYTE)) & (ByteWords.EACH_BYTE << 7)) != 0) {
      return Double.NaN;
    }
    long pairs = (digits * 10 + (digits >>> 8)) & 0x00FF00FF00FF00FFL;
    long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
    return (int) (fours * 10_000 + (fours >>> 32)) / POWERS_OF_TEN[decimals];
  }

  private static double byDigits(byte[] text, int start, int to, @Nullable DecimalMark under) {
    int from = start;
    while (from < to && text[from] == ' ') {
      from++;
    }
    int first = from < to && text[from] == '-' ? from + 1 : from;
    int markAt = -1;
    char sign = under == null ? '0' : under.mark;
    long digits = 0;
    int at = first;
    for (; at < to; at++) {
      int digit = text[at] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
      } else if (markAt < 0 && text[at] == sign) {
        markAt = at;
      } else {
        break;
      }
    }
    int count = at - first - (markAt < 0 ? 0 : 1);
    if (count == 0 || count > EXACT_DIGITS || at < to) {
      return count == 0 || (at < to && !isExponent(text, at, to))
          ? Double.NaN
          : parseLong(text, from, to, under);
    }
    double whole = (double) (first > from ? -digits : digits);
    return markAt < 0 ? whole : whole / POWERS_OF_TEN[at - markAt - 1];
  }

  private static double parseLong(byte[] text, int from, int to, @Nullable DecimalMark under) {
    double value =
        under == DecimalMark.COMMA
            ? JavaDoubleParser.parseDouble(
                new String(text, from, to - from, UTF_8).replace(',', '.'))
            : JavaDoubleParser.parseDouble(text, from, to - from);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private static boolean isExponent(byte[] text, int from, int to) {
    int at = from + (from + 1 < to && (text[from + 1] == '-' || text[from + 1] == '+') ? 2 : 1);
    boolean valid = (text[from] == 'e' || text[from] == 'E') && at < to;
    for (; valid && at < to; at++) {
      valid = text[at] >= '0' && text[at] <= '9';
    }
    return valid;
  }
}
