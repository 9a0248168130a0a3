package org.polgrad.table.time;

/**
 * The cells of one column, as ranges of bytes. They may have spaces around them.
 *
 * @param gaps where the gap before each cell stands in the text, and then the one after it
 * @param first the index of the first cell's gap, from which each further one is a stride away
 */
public record CellTexts(byte[] text, int[] gaps, int first, int stride, int count) {
  public int start(int index) {
    return gaps[first + index * stride] + 1;
  }

  /** The return of a CR LF is left out. */
  public int end(int index) {
    int end = gaps[first + index * stride + 1];
    return end > 0 && text[end - 1] == '\r' ? end - 1 : end;
  }
}
