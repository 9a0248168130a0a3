package org.polgrad.table.sniff;

import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Picks;
import org.polgrad.table.time.CellTexts;

/**
 * Rows of one width that need no judging, to be read a column at a time. What is not plain in a
 * cell is left to the reader of single rows.
 *
 * @param firstCells the cells of their first column, whose gaps those of the others follow
 * @param parsed the numbers that were read ahead, for rows among which these start at {@code
 *     firstRow}
 */
public record PlainRows(
    CellTexts firstCells,
    int width,
    int[] lines,
    Map<RowBlock.Column, double[]> parsed,
    int firstRow) {
  public static final int MOST = 4096;

  /** Takes a range of rows that are all this wide. */
  static PlainRows of(RowBlock block, int from, int to, int width) {
    return new PlainRows(
        new CellTexts(block.text, block.gaps, block.firstGaps[from], width, to - from),
        width,
        Arrays.copyOfRange(block.lines, from, to),
        block.numbers,
        from);
  }

  public int count() {
    return lines.length;
  }

  public Row row(int index) {
    return new Row(
        firstCells.text(), firstCells.gaps(), firstGap(index), width, lines[index], false);
  }

  public CellTexts cells(int position) {
    return new CellTexts(
        firstCells.text(),
        firstCells.gaps(),
        firstCells.first() + position,
        firstCells.stride(),
        count());
  }

  /** Gives the plain numbers at a position under this mark, or with none, and NaN for the rest. */
  public void parse(int position, @Nullable DecimalMark mark, double[] values) {
    double[] ahead = parsed.get(new RowBlock.Column(position, mark));
    if (ahead != null) {
      System.arraycopy(ahead, firstRow, values, 0, count());
      return;
    }
    CellTexts cells = cells(position);
    for (int i = 0; i < count(); i++) {
      values[i] = PlainNumbers.parse(cells.text(), cells.start(i), cells.end(i), mark);
    }
  }

  /** Those whose flag is not 0. */
  public PlainRows where(int[] flags) {
    int[] kept = Picks.where(0, count(), row -> flags[row] != 0);
    int[] gaps = new int[kept.length * (width + 1)];
    for (int i = 0; i < kept.length; i++) {
      System.arraycopy(firstCells.gaps(), firstGap(kept[i]), gaps, i * (width + 1), width + 1);
    }
    return new PlainRows(
        new CellTexts(firstCells.text(), gaps, 0, width + 1, kept.length),
        width,
        Picks.of(lines, kept),
        Map.of(),
        0);
  }

  private int firstGap(int index) {
    return firstCells.first() + index * firstCells.stride();
  }
}
