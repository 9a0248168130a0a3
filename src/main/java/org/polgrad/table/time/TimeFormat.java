package org.polgrad.table.time;

import java.time.DateTimeException;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToIntBiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/** A spelling of times that the user states: %d/%m/%Y %H:%M, or dd/MM/yyyy HH:mm. */
public final class TimeFormat {
  private static final Map<Character, String> STRFTIME =
      Map.ofEntries(
          Map.entry('Y', "uuuu"),
          Map.entry('y', "uu"),
          Map.entry('m', "MM"),
          Map.entry('d', "dd"),
          Map.entry('j', "DDD"),
          Map.entry('b', "MMM"),
          Map.entry('B', "MMMM"),
          Map.entry('a', "EEE"),
          Map.entry('A', "EEEE"),
          Map.entry('H', "HH"),
          Map.entry('I', "hh"),
          Map.entry('M', "mm"),
          Map.entry('S', "ss"),
          Map.entry('f', "SSSSSS"),
          Map.entry('p', "a"),
          Map.entry('z', "[XXX][XX]"));

  private final String text;
  private final DateTimeFormatter formatter;

  public TimeFormat(String text, Place place) {
    this.text = text;
    try {
      formatter =
          new DateTimeFormatterBuilder()
              .parseCaseInsensitive()
              .parseLenient()
              .appendPattern(text.contains("%") ? fromStrftime(text) : fromLetters(text))
              .toFormatter(Locale.ENGLISH);
    } catch (IllegalArgumentException unknown) {
      throw place.error(
          Text.quote(text) + " is not a time format", "Maybe write it like '%d/%m/%Y %H:%M'.");
    }
  }

  private static String fromStrftime(String text) {
    return Pattern.compile("%(.)|[^%]+")
        .matcher(text)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    found.group(1) == null
                        ? "'" + found.group().replace("'", "''") + "'"
                        : STRFTIME.getOrDefault(found.group(1).charAt(0), "{")));
  }

  /**
   * People write YYYY, DD and mm for the year, the day and the month; to Java they mean other
   * things.
   */
  private static String fromLetters(String text) {
    String pattern =
        text.replaceAll("[Yy]", "u")
            .replaceAll("(?<!D)DD?(?!D)", "dd")
            .replaceAll("(?<![Hh][:.]?)(?<!m)mm(?!:)", "MM");
    return pattern.contains("a") ? pattern : pattern.replace('h', 'H');
  }

  /** Null if the cell is spelt otherwise. Of a span the start counts. */
  Timestamps.@Nullable Stamp parse(String cell) {
    Timestamps.Stamp whole = parseWhole(cell);
    return whole != null ? whole : parseWhole(Timestamps.start(cell));
  }

  private Timestamps.@Nullable Stamp parseWhole(String cell) {
    try {
      TemporalAccessor time = formatter.parse(cell);
      ToIntBiFunction<ChronoField, Integer> field =
          (name, usual) -> time.isSupported(name) ? time.get(name) : usual;
      int year = time.get(ChronoField.YEAR);
      boolean twoDigits = !cell.contains(Integer.toString(year));
      return new Timestamps.Stamp(
          twoDigits && year >= 2069 ? year - 100 : year,
          field.applyAsInt(ChronoField.MONTH_OF_YEAR, 1),
          field.applyAsInt(ChronoField.DAY_OF_MONTH, 1),
          false,
          field.applyAsInt(ChronoField.SECOND_OF_DAY, 0),
          field.applyAsInt(ChronoField.OFFSET_SECONDS, 0),
          time.isSupported(ChronoField.OFFSET_SECONDS));
    } catch (DateTimeException otherwise) {
      return null;
    }
  }

  @Override
  public String toString() {
    return text;
  }
}
