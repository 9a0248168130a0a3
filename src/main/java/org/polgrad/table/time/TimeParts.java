package org.polgrad.table.time;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Joins a time that stands in several columns: a date and a clock, or a year, a month and so on.
 */
public final class TimeParts {
  private static final int REMEMBERED = 100_000;

  /** What a column holds, with the headers that say so. */
  private enum Part {
    YEAR("year|yr|yy|yyyy|jahr|annee|ano"),
    MONTH("month|mon|mo|monat|mois|mes"),
    DAY("day|dy|dd|tag|jour|dia"),
    CLOCK("hour|hr|hh|stunde|time|period"),
    MINUTE("minute|min|mn"),
    SECOND("second|sec|ss"),
    WEEK("week|wk|kw|woche"),
    QUARTER("quarter|qtr|quartal"),
    DAY_OF_YEAR("doy|dayofyear|day of year"),
    DATE("date");

    final Pattern names;

    Part(String names) {
      this.names = Pattern.compile("(?i)#?(" + names + ")(?!\\p{L}| of).*");
    }
  }

  /**
   * A time as text, and its clock if that is a bare number, which only the whole column explains.
   *
   * @param clock empty if it is part of the text
   */
  record Joined(String text, String clock) {}

  private final Map<Part, Integer> columns = new EnumMap<>(Part.class);

  /** Dates and clocks recur, so each is tidied once. */
  private final Map<List<String>, String> dates = new HashMap<>();

  private final Map<String, Joined> clocks = new HashMap<>();
  private final boolean namesMinutes;

  /** Parts go by their headers if one is a year's, and otherwise by their order. */
  TimeParts(List<String> headers, List<String> first) {
    namesMinutes = headers.stream().anyMatch(Part.MINUTE.names.asMatchPredicate());
    List<Integer> unnamed = new ArrayList<>();
    boolean named =
        headers.size() > 1 && headers.stream().anyMatch(Part.YEAR.names.asMatchPredicate());
    for (int i = 0; i < headers.size(); i++) {
      String header = headers.get(i);
      Part part =
          Stream.of(Part.values())
              .filter(each -> named && each.names.matcher(header).matches())
              .findFirst()
              .orElse(null);
      if (part == null || columns.putIfAbsent(part, i) != null) {
        unnamed.add(i);
      }
    }
    boolean years = named || (headers.size() > 2 && first.get(0).matches("\\d{4}"));
    if (years || (headers.size() > 1 && hasDay(first.get(0)))) {
      Iterator<Part> free =
          (years
                  ? Stream.of(Part.values())
                  : Stream.of(Part.DATE, Part.CLOCK, Part.MINUTE, Part.SECOND))
              .filter(part -> !columns.containsKey(part))
              .toList()
              .iterator();
      unnamed.stream()
          .filter(column -> free.hasNext())
          .forEach(column -> columns.put(free.next(), column));
    }
  }

  /** A lone number after a whole date is read as the hour. */
  public static boolean hasDay(String date) {
    Timestamps.Stamp withHour = Timestamps.parse(date + " 1");
    return Timestamps.parse(date) != null
        && (date.contains(":")
            || date.matches("\\d{5}([.,]0)?")
            || (withHour != null && withHour.second() > 0));
  }

  boolean namesMinutes() {
    return namesMinutes;
  }

  Joined join(List<String> cells) {
    if (cells.size() == 1) {
      return new Joined(cells.get(0), "");
    }
    if (columns.isEmpty() || String.join("", cells).isEmpty()) {
      return new Joined(String.join(" ", cells).strip(), "");
    }
    List<String> ofDate = new ArrayList<>();
    StringBuilder ofClock = new StringBuilder();
    columns.forEach(
        (part, column) -> {
          if (part == Part.CLOCK || part == Part.MINUTE || part == Part.SECOND) {
            ofClock.append(cells.get(column)).append('\n');
          } else {
            ofDate.add(cells.get(column));
          }
        });
    Function<Part, String> cell =
        part ->
            columns.containsKey(part)
                ? cells.get(columns.get(part)).replaceFirst("^(\\d+)\\.0$", "$1")
                : "";
    if (dates.size() + clocks.size() > REMEMBERED) {
      dates.clear();
      clocks.clear();
    }
    String date = dates.computeIfAbsent(ofDate, absent -> wholeDate(cell));
    Joined clock = clocks.computeIfAbsent(ofClock.toString(), absent -> clock(cell));
    return new Joined(clock.text().isEmpty() ? date : date + " " + clock.text(), clock.clock());
  }

  private String wholeDate(Function<Part, String> cell) {
    String date =
        columns.containsKey(Part.DATE)
            ? cell.apply(Part.DATE)
                .replaceFirst("(?i)[ T]+(0?0:00(:00(\\.0+)?)?Z?|12:00(:00)? AM)$", "")
            : date(cell);
    return date.matches("\\d{5}") ? Timestamps.ofSerial(Double.parseDouble(date)) : date;
  }

  /** Of a span the start counts. A spreadsheet puts a day of its own before a clock. */
  private Joined clock(Function<Part, String> cell) {
    String clock =
        cell.apply(Part.CLOCK)
            .replaceFirst("^\\d{4}-\\d\\d-\\d\\d[ T]", "")
            .replaceFirst(
                "^(\\d\\d?([:.]\\d\\d){0,2}) ?([-\u2013~]|to|bis) ?\\d\\d?([:.]\\d\\d){0,2}$", "$1")
            .replaceFirst("(?i)^(he?|sp|p) ?(\\d+)$", "$2");
    if (columns.containsKey(Part.MINUTE)) {
      String seconds = columns.containsKey(Part.SECOND) ? ":" + cell.apply(Part.SECOND) : "";
      String whole = clock + ":" + cell.apply(Part.MINUTE) + seconds;
      return whole.matches("\\d\\d?:\\d\\d?") ? new Joined("", whole) : new Joined(whole, "");
    }
    return clock.matches("\\d{1,6}([.,]\\d+)?")
        ? new Joined("", clock.replace(',', '.'))
        : new Joined(clock, "");
  }

  private String date(Function<Part, String> cell) {
    String year = cell.apply(Part.YEAR);
    year = year.matches("\\d\\d") ? (Integer.parseInt(year) < 69 ? "20" : "19") + year : year;
    String month = cell.apply(Part.MONTH);
    String day = cell.apply(Part.DAY);
    if (!month.isEmpty()) {
      String first = day.isEmpty() ? "1" : day;
      return month.matches("\\d+")
          ? year + "-" + month + "-" + first
          : first + " " + month + " " + year;
    }
    String ordinal = day + cell.apply(Part.DAY_OF_YEAR);
    if (year.matches("\\d{4}") && ordinal.matches("\\d{1,3}")) {
      return LocalDate.of(Integer.parseInt(year), 1, 1)
          .plusDays(Integer.parseInt(ordinal) - 1L)
          .toString();
    }
    return year
        + (columns.containsKey(Part.WEEK)
            ? "-W" + cell.apply(Part.WEEK)
            : "-Q" + cell.apply(Part.QUARTER));
  }
}
