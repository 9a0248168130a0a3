package org.polgrad.data;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a file below its header, as text. */
interface RowSource extends Closeable {
  /** One row, and the line on which it starts. */
  record Row(List<String> cells, int line) {
    /** A cell without outer spaces; empty past the end of a short row. */
    String cell(int position) {
      return position < cells.size() ? cells.get(position).strip() : "";
    }
  }

  Header header();

  /** The next row, or null at the end. */
  @Nullable Row next() throws IOException;

  /** The decimal mark that the file's form implies, if any, for a number such as 1.234. */
  @Nullable DecimalMark impliedMark();
}
