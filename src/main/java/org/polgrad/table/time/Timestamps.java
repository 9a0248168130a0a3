package org.polgrad.table.time;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the usual spellings of a date and a time, whatever the machine's locale or time zone. */
public final class Timestamps {
  public static final int DAY = 86_400;

  /** Spreadsheets count days from the end of 1899. */
  private static final int SERIAL_OF_1970 = 25_569;

  private static final List<String> MONTHS =
      List.of(
          "jan|j\u00e4n feb mar|m\u00e4r|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez"
              .split(" "));

  private static final Map<String, Integer> MONTH_NUMBERS =
      IntStream.range(0, 12)
          .boxed()
          .flatMap(
              month ->
                  Stream.of(MONTHS.get(month).split("\\|", -1))
                      .map(name -> Map.entry(name, month + 1)))
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
  private static final List<String> SPAN_LINKS =
      List.of(" - ", " to ", " bis ", " \u2013 ", " ~ ", " TO ");
  private static final int MOST_NUMBERS = 4;
  private static final Pattern FLOAT =
      Pattern.compile("\\d{9,}\\.\\d+|(\\d{4}|\\d{6}|\\d{8})\\.0|\\d\\.\\d+[eE]\\+?\\d\\d?");
  private static final Pattern DOTTED_HALF = Pattern.compile("(?i)(?<!\\p{L})([ap])\\. ?m\\b\\.?");

  /**
   * A time as it was written.
   *
   * @param open whether the month and the day may be the other way round
   * @param second of the day, by the local clock
   * @param offset the seconds by which that clock is ahead of UTC, if stated
   * @param zoned whether it is stated, or the time is in UTC
   */
  public record Stamp(
      int year, int month, int day, boolean open, double second, int offset, boolean zoned) {
    Stamp at(double otherSecond) {
      return new Stamp(year, month, day, open, otherSecond, offset, zoned);
    }
  }

  private final String text;
  private final long[] numbers = new long[MOST_NUMBERS];
  private final int[] digits = new int[MOST_NUMBERS];
  private int count;
  private int at;
  private int month;
  private double second = -1;
  private int offset;
  private boolean quarter;
  private boolean week;
  private boolean otherWord;
  private boolean zoned;

  private Timestamps(String text) {
    this.text = text;
  }

  /** A spreadsheet's day number in ISO's spelling. Below 1 it is a time of day. */
  public static String ofSerial(double serial) {
    LocalDateTime time =
        LocalDateTime.ofEpochSecond(Math.round((serial - SERIAL_OF_1970) * DAY), 0, ZoneOffset.UTC);
    return serial < 1
        ? time.toLocalTime().toString()
        : time.toLocalTime().equals(LocalTime.MIDNIGHT)
            ? time.toLocalDate().toString()
            : time.toString();
  }

  /** Null if the text is no time. Of a span such as "00:00 - 01:00" the start counts. */
  public static @Nullable Stamp parse(String cell) {
    if (cell.length() > 4
        && (cell.length() == 5 || cell.charAt(5) == '.' || cell.charAt(5) == ',')
        && Character.isDigit(cell.charAt(4))
        && cell.matches("\\d{5}([.,]\\d+)?")) {
      return parse(ofSerial(Double.parseDouble(cell.replace(',', '.'))));
    }
    if (cell.indexOf('.') > 0 && FLOAT.matcher(cell).matches()) {
      // A program has stored the digits as a floating-point number.
      return parse(new BigDecimal(cell).toBigInteger().toString());
    }
    String text = start(cell);
    Timestamps reader =
        new Timestamps(text.contains(".") ? DOTTED_HALF.matcher(text).replaceFirst("$1m") : text);
    return reader.scan() ? reader.stamp() : null;
  }

  /** Of a span, its start. A dash before a bare clock only parts it from its date. */
  static String start(String span) {
    String cell = span.replace('\u00A0', ' ').replace('\u202F', ' ');
    for (String link : SPAN_LINKS) {
      int at = cell.indexOf(link);
      if (at > 0
          && (cell.lastIndexOf(':', at) > 0
              || !cell.substring(at + link.length()).matches("\\d\\d?:\\d\\d(:\\d\\d)?"))) {
        return cell.substring(0, at);
      }
    }
    // ISO 8601 has 2024-01-15T00:00/2024-01-15T00:15.
    int slash = cell.indexOf('/');
    return slash >= 10
            && cell.charAt(4) == '-'
            && cell.charAt(7) == '-'
            && cell.startsWith("-", slash + 5)
        ? cell.substring(0, slash)
        : cell;
  }

