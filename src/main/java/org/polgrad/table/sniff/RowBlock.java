package org.polgrad.table.sniff;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows of text that share one array, and the next of them to be taken. */
public final class RowBlock {
  /** A position, and the mark under which its numbers are read. */
  public record Column(int position, @Nullable DecimalMark mark) {}

  final byte[] text;

  /**
   * Where the gap before each cell stands in the text. A row's last gap is the next one's first.
   */
  final int[] gaps;

  final int[] firstGaps;

  /** Each row's line; negative if it runs over several. */
  final int[] lines;

  /** Those that were read ahead. */
  final Map<Column, double[]> numbers = new HashMap<>();

  int taken;

  public RowBlock(byte[] text, int[] gaps, int[] firstGaps, int[] lines) {
    this.text = text;
    this.gaps = gaps;
    this.firstGaps = firstGaps;
    this.lines = lines;
  }

  /**
   * Reads the plain numbers of a column before the rows are judged. Another thread has time for
   * that.
   */
  public void parseAhead(Column column) {
    int position = column.position();
    DecimalMark mark = column.mark();
    double[] values = new double[lines.length];
    for (int row = 0; row < values.length; row++) {
      int gap = firstGaps[row] + position;
      values[row] =
          gap < firstGaps[row + 1]
              ? PlainNumbers.parse(text, gaps[gap] + 1, gaps[gap + 1], mark)
              : Double.NaN;
    }
    numbers.put(column, values);
  }

  public boolean isSpent() {
    return taken == lines.length;
  }

  public Row take() {
    return row(taken++);
  }

  Row row(int index) {
    int width = firstGaps[index + 1] - firstGaps[index];
    return new Row(text, gaps, firstGaps[index], width, Math.abs(lines[index]), lines[index] < 0);
  }
}
