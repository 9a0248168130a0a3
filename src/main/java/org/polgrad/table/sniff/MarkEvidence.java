package org.polgrad.table.sniff;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a table's cells say about the decimal mark of a column in which 1.234 could be either. */
final class MarkEvidence {
  /** Months, clocks and codes have points too: 01.2023, 2023.1, 07.30. */
  private static final Pattern NO_DECIMAL =
      Pattern.compile("\\d\\d?\\.(19|20)\\d\\d|(19|20)\\d\\d\\.\\d\\d?|0\\d\\.\\d\\d");

  private @Nullable DecimalMark own;
  private @Nullable DecimalMark others;
  private @Nullable DecimalMark padded;
  private boolean hundreds;

  /** Takes a cell of the column itself. */
  void own(String cell) {
    own = own == null ? DecimalMark.provenBy(cell) : own;
    hundreds = hundreds || (cell.length() == 3 && cell.matches("[1-9]\\d\\d"));
    if (padded == null && cell.matches("-?[1-9][.,]\\d\\d0")) {
      padded = cell.contains(".") ? DecimalMark.COMMA : DecimalMark.POINT;
    }
  }

  /** The same for a number that has no mark. */
  void whole(double value) {
    hundreds = hundreds || (value >= 100 && value < 1000);
  }

  boolean hasHundreds() {
    return hundreds;
  }

  /** Takes a cell of another column. */
  void other(String cell) {
    other(NO_DECIMAL.matcher(cell).matches() ? null : DecimalMark.provenBy(cell));
  }

  /** A comma counts for more than a point, since only numbers have one. */
  void other(@Nullable DecimalMark mark) {
    others = mark == null || others == DecimalMark.COMMA ? others : mark;
  }

  /** Whether further rows are unlikely to change the answer. */
  boolean isEnough(@Nullable DecimalMark implied) {
    return own != null || (implied != null && others == implied);
  }

  /** Whoever writes 1.050 for 1.05 would not write a bare 900, so beside it that is a thousand. */
  @Nullable DecimalMark verdict(@Nullable DecimalMark implied) {
    return own != null
        ? own
        : hundreds && padded != null && !isEnough(implied)
            ? padded
            : others != null ? others : implied;
  }
}
