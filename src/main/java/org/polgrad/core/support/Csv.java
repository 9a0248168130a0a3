package org.polgrad.core.support;

import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** Writes lines of CSV in which text stays text. */
public final class Csv {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

  private Csv() {}

  public static String line(List<String> cells) {
    StringJoiner line = new StringJoiner(",", "", "\n");
    for (String cell : cells) {
      line.add(cell(cell));
    }
    return line.toString();
  }

  /** A figure that does not exist is an empty cell. */
  public static String number(double value) {
    return Double.isFinite(value) ? Text.number(value, 9) : "";
  }

  /** A spreadsheet would run text that starts like a formula; an apostrophe stops that. */
  private static String cell(String text) {
    String start = text.stripLeading();
    boolean formula =
        !start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0 && !NUMBER.matcher(text).matches();
    String safe = formula ? "'" + text : text;
    return safe.chars().anyMatch(c -> ",;\"\t\r\n".indexOf(c) >= 0)
        ? '"' + safe.replace("\"", "\"\"") + '"'
        : safe;
  }
}
