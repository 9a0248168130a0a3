package org.polgrad.table.sniff;

import java.io.Closeable;
import java.io.IOException;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The rows of a file below its header, as text. */
public interface RowSource extends Closeable {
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

  /** The kind of file, in words. */
  String form();

  /** The share of the file that has been read, where the source knows better than its stream. */
  default OptionalDouble shareRead() {
    return OptionalDouble.empty();
  }

  /** The time zone that the file itself states for a column. */
  default @Nullable ZoneId zone(int position) {
    return null;
  }

  /**
   * From here on the rows are read to the end, and only the cells at these positions are needed.
   * Takes the columns whose numbers may be read ahead.
   */
  default void readInBulk(BitSet positions, List<RowBlock.Column> numeric) {}

  /** The rows that come next, if they can be taken many at a time. */
  default @Nullable RowBlock block() throws IOException {
    return null;
  }

  /** What a reader of the file should know of how it was read. */
  default List<String> notes() {
    return List.of();
  }

  /** The next row, or null at the end. */
  @Nullable Row next() throws IOException;

  /** The decimal mark that the file's form implies, if any, for a number such as 1.234. */
  @Nullable DecimalMark impliedMark();
}
