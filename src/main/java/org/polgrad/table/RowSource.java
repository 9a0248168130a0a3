package org.polgrad.table;

import java.io.Closeable;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a file below its header, as text. */
interface RowSource extends Closeable {
  /**
   * One row, the line on which it starts, and the cells that the file stores as numbers, which have
   * a decimal point.
   */
  record Row(List<String> cells, int line, BitSet stored) {
    private static final BitSet NONE = new BitSet();

    Row(List<String> cells, int line) {
      this(cells, line, NONE);
    }

    /** A cell without outer spaces; empty past the end of a short row. */
    String cell(int position) {
      return position < cells.size() ? cells.get(position).strip() : "";
    }

    /** The first cell that is not empty. */
    String label() {
      for (int i = 0; i < cells.size(); i++) {
        if (!cell(i).isEmpty()) {
          return cell(i);
        }
      }
      return "";
    }

    boolean isBlank() {
      for (String cell : cells) {
        if (!cell.isBlank()) {
          return false;
        }
      }
      return true;
    }
  }

  /** How a cell's column is known, and so what a row of another length than the header means. */
  enum Alignment {
    /** Each cell names its column, as in a workbook. */
    FIXED,
    /** A delimiter too many moves the cells after it. */
    BY_DELIMITER,
    /** An empty cell cannot be seen, and so moves them too. */
    BY_COUNT
  }

  default Alignment alignment() {
    return Alignment.FIXED;
  }

  Header header();

  /** What a reader of the file should know of how it was read. */
  default List<String> notes() {
    return List.of();
  }

  /** The next row, or null at the end. */
  @Nullable Row next() throws IOException;

  /** The decimal mark that the file's form implies, if any, for a number such as 1.234. */
  @Nullable DecimalMark impliedMark();
}
