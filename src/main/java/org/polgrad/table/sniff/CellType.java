package org.polgrad.table.sniff;

import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.Plain.TEXT;

import java.util.regex.Pattern;
import org.polgrad.table.time.Timestamps;

/** What a cell holds. A table's first row of values gives each column its type. */
public enum CellType {
  BLANK,
  NUMBER,
  DATE,
  TEXT;

  private static final String NAMES =
      "jan|feb|m[a\u00e4][ryi]|apr|ju[nl]|aug|sep|o[ck]t|nov|de[cz]|mon|tue|wed|thu|fri|sat|sun";

  /**
   * Codes such as SKU2023 or 1-2-3 would pass for dates, so a date needs one of the usual shapes.
   */
  private static final Pattern DATE_SHAPE =
      Pattern.compile(
          String.join(
              "|",
              "(19|20)\\d\\d([-/.\\s]+\\w|[QWM]\\d|\\d{4}\\D).*",
              "\\d\\d?[-/.](\\d\\d?|\\p{L}{3})[-/.]\\d\\d.*",
              "(\\d|Q\\d|" + NAMES + ").*[-/.\\s](19|20)\\d\\d\\b.*"),
          Pattern.CASE_INSENSITIVE);

  public static CellType of(String cell) {
    if (DecimalMark.isMissing(cell)) {
      return BLANK;
    }
    if (DecimalMark.isNumber(cell)
        || cell.equalsIgnoreCase("true")
        || cell.equalsIgnoreCase("false")) {
      return NUMBER;
    }
    Timestamps.Stamp stamp = DATE_SHAPE.matcher(cell).matches() ? Timestamps.parse(cell) : null;
    return stamp == null || Math.min(stamp.month(), stamp.day()) > 12 ? TEXT : DATE;
  }

  boolean isValue() {
    return this == NUMBER || this == DATE;
  }
}
