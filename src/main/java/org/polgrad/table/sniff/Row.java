package org.polgrad.table.sniff;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.TextDecoder;

/**
 * One row of a file. Its cells stand in one array, so that a plain number is read without making a
 * string of it.
 */
public final class Row {
  private static final double[] NONE = {};

  private final byte[] text;

  /** Where the gap before each cell stands in the text, and then the gap after the last. */
  private final int[] gaps;

  private final int firstGap;
  private final int width;
  private final int line;
  private final double[] stored;
  private final boolean spansLines;

  /** A row among others that share their text and gaps. */
  Row(byte[] text, int[] gaps, int firstGap, int width, int line, boolean spansLines) {
    this.text = text;
    this.gaps = gaps;
    this.firstGap = firstGap;
    this.width = width;
    this.line = line;
    this.stored = NONE;
    this.spansLines = spansLines;
  }

  public Row(List<String> cells, int line) {
    this(cells, line, NONE);
  }

  /** Takes the cells that the file stores as numbers, and NaN for the others. They need no text. */
  public Row(List<String> cells, int line, double[] stored) {
    width = cells.size();
    firstGap = 0;
    gaps = new int[width + 1];
    byte[][] encoded = new byte[width][];
    boolean lineEnd = false;
    for (int i = 0; i < width; i++) {
      encoded[i] = cells.get(i).getBytes(UTF_8);
      gaps[i + 1] = gaps[i] + 1 + encoded[i].length;
      lineEnd |= cells.get(i).indexOf('\n') >= 0;
    }
    text = new byte[gaps[width] + 1];
    for (int i = 0; i < width; i++) {
      System.arraycopy(encoded[i], 0, text, gaps[i] + 1, encoded[i].length);
    }
    this.line = line;
    this.stored = stored;
    spansLines = stored.length == 0 && lineEnd;
  }

  /** Removes the quotes that a space after the delimiter has left in a cell. */
  public static String unquoted(String cell) {
    String text = cell.strip();
    return text.length() > 1 && text.startsWith("\"") && text.endsWith("\"")
        ? text.substring(1, text.length() - 1)
        : text;
  }

  /** The line on which it starts. */
  public int line() {
    return line;
  }

  public int width() {
    return width;
  }

  public List<String> cells() {
    return IntStream.range(0, width()).mapToObj(this::cell).toList();
  }

  /** A cell without outer spaces; empty past the end of a short row. */
  public String cell(int position) {
    if (position >= width) {
      return "";
    }
    int from = start(position);
    return from == end(position) && isStored(position)
        ? Double.toString(stored[position])
        : TextDecoder.decode(text, from, end(position)).strip();
  }

  public boolean isEmpty(int position) {
    return initial(position) == ' ';
  }

  /** A cell's first character; a space if it is empty. */
  char initial(int position) {
    if (position >= width || isStored(position)) {
      return position >= width ? ' ' : '0';
    }
    int from = start(position);
    if (from < end(position) && text[from] > ' ') {
      return (char) text[from];
    }
    String cell = from == end(position) ? "" : cell(position);
    return cell.isEmpty() ? ' ' : cell.charAt(0);
  }

  /** The first cell that is not empty. */
  public String label() {
    return cell(firstFilled());
  }

  public boolean isBlank() {
    return firstFilled() == width;
  }

  /** Whether a cell in quotes holds a line end. */
  boolean spansLines() {
    return spansLines;
  }

  /** Whether the file stores the cell as a number, whose text then has a decimal point. */
  public boolean isStored(int position) {
    return position < stored.length && Double.isFinite(stored[position]);
  }

  /** A number that is written plainly under this mark, or with none; otherwise NaN. */
  public double plainNumber(int position, @Nullable DecimalMark mark) {
    if (position >= width || isStored(position)) {
      return isStored(position) ? stored[position] : Double.NaN;
    }
    return PlainNumbers.parse(text, start(position), end(position), mark);
  }

  private int firstFilled() {
    int position = 0;
    while (position < width && isEmpty(position)) {
      position++;
    }
    return position;
  }

  private int start(int position) {
    return gaps[firstGap + position] + 1;
  }

  private int end(int position) {
    return gaps[firstGap + position + 1];
  }
}