  private boolean scan() {
    while (at < text.length()) {
      char next = text.charAt(at);
      if (Character.isLetter(next)) {
        word();
      } else if (second >= 0 && count >= 2 && (next == '+' || next == '-') && isDigit(at + 1)) {
        at++;
        zone(next == '+' ? 1 : -1);
      } else if (!isDigit(at)) {
        at++;
      } else if (!number()) {
        return false;
      }
    }
    return true;
  }

  private boolean number() {
    int from = at;
    long value = integer();
    int length = at - from;
    char after = at < text.length() ? text.charAt(at) : ' ';
    // Once the date is whole, 13.30 and 13h30 are clocks too.
    boolean dated = count == (month > 0 ? 2 : 3) || (count == 1 && digits[0] == 8);
    if (second < 0
        && length <= 2
        && (after == ':' || (dated && ".hH".indexOf(after) >= 0 && isDigit(at + 2)))) {
      return clock(value, after);
    }
    if (length == 16 || length == 19) {
      // Microseconds or nanoseconds since 1970.
      value = Long.parseLong(text.substring(from, from + 13));
      length = 13;
    }
    if (count == MOST_NUMBERS || length > 14) {
      return false;
    }
    digits[count] = length;
    numbers[count++] = value;
    return true;
  }

  private boolean clock(long hour, char separator) {
    at++;
    long minute = integer();
    double seconds = 0;
    if (at < text.length() && text.charAt(at) == separator) {
      at++;
      seconds = (double) integer();
      if (at < text.length()
          && (text.charAt(at) == '.' || text.charAt(at) == ',')
          && isDigit(at + 1)) {
        int from = ++at;
        seconds += (double) integer() / Math.pow(10, at - from);
      }
    }
    second = 3600.0 * (double) hour + 60.0 * (double) minute + seconds;
    return minute < 60 && seconds < 61 && second <= DAY;
  }

  private void zone(int sign) {
    int from = at;
    int value = (int) integer();
    boolean joined = at - from > 2;
    int minutes = joined ? value % 100 : 0;
    if (!joined && at < text.length() && text.charAt(at) == ':') {
      at++;
      minutes = (int) integer();
    }
    zoned = true;
    offset = sign * (3600 * (joined ? value / 100 : value) + 60 * minutes);
  }

  /** Weekdays and the T of ISO say nothing that is needed. */
  private void word() {
    int from = at;
    while (at < text.length() && Character.isLetter(text.charAt(at))) {
      at++;
    }
    String word = text.substring(from, Math.min(at, from + 3)).toLowerCase(Locale.ROOT);
    quarter |= word.equals("q");
    zoned |= word.equals("z") || word.equals("utc") || word.equals("gmt");
    week |= word.equals("w") || word.equals("kw") || word.equals("wee");
    if (word.equals("am") || word.equals("pm")) {
      if (second < 0 && count > 2) {
        second = 3600.0 * (double) numbers[--count];
      }
      if (second >= 0) {
        second = second % (DAY / 2.0) + (word.equals("pm") ? DAY / 2.0 : 0);
      }
    }
    if (at - from == 4 && word.equals("noo")) {
      second = DAY / 2.0;
    }
    otherWord |= word.length() == 3 && !MONTH_NUMBERS.containsKey(word) && count == 1;
    month = MONTH_NUMBERS.getOrDefault(word, month);
  }

  private long integer() {
    long value = 0;
    for (; isDigit(at); at++) {
      value = Math.min(value * 10 + text.charAt(at) - '0', Long.MAX_VALUE / 100);
    }
    return value;
  }

  private boolean isDigit(int position) {
    return position < text.length() && text.charAt(position) >= '0' && text.charAt(position) <= '9';
  }

