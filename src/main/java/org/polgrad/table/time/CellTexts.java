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

  /** Each cell with the one of another column after it, and a space between them. */
  public CellTexts joined(CellTexts other) {
    int[] ends = new int[count + 1];
    for (int i = 0; i < count; i++) {
      ends[i + 1] = ends[i] + 2 + end(i) - start(i) + other.end(i) - other.start(i);
    }
    byte[] both = new byte[ends[count] + 1];
    for (int i = 0; i < count; i++) {
      int length = end(i) - start(i);
      System.arraycopy(text, start(i), both, ends[i] + 1, length);
      both[ends[i] + 1 + length] = ' ';
      System.arraycopy(
          other.text, other.start(i), both, ends[i] + 2 + length, other.end(i) - other.start(i));
    }
    return new CellTexts(both, ends, 0, 1, count);
  }
}
