package org.polgrad.table.sniff;

import java.util.function.Predicate;
import org.polgrad.table.time.CellTexts;

/**
 * Tells at a glance which rows are like a table's first: as many cells and none past the header, no
 * mark of a comment, no word for a date or a summary, and a wanted number. Any other row is judged.
 */
final class PlainTest {
  private final int width;
  private final int named;
  private final int[] numbers;
  private final int dateColumn;
  private final SummaryLabels summaries;
  private final RecurringCells labels = new RecurringCells();
  private final RecurringCells dates = new RecurringCells();

  /** After a row that does not fit, few are tried, so that a file of such rows is not slowed. */
  private int reach = PlainRows.MOST;

  /**
   * Takes the cells of a row and of the header, the positions of the wanted numbers, and that of
   * the first date, or −1.
   */
  PlainTest(int width, int named, int[] numbers, int dateColumn, SummaryLabels summaries) {
    this.width = width;
    this.named = named;
    this.numbers = numbers.length > 0 || dateColumn < 0 ? numbers : new int[] {dateColumn};
    this.dateColumn = dateColumn;
    this.summaries = summaries;
  }

  /** Those of a block's next rows that fit, up to the first that does not. They are not taken. */
  PlainRows leading(RowBlock block, int[] unsettled) {
    int from = block.taken;
    int most = Math.min(block.lines.length, from + reach);
    int to = from;
    while (to < most && hasShape(block, to) && !hasMark(block, to, unsettled)) {
      to++;
    }
    PlainRows shaped = PlainRows.of(block, from, to, width);
    int count =
        Math.min(
            firstOdd(
                shaped,
                0,
                labels,
                row -> summaries.mentions(row.label()) || (dateColumn == 0 && hasWordForDate(row))),
            dateColumn <= 0
                ? shaped.count()
                : firstOdd(shaped, dateColumn, dates, this::hasWordForDate));
    reach = Math.min(PlainRows.MOST, from + count == most ? 4 * reach : 2 * count + 4);
    return count == shaped.count() ? shaped : PlainRows.of(block, from, from + count, width);
  }

  private boolean hasWordForDate(Row row) {
    return CellType.of(row.cell(dateColumn)) == CellType.TEXT;
  }

  private boolean hasShape(RowBlock block, int row) {
    int first = block.firstGaps[row];
    byte[] text = block.text;
    int[] gaps = block.gaps;
    if (block.firstGaps[row + 1] - first != width || block.lines[row] < 0) {
      return false;
    }
    for (int gap = first + named; gap < first + width; gap++) {
      if (skipSpaces(text, gaps[gap] + 1, gaps[gap + 1]) < gaps[gap + 1]) {
        return false;
      }
    }
    int start = skipSpaces(text, gaps[first] + 1, gaps[first + 1]);
    if (start == gaps[first + 1] || text[start] == '#') {
      return false;
    }
    for (int position : numbers) {
      int to = gaps[first + position + 1];
      int from = skipSpaces(text, gaps[first + position] + 1, to);
      to -= to > from && text[to - 1] == '\r' ? 1 : 0;
      if (from < to && (isDigit(text[from]) || text[from] == '-') && isDigit(text[to - 1])) {
        return true;
      }
    }
    return false;
  }

  /**
   * A column's first mark is settled from the rows above and below it, so its row must come alone.
   */
  private static boolean hasMark(RowBlock block, int row, int[] positions) {
    for (int position : positions) {
      int gap = block.firstGaps[row] + position;
      for (int at = block.gaps[gap] + 1; at < block.gaps[gap + 1]; at++) {
        if (block.text[at] == '.' || block.text[at] == ',') {
          return true;
        }
      }
    }
    return false;
  }

  private static int skipSpaces(byte[] text, int from, int to) {
    int at = from;
    while (at < to && text[at] >= 0 && text[at] <= ' ') {
      at++;
    }
    return at;
  }

  private static boolean isDigit(byte sign) {
    return sign >= '0' && sign <= '9';
  }

  /** The first row that is odd by its cell at a position. One that is all figures never is. */
  private static int firstOdd(
      PlainRows rows, int position, RecurringCells known, Predicate<Row> odd) {
    CellTexts cells = rows.cells(position);
    byte[] text = cells.text();
    int figures = 0;
    while (figures < cells.count() && isFigures(text, cells.start(figures), cells.end(figures))) {
      figures++;
    }
    if (figures == cells.count()) {
      return figures;
    }
    int[] flags = known.answers(new CellTexts[] {cells}, row -> odd.test(rows.row(row)) ? 1 : 0);
    int first = figures;
    while (first < flags.length && flags[first] == 0) {
      first++;
    }
    return first;
  }

  /** A date may end in a Z, or in AM. */
  private static boolean isFigures(byte[] text, int from, int to) {
    return from < to
        && (isDigit(text[from]) || text[from] == '-')
        && (isDigit(text[to - 1])
            || isDigit(text[Math.max(from, to - 2)])
            || (text[to - 1] == 'M' && to - from > 8 && text[to - 3] == ' '));
  }
}