  /** The first day of a quarter, or the Monday of an ISO week. */
  private @Nullable Stamp partOfYear() {
    int year = digits[0] == 4 ? 0 : 1;
    long part = numbers[1 - year];
    if (count != 2 || digits[year] != 4 || part < 1 || part > (quarter ? 4 : 53)) {
      return null;
    }
    LocalDate first =
        quarter
            ? LocalDate.of((int) numbers[year], (int) (3 * part - 2), 1)
            : LocalDate.of((int) numbers[year], 1, 4)
                .with(java.time.DayOfWeek.MONDAY)
                .plusWeeks(part - 1);
    return at(first.getYear(), first.getMonthValue(), first.getDayOfMonth(), false);
  }

  private @Nullable Stamp stamp() {
    if (quarter || week) {
      return partOfYear();
    }
    // A lone number after the date is the hour, or the hour and the minute.
    if (second < 0 && count == (month > 0 ? 3 : 4)) {
      long time = numbers[--count];
      second =
          digits[count] <= 2
              ? 3600.0 * (double) time
              : clockOf(digits[count] <= 4 ? time * 100 : time);
    }
    if (second > DAY) {
      return null;
    }
    if (month > 0) {
      return count == 1
          ? at(year(0), month, 1, false)
          : count != 2
              ? null
              : digits[0] == 4
                  ? at(numbers[0], month, numbers[1], false)
                  : at(year(1), month, numbers[0], false);
    }
    return switch (count) {
      case 1 -> joined(numbers[0], digits[0]);
      // An unknown word between two numbers may be a month in another language.
      case 2 ->
          otherWord && digits[0] != 8
              ? null
              : digits[0] == 8
                  ? joined(
                      numbers[0] * 1_000_000
                          + numbers[1] * (long) Math.pow(100, Math.max(0, 3 - (digits[1] + 1) / 2)),
                      14)
                  : digits[0] == 4
                      ? at(numbers[0], numbers[1], 1, false)
                      : digits[1] == 4 ? at(numbers[1], numbers[0], 1, false) : null;
      // With points between them, the day comes first wherever they are used.
      case 3 ->
          digits[0] == 4
              ? at(numbers[0], numbers[1], numbers[2], false)
              : at(year(2), numbers[1], numbers[0], !isDotted());
      default -> null;
    };
  }

  private boolean isDotted() {
    int first = 0;
    while (!isDigit(first)) {
      first++;
    }
    return text.charAt(first + digits[0]) == '.';
  }

  /**
   * Digits with nothing between them: a year, a date with perhaps a time, or seconds or
   * milliseconds since 1970.
   */
  private @Nullable Stamp joined(long value, int length) {
    if (length == 4) {
      return at(value, 1, 1, false);
    }
    long full = value * (long) Math.pow(10, 14 - length);
    long date = full / 1_000_000;
    if (length >= 6 && length % 2 == 0 && (length != 10 || date / 10_000 >= 1900)) {
      second = length > 8 ? clockOf(full % 1_000_000) : second;
      return at(date / 10_000, date / 100 % 100, length == 6 ? 1 : date % 100, false);
    }
    if (length != 9 && length != 10 && length != 13) {
      return null;
    }
    long unix = length == 13 ? value / 1000 : value;
    LocalDate day = LocalDate.ofEpochDay(unix / DAY);
    return new Stamp(
        day.getYear(),
        day.getMonthValue(),
        day.getDayOfMonth(),
        false,
        (double) (unix % DAY),
        0,
        true);
  }

  /** The second of the day for digits such as 133000. */
  static double clockOf(long digits) {
    return (double) (digits / 10_000 * 3600 + digits / 100 % 100 * 60 + digits % 100);
  }

  /** Two digits stand for 1969 to 2068, as in POSIX. */
  private long year(int position) {
    return numbers[position] + (digits[position] > 2 ? 0 : numbers[position] < 69 ? 2000 : 1900);
  }

  private @Nullable Stamp at(long year, long monthOfYear, long day, boolean open) {
    return year > 9999 || Math.max(monthOfYear, day) > 31
        ? null
        : new Stamp(
            (int) year, (int) monthOfYear, (int) day, open, Math.max(0, second), offset, zoned);
  }
}
